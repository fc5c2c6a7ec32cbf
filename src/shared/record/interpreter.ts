// Reads values as times and numbers under one input's notation, and notes a value that has two readings or none.
//
// A test of such a value fails, as it does for a value that is plainly something else. The caller tells the two apart
// by asking for the note afterwards, so that readable values cost nothing more.

import { isUtf8 } from 'node:buffer';
import { excerpt } from '../base';
import { isNumeric, shortDecimal } from './decimal';
import { isDigit, OPEN_OBJECT, QUOTE, SEMICOLON, valueText } from './json/tokens';
import { hasText } from './json/values';
import { readingsOfNumber } from './number-spellings';
import type { Period } from './period';
import { timeOf, timeOfText } from './time';
import type { DateOrder } from './time-spellings';
import { type Zone, zoneNamed } from './zone';

/** A test of the JSON value between two offsets. */
export type ValueTest = (block: Buffer, start: number, end: number) => boolean;

/** What the options and an input's first lines say about its values, as plain data. */
export interface Notation {
  /** The zone of times that name none. The default is UTC. */
  timezone?: string;
  dateOrder?: DateOrder;
  /** Set if the input is a table. */
  delimiter?: number;
}

/** A value that a query needs and cannot read, as plain data. */
export interface Unread {
  /** The key as it was typed. */
  key?: string;
  /** The start of the value's JSON text. It is missing if the whole line cannot be read. */
  value?: string;
  /** The rest of a message that has shown the value or the line: what is wrong with it, and then a remedy. */
  problem: string;
}

/** Such a value while its record is open. Only the first of a block is described, since that takes long. */
export interface Note {
  key?: string;
  describe(): Unread;
}

export const NOT_UTF8 = "is not UTF-8; name the input's encoding, as in --encoding windows-1252";
export const IS_ARRAY = 'is an array; put [] or [0] after its path';
export const IS_OBJECT = 'is an object; name one of its members';
const SHOWN_CHARACTERS = 60;
const DOT = 0x2e;
/** MySQL's way to write that there is no date. */
const ZERO_DATE = /^0000[-/.]00[-/.]00[^1-9]*$/;
/** Has a clock, or three parts as a date has. */
const LIKE_TIME = /\d:\d\d|^\W*\w{1,9}[-/. ]\w{1,9}(?:[-/. ]|, )\d\d/;

export class Interpreter {
  /** The first value that could not be read since `takeUnread` was last called. */
  unread?: Note;
  readonly zone?: Zone;
  /** Set while the records that are read may have bytes that are not UTF-8. */
  mayBeMisencoded = false;
  /** Set where a record has its date and its clock in two fields. Returns both as one JSON string, given either. */
  wholeTime?(block: Buffer, start: number): Buffer | undefined;

  constructor(private readonly notation: Notation = {}) {
    if (notation.timezone !== undefined) this.zone = zoneNamed(notation.timezone);
  }

  /** Returns the period of a JSON value, if it is a time. The result is valid until the next time is read. */
  timeOf(block: Buffer, start: number, end: number): Period | undefined {
    const whole = this.wholeTime?.(block, start);
    const { dateOrder } = this.notation;
    const time = whole ? timeOf(whole, 0, whole.length, dateOrder) : timeOf(block, start, end, dateOrder);
    if (this.zone && time?.isLocal) this.zone.toUtc(time);
    return time;
  }

  /** The same for text that a user typed. The result is the caller's own. */
  timeOfText(text: string): Period | undefined {
    const json = Buffer.from(JSON.stringify(text));
    const time = this.timeOf(json, 0, json.length);
    return time && { start: time.start, end: time.end };
  }

  /** Reads a short, plain number without making a string. Any other value gives NaN, as does one with two readings. */
  plainNumber(block: Buffer, start: number, end: number): number {
    if (block[start] !== QUOTE) return shortDecimal(block, start, end);
    const mayBeGrouped = this.notation.delimiter === SEMICOLON && block[end - 5] === DOT;
    return mayBeGrouped ? NaN : shortDecimal(block, start + 1, end - 1);
  }

