// The records of an input's head, which are looked at before the search begins.

import { isUtf8 } from 'node:buffer';
import { matcherFor } from '../pattern';
import {
  hasText,
  type Key,
  lookingIntoArrays,
  OPEN_OBJECT,
  QUOTE,
  type RecordReader,
  Records,
  scalarText,
  startsContainer,
} from '../record';
import { type Lines, type Scope, textEnd } from '../simd';
import { type LineSearch, textSearch } from './filter';
import { readerFor } from './formats/formats';
import type { Query } from './query';
import { intersection, widenToRecords } from './ranges';

/** What the first records have at a key. */
export interface Sampled {
  /** The distinct texts of its values, with '' for any long one. */
  texts: Set<string>;
  /** The start of its first object. */
  object?: string;
  hasArray?: boolean;
}

const KEPT_VALUE_BYTES = 200;
/** So many lines are parsed in search of one that is no record. In JSON, so is any later line that looks like none. */
const PARSED_LINES = { json: 8, other: 200 };
/** How much of a line is kept for advice: enough to reach the end of the first record in that line. */
const KEPT_LINE_BYTES = 256 * 1024;

const searchesInJson = new WeakMap<object, LineSearch>();
const otherSearches = new WeakMap<object, LineSearch>();

export class Preview {
  /** While `each` visits a record, this reader has it open. */
  readonly record: RecordReader;
  /** How many lines were found to be records, and how many to be none. */
  readonly counts = { record: 0, blank: 0, bad: 0 };
  /** The first line with any text, if that is no record, and the first line that is neither blank nor a record. */
  firstLine = '';
  firstBad = '';
  private startsBadly = false;
  private readonly range: Int32Array;

  /** `records` begins after any header, and may end inside a record. */
  constructor(
    readonly query: Query,
    private readonly records: Lines,
    readonly scope: Scope,
    /** A scope that lasts for the run, for what is built once for all the inputs. */
    private readonly runScope: Scope,
  ) {
    this.record = readerFor(query, scope);
    this.range = Int32Array.of(
      0,
      (records instanceof Records ? records.fatalFlaw?.at : undefined) ?? records.block.length,
    );
    this.countLines();
  }

  /** Gathers the values at a key, until `isEnough` says so. `search` is as for `each`. */
  valuesAt({ steps }: Key, isEnough: (texts: Set<string>) => boolean, search?: LineSearch): Sampled {
    const sampled: Sampled = { texts: new Set() };
    const note = lookingIntoArrays((block, start, end) => {
      const to = Math.min(end, start + KEPT_VALUE_BYTES);
      if (block[start] === OPEN_OBJECT) sampled.object ??= block.toString('utf8', start, to);
      else if (hasText(block, start)) sampled.texts.add(to === end ? scalarText(block, start, end) : '');
      else sampled.hasArray ||= startsContainer(block[start]);
      return false;
    });
    this.each(() => !(this.record.some(steps, note) || isEnough(sampled.texts)), search);
    return sampled;
  }

  /** Returns a key that is written and has bytes that are not UTF-8, if there is one. */
  misencodedKey(): Key | undefined {
    const { query, record, records } = this;
    const written = [...query.fields, ...query.groupBy];
    // A query with text beyond ASCII gets its warning about the encoding when the input is decoded.
    if (written.length === 0 || query.beyondAscii || isUtf8(records.block)) return undefined;
    let found: Key | undefined;
    this.each(() => {
      found = written.find(({ steps }) =>
        record.some(steps, (block, start, end) => !isUtf8(block.subarray(start, end))),
      );
      return !found;
    });
    return found;
  }

  /** Whether the input begins with lines that are no records, and has mostly such lines. */
  get isMostlyBad(): boolean {
    return this.startsBadly && this.counts.bad > this.counts.record;
  }

  /**
   * Visits the first records, with their numbers from 0, until `visit` returns false. Returns how many it visited.
   * With `search`, it visits only those in which that finds a line.
   */
  each(visit: (number: number) => unknown, search?: LineSearch): number {
    const { record, records, range } = this;
    const found = search && widenToRecords(search.find(records.lines).ranges, records);
    let count = 0;
    records.each(found ? intersection(found, range, records.block.length) : range, (start, end) => {
      if (record.open(records.block, start, end) !== 'record') return true;
      return visit(count++) !== false;
    });
    return count;
  }

  /**
   * Returns a scan for the lines that may have one of these words as a value, in any case, or none if a word may be
   * escaped. Parsing each head whole would slow a run of many small files. The scan is kept for as long as `owner` is.
   */
  searchFor(words: string[], owner: object): LineSearch | undefined {
    if (!words.every((word) => /^[\w .:@-]+$/.test(word))) return undefined;
    const isJson = this.query.layout.format === 'json';
    const searches = isJson ? searchesInJson : otherSearches;
    if (!searches.has(owner)) {
      const sources = isJson ? words.flatMap((word) => [`"${word}"`, `"${word} `, `" ${word}`]) : words;
      searches.set(
        owner,
        textSearch(matcherFor({ sources, fixed: true, fold: true, extent: 'anywhere' }), this.runScope),
      );
    }
    return searches.get(owner);
  }

  private countLines(): void {
    const { record, records, counts, query } = this;
    const { block } = records;
    // Every row of a table is a record, so one is enough to show that it has any.
    const limit = query.layout.format === 'json' ? Infinity : query.layout.table ? 1 : PARSED_LINES.other;
    records.each(this.range, (start, end) => {
      const isLikeJson =
        block[start] === OPEN_OBJECT &&
        block[start + 1] === QUOTE &&
        block[textEnd(block, start, end) - 1] === OPEN_OBJECT + 2;
      const kind = isLikeJson && counts.record >= PARSED_LINES.json ? 'record' : record.open(block, start, end);
      if (kind !== 'record' && counts.record === 0) this.firstLine ||= lineText(block, start, end);
      if (kind === 'bad') this.firstBad ||= lineText(block, start, end);
      this.startsBadly ||= kind === 'bad' && counts.record === 0;
      counts[kind]++;
      return counts.record < limit || counts.bad > 0;
    });
  }
}

export function lineText(block: Buffer, start: number, end: number): string {
  return block.toString('utf8', start, Math.min(end, start + KEPT_LINE_BYTES)).trim();
}
