// Reads values as times and numbers under one input's notation, and notes a value that has two readings or none.
//
// A test of such a value fails, as it does for a value that is plainly something else. The caller tells the two apart
// by asking for the note afterwards, so that readable values cost nothing more.

import { excerpt } from '../base';
import { isNumeric } from './decimal';
import { decodeString, OPEN_OBJECT, QUOTE, startsNumber } from './json/tokens';
import { readingsOfNumber } from './number-spellings';
import type { Period } from './period';
import { timeOf, timeOfText } from './time';
import type { DateOrder } from './time-spellings';
import { type Zone, zoneNamed } from './zone';

/** What the options and an input's first lines say about its values, as plain data. */
export interface Notation {
  /** The zone of times that name none. The default is UTC. */
  timezone?: string;
  dateOrder?: DateOrder;
  /** Set if the input is a table. */
  delimiter?: number;
}

/** A value that a query needs and cannot read. */
export interface Unread {
  /** The key as it was typed. */
  key?: string;
  /** The start of the value's JSON text. */
  value: string;
  /** The rest of a message that has shown the value: what is wrong with it, and then a remedy. */
  problem: string;
}

const SHOWN_CHARACTERS = 60;
/** MySQL's way to write that there is no date. */
const ZERO_DATE = /^0000[-/.]00[-/.]00[^1-9]*$/;
/** Has a clock, or three parts as a date has. */
const LIKE_TIME = /\d:\d\d|^\W*\w{1,9}[-/. ]\w{1,9}(?:[-/. ]|, )\d\d/;

export class Interpreter {
  /** The first value that could not be read since `takeUnread` was last called. */
  unread?: Unread;
  readonly zone?: Zone;

  constructor(private readonly notation: Notation = {}) {
    if (notation.timezone !== undefined) this.zone = zoneNamed(notation.timezone);
  }

  /** Returns the period of a JSON value, if it is a time. The result is valid until the next time is read. */
  timeOf(block: Buffer, start: number, end: number): Period | undefined {
    const time = timeOf(block, start, end, this.notation.dateOrder);
    if (this.zone && time?.isLocal) this.zone.toUtc(time);
    return time;
  }

  /** The same for text that a user typed. The result is the caller's own. */
  timeOfText(text: string): Period | undefined {
    const json = Buffer.from(JSON.stringify(text));
    const time = this.timeOf(json, 0, json.length);
    return time && { start: time.start, end: time.end };
  }

  /** Returns each plain decimal that a text may mean. */
  readingsOfNumber(text: string): string[] {
    return readingsOfNumber(text, this.notation.delimiter);
  }

  /** Notes a value that is no time, unless it stands for nothing. With `onlyLikeTime`, other text is let be too. */
  refuseAsTime(block: Buffer, start: number, end: number, onlyLikeTime = false): false {
    const text = meaningfulText(block, start, end);
    if (text === undefined || (onlyLikeTime && !isNumeric(text) && !LIKE_TIME.test(text))) return false;
    return this.refuse(block, start, end, this.problemWithTime(text));
  }

  /** Notes a value that is no number, unless it stands for nothing. */
  refuseAsNumber(block: Buffer, start: number, end: number): false {
    const text = meaningfulText(block, start, end);
    if (text === undefined) return false;
    const [one, other] = this.readingsOfNumber(text);
    if (other)
      return this.refuse(block, start, end, `may be ${one} or ${other}; take out its groups' marks with --pre`);
    if (timeOfText(text, 'dmy') || timeOfText(text, 'mdy'))
      return this.refuse(block, start, end, 'is a time; compare it with a date');
    return this.refuse(block, start, end, 'is not a number; match its text with ~, or rewrite it with --pre');
  }

  /** Notes a value with its problem. The result is what a test of that value gives. */
  refuse(block: Buffer, start: number, end: number, problem: string): false {
    this.unread ??= {
      value: excerpt(block.toString('utf8', start, Math.min(end, start + 5 * SHOWN_CHARACTERS)), SHOWN_CHARACTERS),
      problem: block[start] === OPEN_OBJECT ? 'is an object; name one of its members' : problem,
    };
    return false;
  }

  /** Returns the note, if there is one, and forgets it. `key` is the key whose values were read. */
  takeUnread(key?: string): Unread | undefined {
    const { unread } = this;
    if (!unread) return undefined;
    this.unread = undefined;
    unread.key ??= key;
    return unread;
  }

  private problemWithTime(text: string): string {
    if (isNumeric(text))
      return "may be a spreadsheet's day, a date in digits or an epoch; compare it with a number, or rewrite it with --pre";
    const { dateOrder } = this.notation;
    if (!timeOfText(text, 'dmy') && !timeOfText(text, 'mdy'))
      return 'is not a time with a whole date and a clear zone; match its text with ~, or rewrite it with --pre';
    return dateOrder
      ? `does not have the order ${dateOrder}; pass the right --date-order, or mend the date with --pre`
      : 'may have the day or the month first; pass --date-order dmy or mdy';
  }
}

/** Returns a value's text, unless it is a keyword, an array, or a placeholder. */
function meaningfulText(block: Buffer, start: number, end: number): string | undefined {
  const first = block[start];
  if (first === OPEN_OBJECT) return block.subarray(start, end).includes(QUOTE) ? '' : undefined;
  if (first !== QUOTE && !startsNumber(first)) return undefined;
  const text = first === QUOTE ? decodeString(block, start, end) : block.toString('latin1', start, end);
  return isPlaceholder(text) ? undefined : text;
}

/** Whether a text stands for no value, as NA and - do. */
export function isPlaceholder(text: string): boolean {
  return !/\p{Nd}/u.test(text) || ZERO_DATE.test(text);
}
