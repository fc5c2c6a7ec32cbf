// Reads config.toml, and lays the command line over it.
import { existsSync } from 'node:fs';
import { concerning, deferred, usageError, ZjError } from '../shared/base';
import type { Messages } from '../shared/cli';
import { decodeText } from '../shared/codec';
import { readWhole } from '../shared/input';
import { hasQuery, longName, optionNames, parseObject, selectionOptions, type Values } from '../shared/options';
import { refuseMisreadEscapes } from './escapes';
import { type options, storableOptions } from './options';

type Stored = Values<typeof storableOptions>;

const DEFAULT_PATH = 'config.toml';
/** Giving one option of a group on the command line sets aside all that the config says about that group. */
const RELATED_OPTIONS = [
  ['input', 'filesFrom'],
  ['force', 'skipExisting'],
];
/** The keys that only a config which the user has named may set, each with what it does. */
const TRUSTED_KEYS: Partial<Record<keyof Stored, string>> = {
  pre: 'runs a command',
  httpHeader: 'can send a key',
  force: 'can replace a file',
  resume: 'can replace a file',
  keepPartial: 'can replace a file',
  report: 'appends to a file',
};
/** Many programs have these keys, so they do not show that a config is zfan's. */
const COMMON_KEYS = ['retries', 'http_timeout', 'explain', 'line_format'];

const toKey = (longName: string): string => longName.replaceAll('-', '_');

/** The command line, over what the config file says. Operands become `input`. */
export function withConfig(values: Values<typeof options>, operands: string[], messages: Messages): Stored {
  const given = operands.length > 0 ? { ...values, input: [...operands, ...(values.input ?? [])] } : values;
  const path = values.config ?? DEFAULT_PATH;
  const isRead = !values.noConfig && (values.config !== undefined || existsSync(path));
  const config = isRead ? concerning(path, () => readConfig(path, values.config === undefined)) : undefined;
  if (!config) return given;
  messages.say(`using ${path}`);
  const replaced = RELATED_OPTIONS.filter((group) => group.some((key) => key in given)).flat();
  // A new pattern or condition starts a new query. An option such as -i modifies the config's.
  if (hasQuery(given)) replaced.push(...Object.keys(selectionOptions));
  if (given.seekable || given.index || given.indexField || given.clusterBy || given.frameSize !== undefined)
    replaced.push('zstd', 'seekable');
  const kept: Stored = Object.fromEntries(Object.entries(config).filter(([key]) => !replaced.includes(key)));
  const merged = { ...kept, ...given };
  // These narrow the config's query, so they must not let in again what it leaves out.
  for (const key of ['and', 'not', 'notFile'] as const)
    if (kept[key] && given[key]) merged[key] = [...kept[key], ...given[key]];
  return merged;
}

/** A file that was only found may be another program's, and is then left alone. */
function readConfig(path: string, wasFound: boolean): Stored | undefined {
  const bytes = readWhole(path);
  const keys = [...optionNames(storableOptions).keys()].flatMap((name) => /^--(.*)/.exec(name)?.[1] ?? []).map(toKey);
  const isOurs = (key: string): boolean => keys.includes(key) && !COMMON_KEYS.includes(key);
  let table: object;
  try {
    table = parseToml(decodeText(bytes));
  } catch (error) {
    const lines = bytes.toString().replaceAll('\0', '').split('\n');
    if (wasFound && !lines.some((line) => isOurs(/(\w+)\s*=/.exec(line)?.[1] ?? ''))) return undefined;
    throw error;
  }
  if (wasFound && !Object.keys(table).some(isOurs)) return undefined;
  const values = parseObject(storableOptions, table, toKey);
  refuseMisreadEscapes(decodeText(bytes), table, parseToml);
  for (const [key, effect] of wasFound ? Object.entries(TRUSTED_KEYS) : [])
    if (values[key as keyof Stored]) throw foundConfigRefusal(`sets ${toKey(longName(key))}, which ${effect}`);
  return values;
}

/** Whoever can put a file in the folder must not get to run a command, change a file, make us connect or receive a key. */
export function foundConfigRefusal(cause: string): Error {
  return usageError(`${cause}; if you trust the file, name it with --config ${DEFAULT_PATH}`);
}

function parseToml(text: string): object {
  const { parse } = deferred('smol-toml');
  try {
    return parse(text);
  } catch (error) {
    const { line, column } = error as { line: number; column: number };
    const remedy = "mend it (a regex or a Windows path goes in 'single quotes'), or pass --no-config";
    throw new ZjError('USAGE', `line ${line}: is not valid TOML at column ${column}; ${remedy}`, error);
  }
}
