// A KEY is what is written or grouped by: a PATH, or a part of the time at one, as in month(created_utc).
import { Cursor } from '../base';
import { keyStep, type Path, readList, readPath, type Step } from './path';

/** How many characters each unit drops from the end of 2023-01-31T12:00:00.000Z. */
const UNITS = { year: 20, month: 17, day: 14, hour: 11, time: 5 };

export type TimeUnit = keyof typeof UNITS;

/** With `time`, the key's own `steps` lead to a member that is spelled just like it, such as "time(ms)". */
export interface Key extends Path {
  time?: { unit: TimeUnit; steps: Step[] };
}

const TIME_KEY = /(year|month|day|hour|time)\((?:"(?:[^"\\]|\\.)*"|[^,"])+\)(?=\s*(?:,|$))/sy;

/** Reads comma-separated lists of keys. */
export function parseKeys(lists: string[]): Key[] {
  return lists.flatMap((list) => readList(list, readKey));
}

/** UTC text for a result of `timeOf` that is not NaN: 2023, 2023-01, 2023-01-31, 2023-01-31T12 or 2023-01-31T12:00:00Z. */
export function formatTime(unit: TimeUnit, milliseconds: number): string {
  const text = new Date(Math.floor(milliseconds)).toISOString().slice(0, -UNITS[unit]);
  return unit === 'time' ? `${text}Z` : text;
}

function readKey(cursor: Cursor): Key {
  cursor.take(/\s*/y);
  const match = cursor.take(TIME_KEY);
  if (!match) return readPath(cursor);
  const [text, unit] = match;
  const inside = new Cursor(text.slice(unit.length + 1, -1).trim(), 'path');
  const { steps } = readPath(inside);
  if (!inside.done) inside.fail(`expected ); write it as ${unit}(a.b)`);
  return { text, steps: [keyStep(text)], time: { unit: unit as TimeUnit, steps } };
}
