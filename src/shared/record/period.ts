// A time is a period: a date lasts for its whole day, week, month or year, and a time with a clock lasts no time at all.

/** In milliseconds since 1970. `end` is the first instant after the period or, for an instant, the same as `start`. */
export interface Period {
  start: number;
  end: number;
}

export const DAY = 86_400_000;

/** Whether all of `a` lies before all of `b`. */
export function isBefore(a: Period, b: Period): boolean {
  return a.end <= b.start && a.start < b.start;
}

/** Returns periods in rising order, with those that overlap joined into one. */
export function joinPeriods(periods: Period[]): Period[] {
  const joined: Period[] = [];
  for (const period of periods.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    const last = joined.at(-1);
    if (last && (period.start < last.end || period.start === last.start)) last.end = Math.max(last.end, period.end);
    else joined.push({ ...period });
  }
  return joined;
}

/** Returns the first of some joined periods that has any instant in common with `period`. */
export function findOverlap(joined: Period[], period: Period): Period | undefined {
  let low = 0;
  for (let high = joined.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (isBefore(joined[middle], period)) low = middle + 1;
    else high = middle;
  }
  return low < joined.length && !isBefore(period, joined[low]) ? joined[low] : undefined;
}
