// Parses a KEY, which names the value that a query tests, writes or groups by. A KEY is a PATH, or a function of the
// value at a PATH, such as month(created_utc) or length(text).
import { Cursor } from '../base';
import { keyStep, type Path, readList, readPath, type Step } from './path';

/** How many characters each unit drops from the end of 2023-01-31T12:00:00.000Z. */
const DROPPED_CHARACTERS = { year: 20, month: 17, day: 14, hour: 11, time: 5 };

export type TimeUnit = keyof typeof DROPPED_CHARACTERS;

export interface Key extends Path {
  /** Set for a function such as time(ms). The key's own `steps` then lead to a member literally named "time(ms)". */
  derived?: { unit: TimeUnit | 'length'; steps: Step[] };
  /** From `as NAME`. */
  name?: string;
}

export const FUNCTIONS = [...Object.keys(DROPPED_CHARACTERS), 'length'];
const FUNCTION = `(${FUNCTIONS.join('|')})`;
const CALL = String.raw`${FUNCTION}\((?:"(?:[^"\\]|\\.)*"|[^,"])+\)`;
const CALL_IN_LIST = new RegExp(String.raw`${CALL}(?=\s*(?:,|$))`, 'sy');
const NAMED_CALL = new RegExp(String.raw`\s*(${CALL})\s+as\s+(?<name>\w+)(?=\s*(?:,|$))`, 'sy');
const CALL_BEFORE_OPERATOR = new RegExp(
  String.raw`${FUNCTION}\((?:"(?:[^"\\]|\\.)*"|[^"=!<>~])+?\)(?=\s*[=!<>~]|\s+(?:in|exists)\b)`,
  'sy',
);

/** Reads comma-separated lists of keys. */
export function parseKeys(lists: string[]): Key[] {
  return lists.flatMap((list) => readList(list, readKey));
}

/** The same, where a function may be given a name, as in `day(t) as date`. */
export function parseNamedKeys(lists: string[]): Key[] {
  const readNamedKey = (cursor: Cursor): Key => {
    const match = cursor.take(NAMED_CALL);
    return match ? { ...parseKeys([match[1]])[0], name: match.groups?.name } : readKey(cursor);
  };
  return lists.flatMap((list) => readList(list, readNamedKey));
}

/**
 * Formats a time by unit: 2023, 2023-01, 2023-01-31, 2023-01-31T12 or 2023-01-31T12:00:00Z. `offset` is how many
 * milliseconds the zone is then ahead of UTC.
 */
export function formatTime(unit: TimeUnit, milliseconds: number, offset = 0): string {
  const text = new Date(Math.floor(milliseconds + offset)).toISOString().slice(0, -DROPPED_CHARACTERS[unit]);
  if (unit !== 'time') return text;
  const clock = new Date(Math.abs(offset)).toISOString().slice(11, offset % 60_000 ? 19 : 16);
  return offset === 0 ? `${text}Z` : `${text}${offset < 0 ? '-' : '+'}${clock}`;
}

/** Reads one key at the cursor. `beforeOperator` says that an operator follows the key, as it does in a condition. */
export function readKey(cursor: Cursor, beforeOperator = false): Key {
  cursor.take(/\s*/y);
  const match = cursor.take(beforeOperator ? CALL_BEFORE_OPERATOR : CALL_IN_LIST);
  if (!match) return readPath(cursor, beforeOperator);
  const [text, unit] = match;
  const inside = new Cursor(text.slice(unit.length + 1, -1).trim(), 'path');
  const { steps } = readPath(inside);
  if (!inside.done) inside.fail(`expected ); write it as ${unit}(a.b)`);
  return { text, steps: [keyStep(text)], derived: { unit: unit as TimeUnit | 'length', steps } };
}

/** Returns the unit of a key such as month(t), or undefined if the key is not a part of a time. */
export function timeUnitOf({ derived }: Key): TimeUnit | undefined {
  return derived?.unit === 'length' ? undefined : derived?.unit;
}
