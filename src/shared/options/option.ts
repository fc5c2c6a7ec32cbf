// An option is defined once, in a table keyed by its camelCase name. The command line, the config file,
// the library, --help, the man pages and the completions are all read off those tables.
import { excerpt, suggestion, usageError, withoutSecrets } from '../base';

export const GIB = 2 ** 30;

interface OptionHelp {
  help: string;
  short?: string;
  /** Other long names. */
  aliases?: string[];
}

interface ValueHelp extends OptionHelp {
  /** The placeholder in --help. FILE, INPUT and DIR also steer the completions. */
  value: string;
  /** The value when the option is given without `=`. Such an option never takes the next argument. */
  implied?: string;
}

export interface Option<Value = unknown, Given = unknown> extends OptionHelp, Partial<Omit<ValueHelp, 'help'>> {
  type: 'boolean' | 'number' | 'size' | 'string' | 'list';
  /** A switch that stands for setting other switches, so that the last of them to be given counts. */
  sets?: Record<string, boolean>;
  choices?: readonly string[];
  /** Reads every occurrence of the option, in order. */
  parse(texts: string[]): Value;
  /** Never set: carries the type that the library accepts. */
  given?: Given;
}

export type Values<Table> = { [Key in keyof Table]?: Table[Key] extends Option<infer Value> ? Value : never };

export function flag(description: OptionHelp & Pick<Option, 'sets'>): Option<boolean, boolean> {
  return { ...description, type: 'boolean', parse: last((word) => word === 'true') };
}

export function text(description: ValueHelp): Option<string, string> {
  const parse = (word: string): string => {
    if (word === '' && description.value === 'FILE') throw usageError('the name is empty; give a file');
    return word;
  };
  return { ...description, type: 'string', parse: last(parse) };
}

export function list(description: ValueHelp): Option<string[], string | readonly string[]> {
  return { ...description, type: 'list', parse: (texts) => texts };
}

/** `remedies` is for words that users expect to be choices, and whose nearest choice is not the one that they want. */
export function choice<const Choice extends string>(
  choices: readonly Choice[],
  description: ValueHelp,
  remedies = new Map<string, string>(),
): Option<Choice, Choice> {
  const parse = (word: string): Choice => {
    const found = choices.find((name) => name === word);
    if (found) return found;
    const remedy = remedies.get(word) ?? suggestion(word, choices, 'pick one');
    throw usageError(`${quoted(word)} is not one of ${choices.join(', ')}; ${remedy}`);
  };
  return { ...description, type: 'string', choices, parse: last(parse) };
}

export function integer(min: number, max: number, description: ValueHelp): Option<number, number> {
  return { ...description, type: 'number', parse: last((word) => parseInteger(word, min, max)) };
}

export function size(min: number, max: number, description: OptionHelp): Option<number, number | string> {
  return { ...description, value: 'SIZE', type: 'size', parse: last((word) => parseSize(word, min, max)) };
}

export function parseInteger(word: string, min: number, max: number): number {
  const value = /^[-+]?\d+$/.test(word) ? Number(word) : NaN;
  if (value >= min && value <= max) return value;
  const range = max === Infinity ? `${min} or more` : `from ${min} to ${max}`;
  throw usageError(`${quoted(word)} is not allowed; give a whole number${min === -Infinity ? '' : `, ${range}`}`);
}

function parseSize(word: string, min: number, max: number): number {
  const match = /^(?:(\d+)b?|(\d+(?:\.\d+)?)([kmgt])(?:i?b)?)$/i.exec(word);
  if (!match) throw usageError(`${quoted(word)} is not a size; give bytes, or a number with K, M or G, such as 64M`);
  const value = Math.floor(
    match[1] ? Number(match[1]) : Number(match[2]) * 1024 ** ' kmgt'.indexOf(match[3].toLowerCase()),
  );
  if (value < min) throw usageError(`${quoted(word)} is too small; give at least ${min}`);
  if (value > max) throw usageError(`${quoted(word)} is too large; give at most ${max / GIB}G`);
  return value;
}

/** An option whose value was forgotten takes the next word, which may be a URL. */
function quoted(word: string): string {
  return `'${excerpt(withoutSecrets(word))}'`;
}

/** Every occurrence must be valid, and the last one counts. */
function last<Value>(parse: (word: string) => Value): (texts: string[]) => Value {
  return (texts) => texts.map((word) => parse(word))[texts.length - 1];
}

export function longName(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Names those of some options that were given, as in `--delimiter and --no-quotes`. It is empty if none was. */
export function givenNames(values: Record<string, unknown>): string {
  const keys = Object.keys(values).filter((key) => values[key] !== undefined && values[key] !== false);
  return keys.map((key) => `--${longName(key)}`).join(' and ');
}

/** Every switch has an opposite: `no-zstd` for `zstd`, `write` for `no-write`. */
function oppositeName(name: string): string {
  return name.startsWith('no-') ? name.slice(3) : `no-${name}`;
}

export interface OptionName {
  key: string;
  option: Option;
  negated: boolean;
}

/** Every way to name the options of a table on a command line, dashes included. */
export function optionNames(table: Record<string, Option>): Map<string, OptionName> {
  const names = new Map<string, OptionName>();
  for (const [key, option] of Object.entries(table)) {
    const plain = { key, option, negated: false };
    const negated = { key, option, negated: true };
    for (const name of [longName(key), ...(option.aliases ?? [])]) names.set(`--${name}`, plain);
    if (option.short) names.set(`-${option.short}`, plain);
    const opposite = `--${oppositeName(longName(key))}`;
    if (option.type === 'boolean' && !option.sets && !names.has(opposite)) names.set(opposite, negated);
  }
  return names;
}
