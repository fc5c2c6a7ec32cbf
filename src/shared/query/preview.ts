// The records of an input's head, which are looked at before the search begins.

import { matcherFor } from '../pattern';
import {
  hasText,
  type Key,
  lookingIntoArrays,
  OPEN_OBJECT,
  type RecordReader,
  Records,
  scalarText,
  startsContainer,
} from '../record';
import type { Lines, Scope } from '../simd';
import type { LineSearch } from './filter';
import { FORMATS, forJsonLines, readerFor } from './formats/formats';
import type { Query } from './query';
import { intersection, widenToRecords } from './ranges';
import { textSearch } from './text-search';

/** What the first records have at a key. */
export interface Sampled {
  /** The distinct texts of its values, with '' for any long one. */
  texts: Set<string>;
  /** The start of its first object. */
  object?: string;
  hasArray?: boolean;
}

const KEPT_VALUE_BYTES = 200;
/** So many records are parsed in search of a line that is none. Fewer do if all the lines look like JSON. */
const PARSED_LINES = { json: 8, other: 200 };
/** How much of a line is kept for advice: enough to reach the end of the first record in that line. */
const KEPT_LINE_BYTES = 256 * 1024;

const JSON_SCALAR = /^(?:"(?:[^"\\]|\\.)*"?|[\w.+-]+|\{\s*\}|\[\s*\]),?$/;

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
  /** Whether some record has fields. A number or a string on a line of its own is JSON too, and has none. */
  hasFields = false;
  private startsBadly = false;
  private readonly isJsonLines: boolean;
  private readonly range: Int32Array;

  /** `records` begins after any header, and may end inside a record. */
  constructor(
    readonly query: Query,
    private readonly records: Lines,
    readonly scope: Scope,
    /** A scope that lasts for the run, for what is built once for all the inputs. */
    private readonly runScope: Scope,
  ) {
    this.isJsonLines = Boolean(FORMATS[query.layout.format].holdsJson) && records.lines.countJsonLines() > 0;
    this.record = readerFor(this.isJsonLines ? forJsonLines(query) : query, scope);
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

  /** Whether some line ends as JSON does. The rows of a table may then have fields beside its columns. */
  get mayEndInJson(): boolean {
    return /[}\]][\0 ,\r]*\n/.test(this.records.block.toString('latin1'));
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
    records.each(found ? intersection(found, range) : range, (start, end) => {
      if (records instanceof Records && (records.headers?.has(start) || records.unread?.has(start))) return true;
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
    const isJson = this.isJsonLines;
    const searches = isJson ? searchesInJson : otherSearches;
    if (!searches.has(owner)) {
      const sources = isJson ? words.flatMap((word) => [`"${word}"`, `"${word} `, `" ${word}`]) : words;
      searches.set(
        owner,
        textSearch(matcherFor({ sources, fixed: true, fold: true, extent: 'anywhere' }), true, this.runScope),
      );
    }
    return searches.get(owner);
  }

  private countLines(): void {
    const { record, records, counts, query } = this;
    const { block } = records;
    // Every row of a table is a record, so one is enough to show that it has any.
    const limit = query.layout.table ? 1 : this.isJsonLines ? PARSED_LINES.json : PARSED_LINES.other;
    const mayBeScalar = FORMATS[query.layout.format].holdsJson;
    records.each(this.range, (start, end) => {
      const kind = record.open(block, start, end);
      if (kind === 'record')
        this.hasFields ||=
          !mayBeScalar || !JSON_SCALAR.test(lineText(block, start, Math.min(end, start + KEPT_VALUE_BYTES)));
      if (kind !== 'record' && counts.record === 0) this.firstLine ||= lineText(block, start, end);
      if (kind === 'bad') this.firstBad ||= lineText(block, start, end);
      this.startsBadly ||= kind === 'bad' && counts.record === 0;
      counts[kind]++;
      return counts.record < limit || counts.bad > 0 || !this.hasFields;
    });
  }
}

export function lineText(block: Buffer, start: number, end: number): string {
  return block.toString('utf8', start, Math.min(end, start + KEPT_LINE_BYTES)).trim();
}
