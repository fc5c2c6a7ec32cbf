import { concerning, excerpt, suggestion, usageError } from '../base';
import { type Option, type OptionName, optionNames, type Values } from './option';

const EXPECTED: Record<Option['type'], string> = {
  boolean: 'true or false',
  number: 'a number',
  size: 'a number or a size such as "64M"',
  string: 'a string',
  list: 'a string or a list of strings',
};

const camelCase = (name: string): string => name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());

/** Listing a table's keys takes longer than a small file does, and a program may make a call for each of thousands. */
let last: { table: object; toKey: typeof camelCase; keys: Map<string, OptionName> } | undefined;

/** Checks options that arrive as an object: a config file, or a library call. `toKey` spells a long name as a key. */
export function parseObject<Table extends Record<string, Option>>(
  table: Table,
  given: object,
  toKey = camelCase,
): Values<Table> {
  const known = keysOf(table, toKey);
  const values: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given ?? {})) {
    if (value === undefined) continue;
    const optionName = known.get(name);
    if (!optionName) throw usageError(`unknown key ${excerpt(name)}; ${suggestion(name, known.keys(), 'remove it')}`);
    const { key, option, negated } = optionName;
    if (!hasType(option, value)) throw usageError(`${name} has the wrong type; give ${EXPECTED[option.type]}`);
    values[key] = concerning(name, () => option.parse([negated ? !value : value].flat().map(String)));
  }
  return values as Values<Table>;
}

function keysOf(table: Record<string, Option>, toKey: typeof camelCase): Map<string, OptionName> {
  if (last?.table !== table || last.toKey !== toKey) {
    const long = [...optionNames(table)].filter(([name]) => name.startsWith('--'));
    last = { table, toKey, keys: new Map(long.map(([name, optionName]) => [toKey(name.slice(2)), optionName])) };
  }
  return last.keys;
}

function hasType({ type }: Option, value: unknown): boolean {
  if (type === 'list') return [value].flat().every((item) => typeof item === 'string');
  if (type === 'size') return typeof value === 'number' || typeof value === 'string';
  return typeof value === type;
}
