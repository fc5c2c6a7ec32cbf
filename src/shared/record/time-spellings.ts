// Splits the text of a date or time into its parts. The year must have four digits, since two leave the century open.
// Any change to what is read here must raise TIME_RULES in time.ts.

/** Which comes first in a date such as 01/06/2024. With `none`, no such date is read. */
export type DateOrder = 'dmy' | 'mdy' | 'none';

/** The parts of a time as they were written, not yet checked against the calendar. An unreadable part is NaN or 0. */
export interface TimeParts {
  year: number;
  /** Missing if the text names only a year. */
  month?: number;
  /** Missing if the text names only a month or a year. */
  day?: number;
  /** An ISO week, which stands in place of the month and the day. */
  week?: number;
  clock?: Clock;
  /** Minutes ahead of UTC. Missing if the text names no zone. */
  zone?: number;
}

interface Clock {
  hour: number;
  minute: number;
  second: number;
  /** The digits after the decimal point of the seconds. */
  fraction: string;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');

/**
 * Each zone's hours ahead of UTC. Names that several large zones share, such as CST, IST and BST, are left out.
 * PST and CDT are taken to be North America's.
 */
const ZONE_HOURS: Record<string, number> = {
  ...{ z: 0, ut: 0, utc: 0, gmt: 0, wet: 0, west: 1, cet: 1, cest: 2, eet: 2, eest: 3, sast: 2, msk: 3 },
  ...{ hkt: 8, sgt: 8, jst: 9, kst: 9, awst: 8, acst: 9.5, acdt: 10.5, aest: 10, aedt: 11, nzst: 12, nzdt: 13 },
  ...{ edt: -4, est: -5, cdt: -5, mdt: -6, mst: -7, pdt: -7, pst: -8, akdt: -8, akst: -9, hst: -10 },
};

const WEEKDAY = /^(?:sun|mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?)(?:day)?\.?(?:, ?| )/;
/** C's asctime, the date command and Twitter put the year after the clock. */
const YEAR_LAST = /^([a-z]+ \d\d?|\d\d? [a-z]+) (\d\d?:.*?) (\d{4})(?= |$)/;

/** A date in digits with the year last. Which of its other parts is the day depends on the order. */
const ORDERED_DATE = /^(?<first>\d\d?)(?<mark>[-/]|\. ?)(?<second>\d\d?)\k<mark>(?<year>\d{4})/;

const DATES = [
  // Catalogues, chess games and databases fill in the parts that are not known: 2023-XX-XX, 2024.06.??, 2023-00-00.
  /^(?<year>(?!0000)\d{4})[-/.](?:[?ux]{2}|00)(?:[-/.][\d?ux]{2})?$/,
  /^(?<year>\d{4})[-/.](?<month>\d\d)[-/.](?:[?ux]{2}|00)$/,
  /^(?<year>\d{4})(?<mark>[-/.:])(?<month>\d\d?)\k<mark>(?<day>\d\d?)/,
  /^(?<year>\d{4})[-/](?<month>\d\d)$/,
  /^(?<year>\d{4})-w(?<week>\d\d)$/,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?=t)/,
  /^(?<year>\d{4})[-/ ](?<month>[a-z]+)[-/ ](?<day>\d\d?)/,
  // The signs for year, month and day in Chinese, Japanese and Korean.
  /^(?<year>\d{4})[\u5e74\ub144] ?(?<month>\d\d?)[\u6708\uc6d4] ?(?<day>\d\d?)[\u65e5\uc77c]/,
  /^(?<year>\d{4})\. (?<month>\d\d?)\. (?<day>\d\d?)\./,
  /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?(?: of)?[-/ ]?(?<month>[a-z]+)\.?,?[-/ ]?(?<year>\d{4})/,
  /^(?<month>[a-z]+)\.?[-/ ](?<day>\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(?<year>\d{4})/,
  /^(?<month>[a-z]+)\.?,?[- ](?<year>\d{4})$/,
  ORDERED_DATE,
];

const CLOCKS = [
  /^(?:[t:_]|,? (?:at |[-@] )?)(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,:](?<fraction>\d+))?)?(?: ?(?<half>[ap])\.?m\.?)?/,
  // The clocks of file names, Oracle and Db2. The seconds are required, since without them the clock could be a zone.
  /^[-t_ ](?<hour>\d\d)(?<mark>[-.:])(?<minute>\d\d)\k<mark>(?<second>\d\d)(?:[.,](?<fraction>\d+))?(?: ?(?<half>[ap])m)?/,
  /^t(?<hour>\d\d)(?:(?<minute>\d\d)(?:(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?)?/,
  /^,? (?:at )?(?<hour>\d\d?) ?(?<half>[ap])\.?m\.?/,
  /^(?=z?$| utc$)/,
];

/** A zone. Suffixes that repeat it are ignored: Go's `+0200 CEST m=+0.1`, mail's `(CEST)`, Java's `[Europe/Paris]`. */
const ZONE =
  /^ ?(?:(?:utc|gmt)?(?<sign>[-+])(?<hours>\d\d?)(?::?(?<minutes>\d\d))?(?: [a-z]{1,5}| [-+]\d+)?|(?:etc\/)?(?<name>[a-z]+))(?: m=[-+][\d.]+| \(.+\)|\[.+\])?$/;

/** Without an `order`, a date such as 25/06/2024 is read, and one such as 01/06/2024 is not. */
export function partsOfTime(spelling: string, order?: DateOrder): TimeParts | undefined {
  const text = spelling
    .toLowerCase()
    .replace(/[ \u00a0\u202f]+/g, ' ')
    .replace(/^\[(.*)\]$|^ | $/g, '$1')
    .replace(WEEKDAY, '')
    .replace(YEAR_LAST, '$1 $3 $2');
  const date = matchFirst(DATES, text);
  const clock = date && matchFirst(CLOCKS, date.rest);
  if (!date || !clock) return undefined;
  const { year, month, day, week } = date.groups.first ? inOrder(date.groups, order) : date.groups;
  if (!year) return undefined;
  const { hour, minute = '0', second = '0', fraction = '', half } = clock.groups;
  return {
    year: Number(year),
    month: month ? monthOf(month) : undefined,
    day: day ? Number(day) : undefined,
    week: week ? Number(week) : undefined,
    clock: hour
      ? { hour: hourOf(Number(hour), half), minute: Number(minute), second: Number(second), fraction }
      : undefined,
    zone: clock.rest ? zoneOf(clock.rest) : undefined,
  };
}

/** Returns no parts if the order is not known and matters. Dots always put the day first. */
function inOrder({ first, mark, second, year }: Record<string, string>, order?: DateOrder): Record<string, string> {
  const isOpen = !order && Number(first) !== Number(second) && Number(first) <= 12 && Number(second) <= 12;
  if (order === 'none' || (isOpen && mark[0] !== '.')) return {};
  const isDayFirst = mark[0] === '.' || (order ? order === 'dmy' : Number(first) > 12);
  return isDayFirst ? { year, month: second, day: first } : { year, month: first, day: second };
}

/** Matches the start of the text with the first expression that fits. Returns the groups, and the remaining text. */
function matchFirst(shapes: RegExp[], text: string): { groups: Record<string, string>; rest: string } | undefined {
  for (const shape of shapes) {
    const match = shape.exec(text);
    if (match) return { groups: match.groups ?? {}, rest: text.slice(match[0].length) };
  }
  return undefined;
}

function monthOf(text: string): number {
  return text.length <= 2 ? Number(text) : MONTHS.findIndex((name) => name.startsWith(text)) + 1;
}

function hourOf(hour: number, half: string | undefined): number {
  if (!half) return hour;
  return hour > 12 ? NaN : (hour % 12) + (half === 'p' ? 12 : 0);
}

function zoneOf(text: string): number {
  const { sign, hours, minutes = '0', name } = ZONE.exec(text)?.groups ?? {};
  if (!sign) return Object.hasOwn(ZONE_HOURS, name) ? ZONE_HOURS[name] * 60 : NaN;
  if (Number(hours) > 23 || Number(minutes) > 59) return NaN;
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}
