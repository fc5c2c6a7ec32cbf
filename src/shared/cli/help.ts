// The texts in which a command describes itself: its usage, its help and its version.
import { inPackage, re2, shellWord } from '../base';
import { zstdIfAny } from '../codec';
import { longName, type Option } from '../options';
import { runtime } from '../simd';
import type { Habits } from './argv';

/** All that is known of a command without running it. Its help, man page and completions are made from this. */
export interface Command<Table = Record<string, Option>> {
  name: string;
  summary: string;
  usage: string[];
  /** Pairs of what an example does and its command line. */
  examples: [string, string][];
  /** The options by heading. Together they make `Table`. */
  sections: Record<string, Record<string, Option>>;
  options: Table;
  /** The options that most people use. --help shows only these, so that it fits a screen. */
  common: string[];
  statuses: string;
  habits?: Habits;
  /** What a message says in place of an option that this command lacks. */
  lacking?: Record<string, string>;
}

const WIDTH = 80;
const INDENT = 28;
const TERMS_OF_QUERIES = [
  'A PATH leads to a field of a record: score, user.name, tags[0], tags[] for any element, or ["odd.key"]. In a table or a log it is the name of a column or a field. zjgrep --list-fields shows the paths that a file has.',
  "A KEY is a PATH, or year(PATH), month, week, day, hour, minute, time, length or hash of one. A CONDITION is KEY OP VALUE, as in 'score>=10', 'body~^RE' or 'user.name in ann,bob'.",
];

export function usageText({ name, usage }: Command): string {
  return `Usage: ${usage.join('\n       ')}\nTry '${name} --help' for examples and options.\n`;
}

export function helpText(command: Command, showsAll: boolean): string {
  const { name, summary, usage, examples, sections, options, common, statuses } = command;
  const section = (heading: string, keys: string[]): string[] => [
    '',
    `${heading}:`,
    ...keys.map((key) => describe(key, options[key])),
  ];
  const allSections = Object.entries(sections).flatMap(([heading, table]) => section(heading, Object.keys(table)));
  return [
    `${name}: ${summary}`,
    '',
    `Usage: ${usage.join('\n       ')}`,
    '',
    'Examples:',
    ...examples.flatMap(([purpose, line]) => [`  # ${purpose}`, `  ${line}`]),
    ...(showsAll ? allSections : section('Common options', common)),
    '',
    ...('where' in options ? TERMS_OF_QUERIES : []).flatMap((text) => [wrap(text, 0), '']),
    wrap(`${statuses} A SIZE is bytes, or a number with K, M or G. Each switch has an opposite, such as --no-zstd.`, 0),
    '',
    ...(showsAll ? [] : [`All options: ${name} --help=all`]),
    // npm may have linked no man pages, and Windows has no man.
    ...(process.platform === 'win32' ? [] : [`Manual: man ${shellWord(inPackage(`man/${name}.1`))}`]),
    `Guides: ${inPackage('docs')}`,
    '',
  ].join('\n');
}

/** Names the release, and then the engines that this installation uses under this Node. */
export function versionText(name: string): string {
  return `${name} (zjtools) ${require(inPackage('package.json')).version}
zstd: ${zstdIfAny()?.description ?? 'none; reading a .zst file will say how to get it'}
patterns: the built-in automaton${re2() ? ', and re2 for those that outgrow it' : ''}
kernels: ${runtime() ? 'WebAssembly SIMD' : 'JavaScript, which is several times slower'}
`;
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
