// The kinds of value that operators need, with what to say when an input has none of that kind.
import { orderAgainst, QUOTE, startsContainer, timeOf, type ValueTest } from '../../record';

/** A kind of value that a test can be true for, such as a number or a time. */
export interface ValueKind {
  /** The kind's name, worded to complete "no sampled value is". */
  noun: string;
  accepts: ValueTest;
  /** Matches the JSON text of a value that a person would take for this kind, whether it is accepted or not. */
  lookAlike?: RegExp;
  /** Matches the JSON text of values that are accepted, but not as what they look like. `fate` says as what. */
  misread?: { shape: RegExp; fate: string };
  /** The advice to give when the values are of another kind and no more specific advice applies. */
  remedy: string;
}

const againstZero = orderAgainst('0');

export const VALUE_KINDS = {
  anything: { noun: 'present', accepts: () => true, remedy: '' },
  scalar: {
    noun: 'a single value',
    accepts: (block, start) => !startsContainer(block[start]),
    remedy: "name a part of it, or find an empty array with --where-not 'PATH[] exists'",
  },
  string: {
    noun: 'a string',
    accepts: (block, start) => block[start] === QUOTE,
    lookAlike: /^-?\d.*/,
    remedy: 'compare it with --where and = or >=, or search the raw line with -e',
  },
  measurable: {
    noun: 'a string or an array',
    accepts: (block, start) => block[start] === QUOTE || startsContainer(block[start]),
    remedy: 'compare the value itself',
  },
  time: {
    noun: 'a time with one meaning',
    accepts: (block, start, end) => !Number.isNaN(timeOf(block, start, end)),
    lookAlike: /^"(?=.*[1-9])(?:.{0,20}\d[-/.:]\w+[-/.:]\d|\d{4}[-/.](?:\d\d[-/.])?[XxUu?]{2}).{0,40}$/,
    misread: {
      shape: /^"?(?:1[5-9]|20)\d\d(?:[01]\d(?:[0-3]\d(?:\d{6})?)?)?"?$/,
      fate: 'are read as epochs, which count from 1970',
    },
    remedy: 'match its text with ~, or rewrite it as 2024-01-31 with --pre',
  },
  number: {
    noun: 'a number',
    accepts: (block, start, end) => !Number.isNaN(againstZero(block, start, end)),
    lookAlike: /^"(?:\W?\p{Nd}[\p{Nd},.．'’\s]*[%kKM]?"$|[12]\d{3}[-/]\d\d\b)/u,
    remedy: 'match its text with ~, or rewrite it as a plain number with --pre',
  },
} satisfies Record<string, ValueKind>;
