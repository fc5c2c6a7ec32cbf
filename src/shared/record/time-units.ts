// The units of keys such as month(t), and the texts that those keys give.
import { DAY } from './period';

/**
 * Each unit's text is 2023-01-31T12:00:00.000Z without its last `dropped` characters. All the times within a span of
 * `spanMs` milliseconds have the same text, and so can share a cached one.
 */
const UNITS = {
  year: { dropped: 20, spanMs: DAY },
  month: { dropped: 17, spanMs: DAY },
  week: { dropped: 20, spanMs: DAY },
  day: { dropped: 14, spanMs: DAY },
  hour: { dropped: 11, spanMs: 3_600_000 },
  minute: { dropped: 8, spanMs: 60_000 },
  time: { dropped: 5, spanMs: 1000 },
};

export type TimeUnit = keyof typeof UNITS;

export const TIME_UNITS = Object.keys(UNITS) as TimeUnit[];

/** More milliseconds than lie between the year 0 and 1970. */
const BEFORE_ANY_TIME = 2 ** 46;

export function isTimeUnit(name: string): name is TimeUnit {
  return Object.hasOwn(UNITS, name);
}

export function spanOf(unit: TimeUnit): number {
  return UNITS[unit].spanMs;
}

/**
 * Formats a time by unit: 2023, 2023-01, 2023-W05, 2023-01-31, 2023-01-31T12, 2023-01-31T12:00 or 2023-01-31T12:00:00Z.
 * `offset` is how many milliseconds the zone is then ahead of UTC.
 */
export function formatTime(unit: TimeUnit, milliseconds: number, offset = 0): string {
  const date = new Date(Math.floor(milliseconds + offset));
  // An ISO week runs from Monday to Sunday, and belongs to the year of its Thursday.
  if (unit === 'week') date.setUTCDate(date.getUTCDate() + 4 - (date.getUTCDay() || 7));
  const text = date.toISOString().slice(0, -UNITS[unit].dropped);
  if (unit === 'week') {
    const sinceNewYear = date.getTime() - new Date(date).setUTCMonth(0, 1);
    return `${text}-W${String(Math.floor(sinceNewYear / (7 * DAY)) + 1).padStart(2, '0')}`;
  }
  if (unit !== 'time') return text;
  const clock = new Date(Math.abs(offset)).toISOString().slice(11, offset % 60_000 ? 19 : 16);
  return offset === 0 ? `${text}Z` : `${text}${offset < 0 ? '-' : '+'}${clock}`;
}

/** Returns a whole number that is greater for each later text of `formatTime`, and 0 for a text of another shape. */
export function rankOfTime(unit: TimeUnit, text: string): number {
  if (!/^\d{4}(?:-|$)/.test(text)) return 0;
  if (unit !== 'time') return 1 + Number(text.replace(/\D/g, ''));
  // The clocks go back when summer time ends, so the offset counts. Date.parse does not take an offset's seconds.
  return BEFORE_ANY_TIME + Date.parse(text.slice(0, 25)) || 0;
}
