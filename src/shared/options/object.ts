import { concerning, excerpt, suggestion, usageError } from '../base';
import { type Option, optionNames, type Values } from './option';

const EXPECTED: Record<Option['type'], string> = {
  boolean: 'true or false',
  number: 'a number',
  size: 'a number or a size such as "64M"',
  string: 'a string',
  list: 'a string or a list of strings',
};

const camelCase = (name: string): string => name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());

/** Checks options that arrive as an object: a config file, or a library call. `toKey` spells a long name as a key. */
export function parseObject<Table extends Record<string, Option>>(
  table: Table,
  given: object,
  toKey = camelCase,
): Values<Table> {
  const long = [...optionNames(table)].filter(([name]) => name.startsWith('--'));
  const known = new Map(long.map(([name, optionName]) => [toKey(name.slice(2)), optionName]));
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

function hasType({ type }: Option, value: unknown): boolean {
  if (type === 'list') return [value].flat().every((item) => typeof item === 'string');
  if (type === 'size') return typeof value === 'number' || typeof value === 'string';
  return typeof value === type;
}
