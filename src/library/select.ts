// The iterations over selected lines and records.

import { fieldStyle } from '../shared/options';
import { QUOTE } from '../shared/record';
import { copyOf, LF, Lines, textEnd, WORD_BYTES } from '../shared/simd';
import { Iteration } from './iteration';
import { parseExactly } from './json';
import { checking } from './messages';
import type { RecordOptions, SelectOptions } from './option-types';
import { parseWithSignal } from './options';
import { planFor } from './plan';
import { GivenSource, type InputSource } from './source';
import { TABLES } from './tables';

/** A piece is handed out in batches of about this size, which fit the processor's cache and die young. */
const BATCH_BYTES = 32 * 1024;

/**
 * The selected lines or records, without their terminators. With `fields`, the rows that zjgrep would print.
 * Neighbouring lines share a small block of memory, which is never written again.
 */
export function selectLines(source: InputSource, options: SelectOptions = {}): AsyncGenerator<Buffer, void> {
  const given = new GivenSource(source);
  async function* batches(): AsyncGenerator<Buffer[]> {
    const { values } = parseWithSignal(TABLES.SelectOptions, options);
    const plan = checking(() => planFor(values, fieldStyle(values, false) ?? { type: 'lines', withLengths: true }));
    for await (const { bytes, header } of given.read(plan)) {
      if (values.fields) yield* linesIn(bytes, rowEnds(bytes, values.format === 'csv' && !header));
      else if (header !== undefined) yield* linesIn(bytes, () => bytes.length);
      else yield* recordsIn(bytes);
    }
  }
  return new Iteration(batches(), given.stop, options?.signal);
}

/**
 * The selected records of any format as objects, or with `fields` only those fields. The values of a table or a log are
 * strings, and an integer that a number cannot hold exactly is a bigint. Nothing checks that the records are a `T`.
 */
export function selectRecords<T = Record<string, unknown>>(
  source: InputSource,
  options: RecordOptions = {},
): AsyncGenerator<T, void> {
  const given = new GivenSource(source);
  async function* batches(): AsyncGenerator<T[]> {
    const { values } = parseWithSignal(TABLES.RecordOptions, options);
    const style = fieldStyle(values, false) ?? { type: 'records' };
    const plan = checking(() => planFor({ ...values, listFields: !values.fields }, style));
    for await (const { bytes } of given.read(plan)) {
      for (let start = 0, end = 0; start < bytes.length; start = end + 1) {
        end = bytes.indexOf(LF, Math.min(start + BATCH_BYTES, bytes.length - 1));
        // V8 parses an array's objects faster than each by itself, since it expects the keys of the one before.
        yield parseExactly(`[${bytes.toString('utf8', start, end).replaceAll('\n', ',')}]`) as T[];
      }
    }
  }
  return new Iteration(batches(), given.stop, options?.signal);
}

/** Cuts a piece that was printed `withLengths` into its records. */
function* recordsIn(bytes: Buffer): Generator<Buffer[]> {
  const records: Buffer[] = [];
  for (let start = WORD_BYTES, end = 0; start < bytes.length; start = end + WORD_BYTES) {
    const length = bytes.readInt32LE(start - WORD_BYTES);
    end = start + Math.abs(length);
    const part = bytes.subarray(start, end);
    if (length > 0) records.push(copyOf(part.subarray(0, textEnd(part, 0, length))));
    if (length < 0 || end === bytes.length) yield records.splice(0);
    if (length < 0) yield* linesIn(part, rowEnds(part, false));
  }
}

/** Cuts a piece into lines, which are views of one copy for each batch. `endOf` is asked about each line in turn. */
function* linesIn(bytes: Buffer, endOf: (start: number) => number): Generator<Buffer[]> {
  for (let start = 0, end = endOf(0); start < bytes.length; ) {
    const first = start;
    const copy = copyOf(bytes.subarray(first, Math.max(end, first + BATCH_BYTES)));
    const last = first + copy.length;
    const batch: Buffer[] = [];
    for (; end <= last; end = start < bytes.length ? endOf(start) : last + 1) {
      batch.push(copy.subarray(start - first, textEnd(copy, start - first, end - first)));
      start = end;
    }
    yield batch;
  }
}

/** Returns a function that finds the end of each row in turn. In CSV, a newline between quotes is part of its row. */
function rowEnds(bytes: Buffer, isCsv: boolean): (start: number) => number {
  const lines = new Lines(bytes);
  let quote = isCsv ? lines.find(QUOTE) : bytes.length;
  return (start) => {
    let end = start;
    let isQuoted = false;
    do {
      end = lines.endOf(end);
      for (; quote < end; quote = lines.find(QUOTE, quote + 1)) isQuoted = !isQuoted;
    } while (isQuoted);
    return end;
  };
}
