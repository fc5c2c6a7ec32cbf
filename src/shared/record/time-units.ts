// The units of keys such as month(t), and the texts that those keys give.
import { DAY } from './period';

/** For each unit, a span in milliseconds within which all times have the same text, and so can share a cached one. */
const SPAN_MS = { year: DAY, month: DAY, week: DAY, day: DAY, hour: 3_600_000, minute: 60_000, time: 1000 };
/** How many characters each unit drops from the end of 2023-01-31T12:00:00.000Z. */
const DROPPED_CHARACTERS = { year: 20, month: 17, day: 14, hour: 11, minute: 8, time: 5 };

export type TimeUnit = keyof typeof SPAN_MS;

export const TIME_UNITS = Object.keys(SPAN_MS) as TimeUnit[];

/** More milliseconds than lie between the year 0 and 1970. */
const BEFORE_ANY_TIME = 2 ** 46;

export function isTimeUnit(name: string): name is TimeUnit {
  return Object.hasOwn(SPAN_MS, name);
}

export function spanOf(unit: TimeUnit): number {
  return SPAN_MS[unit];
}

/**
 * Formats a time by unit: 2023, 2023-01, 2023-W05, 2023-01-31, 2023-01-31T12, 2023-01-31T12:00 or 2023-01-31T12:00:00Z.
 * `offset` is how many milliseconds the zone is then ahead of UTC.
 */
export function formatTime(unit: TimeUnit, milliseconds: number, offset = 0): string {
  const date = new Date(Math.floor(milliseconds + offset));
  if (unit === 'week') return formatWeek(date);
  const text = date.toISOString().slice(0, -DROPPED_CHARACTERS[unit]);
  if (unit !== 'time') return text;
  const clock = new Date(Math.abs(offset)).toISOString().slice(11, offset % 60_000 ? 19 : 16);
  return offset === 0 ? `${text}Z` : `${text}${offset < 0 ? '-' : '+'}${clock}`;
}

/** An ISO week runs from Monday to Sunday, and belongs to the year of its Thursday. */
function formatWeek(date: Date): string {
  const thursday = date.getTime() + (4 - (date.getUTCDay() || 7)) * DAY;
  const sinceNewYear = thursday - new Date(thursday).setUTCMonth(0, 1);
  const week = Math.floor(sinceNewYear / (7 * DAY)) + 1;
  return `${formatTime('year', thursday)}-W${String(week).padStart(2, '0')}`;
}

/** Returns a whole number that is greater for each later text of `formatTime`, and 0 for a text of another shape. */
export function rankOfTime(unit: TimeUnit, text: string): number {
  if (!/^\d{4}(?:-|$)/.test(text)) return 0;
  if (unit !== 'time') return 1 + Number(text.replace(/\D/g, ''));
  // The clocks go back when summer time ends, so the offset counts. Date.parse does not take an offset's seconds.
  return BEFORE_ANY_TIME + Date.parse(text.slice(0, 25)) || 0;
}