  /** Returns each plain decimal that a text may mean. */
  readingsOfNumber(text: string): string[] {
    return readingsOfNumber(text, this.notation.delimiter);
  }

  /** Notes a value that is no time, unless it stands for nothing. With `onlyLikeTime`, other text is let be too. */
  refuseAsTime(block: Buffer, start: number, end: number, onlyLikeTime = false): false {
    const text = meaningfulText(block, start, end);
    if (text === undefined || (onlyLikeTime && !isNumeric(text) && !LIKE_TIME.test(text))) return false;
    return this.refuse(block, start, end, () => this.problemWithTime(text));
  }

  /** Notes a value that is no number, unless it stands for nothing. */
  refuseAsNumber(block: Buffer, start: number, end: number): false {
    const text = meaningfulText(block, start, end);
    return text !== undefined && this.refuse(block, start, end, () => this.problemWithNumber(text));
  }

  /** Notes a value that has bytes that are not UTF-8, and says whether it has. */
  noteMisencoded(block: Buffer, start: number, end: number): boolean {
    if (!this.mayBeMisencoded || isUtf8(block.subarray(start, end))) return false;
    this.refuse(block, start, end, NOT_UTF8);
    return true;
  }

  /** Returns a test that also notes a string that fails it and is not UTF-8. In its own encoding, that may pass. */
  mindingEncoding(test: ValueTest): ValueTest {
    return (block, start, end) => {
      if (test(block, start, end)) return true;
      if (block[start] === QUOTE) this.noteMisencoded(block, start, end);
      return false;
    };
  }

  /** Notes a value with its problem. The result is what a test of that value gives. */
  refuse(block: Buffer, start: number, end: number, problem: string | (() => string)): false {
    this.unread ??= {
      describe() {
        const value = block.toString('utf8', start, Math.min(end, start + 5 * SHOWN_CHARACTERS));
        return {
          key: this.key,
          value: excerpt(value, SHOWN_CHARACTERS),
          problem: typeof problem === 'string' ? problem : problem(),
        };
      },
    };
    return false;
  }

  /** Returns the note, if there is one, and forgets it. `key` is the key whose values were read. */
  takeUnread(key?: string): Note | undefined {
    const { unread } = this;
    if (!unread) return undefined;
    this.unread = undefined;
    unread.key ??= key;
    return unread;
  }

  private problemWithNumber(text: string): string {
    const [one, other] = this.readingsOfNumber(text);
    if (other) return `may be ${one} or ${other}; take out the marks between groups of digits with --pre`;
    if (timeOfText(text, 'dmy') || timeOfText(text, 'mdy')) return 'is a time; compare it with a date';
    return text ? 'is not a number; match its text with ~, or rewrite it with --pre' : IS_OBJECT;
  }

  private problemWithTime(text: string): string {
    if (!text) return IS_OBJECT;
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

/** Returns a value's text, or '' for an object. Keywords, arrays, {} and placeholders give none. */
function meaningfulText(block: Buffer, start: number, end: number): string | undefined {
  if (block[start] === OPEN_OBJECT) return block.subarray(start, end).includes(QUOTE) ? '' : undefined;
  if (!hasText(block, start) || !mayHaveDigit(block, start, end)) return undefined;
  const text = valueText(block, start, end);
  return isPlaceholder(text) ? undefined : text;
}

/** Any byte beyond ASCII may belong to a digit of another script. assembly/extremes.ts has the same check. */
export function mayHaveDigit(block: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (isDigit(block[at]) || block[at] >= 0x80) return true;
  return false;
}

/** Whether a text stands for no value, as NA and - do. */
export function isPlaceholder(text: string): boolean {
  return !/\p{Nd}/u.test(text) || ZERO_DATE.test(text);
}
