// Parses a KEY, which names the value that a query tests, writes or groups by. A KEY is a PATH, or a function of the
// value at a PATH, such as month(created_utc) or length(text).
import { attempt, Cursor } from '../base';
import { keyStep, type Path, parsePaths, readList, readPath, type Step } from './path';
import { isTimeUnit, TIME_UNITS, type TimeUnit } from './time-units';

export const FUNCTIONS = [...TIME_UNITS, 'length', 'hash'] as const;

type FunctionName = (typeof FUNCTIONS)[number];

export interface Key extends Path {
  /** Set for a function such as time(ms). The key's own `steps` then lead to a member literally named "time(ms)". */
  derived?: { functionName: FunctionName; steps: Step[] };
  /** From `as NAME`. */
  name?: string;
  /** Set if the key, `as` and the name together also spell a path, as they do in `Same as billing`. */
  namesake?: Path;
}

const FUNCTION = `(${FUNCTIONS.join('|')})`;
const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const END_OF_ITEM = String.raw`(?=\s*(?:,|$))`;
const CALL_IN_LIST = new RegExp(String.raw`${FUNCTION}\((?:${QUOTED}|[^,"])+\)${END_OF_ITEM}`, 'sy');
const KEY_BEFORE_NAME = new RegExp(
  String.raw`((?:${QUOTED}|[^,"])+?)\sas\s+(?=(?:${QUOTED}|[^\s,"()[\]]+)${END_OF_ITEM})`,
  'isy',
);
const CALL_BEFORE_OPERATOR = new RegExp(
  String.raw`${FUNCTION}\((?:${QUOTED}|[^"=!<>~])+?\)(?=\s*[=!<>~]|\s+(?:in|exists)\b)`,
  'sy',
);

/** Reads comma-separated lists of keys. */
export function parseKeys(lists: string[]): Key[] {
  return lists.flatMap((list) => readList(list, readKey));
}

/** The same, where a key may be given a name, as in `day(t) as date` or `a.b as "First Name"`. */
export function parseNamedKeys(lists: string[]): Key[] {
  return lists.flatMap((list) => readList(list, readNamedKey));
}

function readNamedKey(cursor: Cursor): Key {
  const start = cursor.at;
  const match = cursor.take(KEY_BEFORE_NAME);
  if (!match) return readKey(cursor);
  const [key] = parseKeys([match[1]]);
  if (cursor.sees("'")) cursor.fail('single quotes would be part of the name; write double quotes');
  const name = cursor.takeQuoted() ?? cursor.take(/[^\s,]+/y)?.[0];
  if (!name) cursor.fail('the name is empty; give one, or leave out as', start);
  return { ...key, name, namesake: attempt(() => parsePaths([cursor.text.slice(start, cursor.at)])[0]) };
}

/** Returns the name of the column in which a key is written. */
export function columnNameOf({ name, text }: Key): string {
  return name ?? text;
}

/** Reads one key at the cursor. `beforeOperator` says that an operator follows the key, as it does in a condition. */
export function readKey(cursor: Cursor, beforeOperator = false): Key {
  cursor.take(/\s*/y);
  const match = cursor.take(beforeOperator ? CALL_BEFORE_OPERATOR : CALL_IN_LIST);
  if (!match) return readPath(cursor, beforeOperator);
  const [text, functionName] = match;
  const inside = new Cursor(text.slice(functionName.length + 1, -1).trim(), 'path');
  const { steps } = readPath(inside);
  if (!inside.done) inside.fail(`expected ); write it as ${functionName}(a.b)`);
  return { text, steps: [keyStep(text)], derived: { functionName: functionName as FunctionName, steps } };
}

/** Returns the unit of a key such as month(t), or undefined if the key is not a part of a time. */
export function timeUnitOf({ derived }: Key): TimeUnit | undefined {
  return derived && isTimeUnit(derived.functionName) ? derived.functionName : undefined;
}
