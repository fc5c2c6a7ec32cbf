// The time zone of --timezone. Intl knows its offsets, but takes microseconds to give one, so they are kept day by day.

import { attempt, excerpt, usageError } from '../base';
import { DAY, type Period } from './period';

/** A zone's offsets in one day of UTC. `after` holds from the time `change` on. No zone changes twice in a day. */
interface DayOffsets {
  before: number;
  change: number;
  after: number;
}

const OFFSET = /([-+])([01]\d|2[0-3])(?::?([0-5]\d))?(?::(\d\d))?$/;
const MAX_KEPT_DAYS = 100_000;

export class Zone {
  private readonly days = new Map<number, DayOffsets>();
  /** Returns text that ends in the zone's offset at a time, unless that offset is 0. */
  private readonly describe: (time: number) => string;

  /** Throws unless the name is a place such as Asia/Tokyo, an offset such as +09:00, or UTC. */
  constructor(name: string) {
    const isOffset = OFFSET.exec(name)?.index === 0;
    // Intl takes abbreviations too, but for BST it gives Bangladesh, and for EST no summer time.
    const isAbbreviation = /^(?!utc|gmt)[a-z]{3}$/i.test(name);
    const format =
      isOffset || isAbbreviation
        ? undefined
        : attempt(() => new Intl.DateTimeFormat('en', { timeZone: name, timeZoneName: 'longOffset' }));
    if (!format && !isOffset)
      throw usageError(
        `--timezone does not know '${excerpt(name)}'; name a place such as Asia/Tokyo, or an offset such as +09:00`,
      );
    this.describe = format ? format.format : () => name;
  }

  /** Returns the milliseconds by which the zone's clocks are ahead of UTC at a time. */
  offsetAt(time: number): number {
    const day = Math.floor(time / DAY);
    const { before, change, after } = this.days.get(day) ?? this.learnDay(day);
    return time < change ? before : after;
  }

  /**
   * Converts a period from the zone's clocks to UTC, in place. A time that the clocks show twice, or skip, has two
   * readings, so it becomes the period that holds both.
   */
  toUtc(period: Period): void {
    const { start, end } = period;
    if (end > start) {
      period.start = this.instantOf(start, -DAY);
      period.end = this.instantOf(end, -DAY);
      return;
    }
    const [one, other] = [this.instantOf(start, -DAY), this.instantOf(start, DAY)];
    period.start = Math.min(one, other);
    period.end = one === other ? one : Math.max(one, other) + 1;
  }

  /** Returns when the clocks show a time. If they do so twice or never, the offset at `lean` from then decides. */
  private instantOf(clock: number, lean: number): number {
    const [likely, other] = [this.offsetAt(clock + lean), this.offsetAt(clock - lean)];
    const isOther = this.offsetAt(clock - likely) !== likely && this.offsetAt(clock - other) === other;
    return clock - (isOther ? other : likely);
  }

  private learnDay(day: number): DayOffsets {
    let [last, change] = [day * DAY, (day + 1) * DAY];
    const [before, after] = [this.lookUp(last), this.lookUp(change)];
    while (before !== after && change - last > 1) {
      const middle = Math.floor((last + change) / 2);
      if (this.lookUp(middle) === before) last = middle;
      else change = middle;
    }
    if (this.days.size === MAX_KEPT_DAYS) this.days.clear();
    const offsets = { before, change, after };
    this.days.set(day, offsets);
    return offsets;
  }

  private lookUp(time: number): number {
    const [, sign = '+', hours = 0, minutes = 0, seconds = 0] = OFFSET.exec(this.describe(time)) ?? [];
    return Number(`${sign}1000`) * ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds));
  }
}

const zones = new Map<string, Zone>();

/** Each thread makes a zone once. Throws if there is no such zone. */
export function zoneNamed(name: string): Zone {
  if (!zones.has(name)) zones.set(name, new Zone(name));
  return zones.get(name) as Zone;
}
