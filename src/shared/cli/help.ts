import { longName, type Option } from '../options';
import type { Command } from './command';

const WIDTH = 80;
const INDENT = 28;

export function helpText({ name, summary, usage, examples, sections, options, statuses }: Command): string {
  const section = (heading: string, entries: [string, Option][]): string[] =>
    entries.length === 0 ? [] : ['', `${heading}:`, ...entries.map(([key, option]) => describe(key, option))];
  return [
    `${name}: ${summary}`,
    '',
    `Usage: ${usage.join('\n       ')}`,
    '',
    'Examples:',
    ...examples.flatMap(([purpose, line]) => [`  # ${purpose}`, `  ${line}`]),
    ...section(
      'Common options',
      Object.entries(options).filter(([, option]) => option.common),
    ),
    ...Object.entries(sections).flatMap(([heading, table]) =>
      section(
        heading,
        Object.entries(table).filter(([, option]) => !option.common),
      ),
    ),
    '',
    wrap(
      `${statuses} A SIZE is bytes, or a number with K, M or G. Each switch has an opposite, such as --no-zstd. See also: man ${name}`,
      0,
    ),
    '',
  ].join('\n');
}

/** How an option is written, as in `-e, --pattern RE`. */
export function synopsis(key: string, { short, value, implied }: Option): string {
  const operand = value === undefined ? '' : implied === undefined ? ` ${value}` : `[=${value}]`;
  return `${short ? `-${short}, ` : ''}--${longName(key)}${operand}`;
}

function describe(key: string, option: Option): string {
  const head = `${option.short ? '  ' : '      '}${synopsis(key, option)}`;
  return (
    (head.length < INDENT - 1 ? head.padEnd(INDENT) : `${head}\n${' '.repeat(INDENT)}`) + wrap(option.help, INDENT)
  );
}

function wrap(text: string, indent: number): string {
  return (text.match(new RegExp(`\\S.{0,${WIDTH - indent - 1}}(?=\\s|$)`, 'g')) ?? []).join(`\n${' '.repeat(indent)}`);
}
