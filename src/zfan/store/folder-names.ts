// Hive's names for folders, `key=value`. A value is data: all but plain letters, digits, `_`, `-` and inner dots is
// percent-encoded, so a name is ASCII, holds no separator, and is allowed on every disk.

import { deferred, usageError } from '../../shared/base';
import { type Key, timeUnitOf } from '../../shared/record';

const NULL_VALUE = '__HIVE_DEFAULT_PARTITION__';
/** Readers take these texts for null, unless they are encoded. */
const LOOKS_NULL = new RegExp(`^(${NULL_VALUE}|null)$`, 'i');
/** Disks allow 255 bytes. The rest is for `escapeLetter`. */
const MAX_NAME = 240;
const MAX_COLUMN = 100;

/** What stands before each `=`: a path without its `[]`, the unit of a time, or the name after `as`. */
export function columnNames(keys: Key[]): string[] {
  const short = keys.map((key) => key.name ?? timeUnitOf(key) ?? key.text.replace(/^\.|\[\]/g, ''));
  const names = keys.map(({ text }, index) => {
    const isClear = short[index] !== '' && short.filter((name) => name === short[index]).length === 1;
    return shortened(encode(Buffer.from(isClear ? short[index] : text).toString('latin1')), MAX_COLUMN);
  });
  if (new Set(names).size < names.length) throw usageError('--split-by has one key twice; give each once');
  return names.map((name) => name.replace(/^\./, percent));
}

/** The names of the columns that are named neither after their key's field nor after the whole key. */
export function newColumns(keys: Key[]): string[] {
  const columns = columnNames(keys).map(decodeURIComponent);
  return columns.filter((column, at) => column === (keys[at].name ?? timeUnitOf(keys[at])) && column !== keys[at].text);
}

export function folderName(column: string, value: string | null): string {
  if (value === null) return `${column}=${NULL_VALUE}`;
  return shortened(`${column}=${LOOKS_NULL.test(value) ? value.replace(/./, percent) : encode(value)}`, MAX_NAME);
}

/** The same value under another name, for when a name differs from another value's only in case. */
export function escapeLetter(name: string): string {
  const escaped = name.replace(/(?<==(?:%..|[^%A-Za-z])*)[A-Za-z]/, percent);
  return escaped !== name && escaped.length <= 255 ? escaped : shortened(unescapeLetters(name), 0);
}

/** The same for all the names that `escapeLetter` gives a value. */
export function unescapeLetters(name: string): string {
  return name.replace(/%(4[1-9A-F]|5[0-9A]|6[1-9A-F]|7[0-9A])/g, decodeURIComponent);
}

function encode(text: string): string {
  return text.replace(/[^\w.-]|\.$/g, percent);
}

function percent(char: string): string {
  return `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
}

/** A value's own `~` is encoded, so no other name looks like a shortened one. The cut falls between characters. */
function shortened(name: string, limit: number): string {
  if (name.length <= limit) return name;
  const digest = deferred('node:crypto').createHash('sha256').update(name).digest('hex').slice(0, 32);
  const kept = Math.max(name.indexOf('=') + 1, limit - 100, 60);
  return `${name.slice(0, kept).replace(/(%[C-F].(%[89AB].)*)?(%.?)?$/, '')}~${digest}`;
}

/** What other readers of Hive's folders get wrong. The names cannot change, since they are stored. */
const MISREADINGS: [RegExp, string][] = [
  [/~/, 'is shortened, and DuckDB and Arrow put that in place of the value in the records'],
  [/=.*%[89A-F]/, 'has encoded bytes beyond ASCII, which Spark reads as Latin-1'],
  [/=$/, 'has an empty value, which Spark refuses'],
  [/^_/, 'begins with _, so Arrow and Spark pass over it'],
];

export const TRUE_VALUES =
  'have the reader take its values from the files, as with hive_partitioning = false in DuckDB';

/** How other programs would misread a folder of this name. */
export function misreadingsOf(name: string): string[] {
  return MISREADINGS.filter(([shape]) => shape.test(name)).map(([, problem]) => problem);
}
