// Finds a KEY's values in a record. Every value is given as JSON text, so month(t) gives a JSON string, with quotes.

import { type ByteWriter, kernelsFor, type Scope } from '../simd';
import { Members } from './json/members';
import { CLOSE_ARRAY, COMMA, OPEN_ARRAY, QUOTE, startsContainer } from './json/tokens';
import { JSON_NULL, StringDecoder, writeJson } from './json/values';
import { formatTime, type Key, type TimeUnit } from './key';
import type { Step } from './path';
import type { RecordReader, ValueTest } from './reader';
import { timeOf } from './time';

/** For each unit, a span in milliseconds within which all times format alike, and so can share a cached text. */
const SPAN_MS: Record<TimeUnit, number> = { year: 864e5, month: 864e5, day: 864e5, hour: 36e5, time: 1000 };
const MAX_CACHED = 10_000;

export class KeyReader {
  /** The value that was last found lies in `block`, from `start` to `end`. A missing value is given as JSON's null. */
  block: Buffer = JSON_NULL;
  start = 0;
  end = 0;
  readonly steps: Step[];
  /** The index in `steps` of the path's first `[]`, or -1 if the path has none. */
  private readonly firstEach: number;
  /** The JSON text of each length, or each span of time, that was met recently. */
  private readonly textCache = new Map<number, Buffer>();
  private readonly measure = timeOf;

  constructor(
    private readonly key: Key,
    scope: Scope,
  ) {
    if (key.derived?.unit === 'length') this.measure = lengthReader(scope);
    this.steps = key.derived?.steps ?? key.steps;
    this.firstEach = this.steps.findIndex(({ type }) => type === 'each');
  }

  get isNull(): boolean {
    return this.block[this.start] === JSON_NULL[0];
  }

  /** Finds the key's single value. Returns false if the key stands for a list of values, which `eachElement` visits. */
  find(record: RecordReader): boolean {
    if (this.key.derived && record.find(this.key.steps)) this.set(record.block, record.valueStart, record.valueEnd);
    else if (this.firstEach >= 0) return false;
    else if (record.find(this.steps)) this.deriveAndSet(record.block, record.valueStart, record.valueEnd);
    else this.set(JSON_NULL);
    return true;
  }

  /**
   * Finds each of the key's values and calls `visit`. An element that lacks the field gives null. Returns false if the
   * record lacks the array. With `depth`, searches only from `start` to `end`: the value that the earlier steps led to.
   */
  eachElement(record: RecordReader, visit: () => void, depth = 0, start = record.start, end = record.end): boolean {
    let hasArray = true;
    record.someWithin(
      this.steps,
      depth,
      start,
      end,
      (block, from, to) => {
        this.deriveAndSet(block, from, to);
        visit();
        return false;
      },
      (failedStep) => {
        this.set(JSON_NULL);
        if (failedStep <= this.firstEach) hasArray = false;
        else visit();
      },
    );
    return hasArray;
  }

  /** Writes the value that was last found as compact JSON. */
  writeJson(out: ByteWriter): void {
    writeJson(this.block, this.start, this.end, out);
  }

  /** Writes all the key's values as a JSON array. If the record lacks the array, writes nothing and returns false. */
  writeList(record: RecordReader, out: ByteWriter): boolean {
    const first = out.length;
    out.byte(OPEN_ARRAY);
    const hasArray = this.eachElement(record, () => {
      if (out.length > first + 1) out.byte(COMMA);
      this.writeJson(out);
    });
    out.byte(CLOSE_ARRAY);
    if (!hasArray) out.length = first;
    return hasArray;
  }

  /** Whether any of the key's values passes a test. A time or length that cannot be derived counts as missing. */
  some(record: RecordReader, test: ValueTest): boolean {
    if (!this.key.derived || record.find(this.key.steps)) return record.some(this.key.steps, test);
    return record.some(this.steps, (block, start, end) => {
      this.deriveAndSet(block, start, end);
      return !this.isNull && test(this.block, this.start, this.end);
    });
  }

  private deriveAndSet(block: Buffer, start: number, end: number): void {
    const unit = this.key.derived?.unit;
    if (!unit) {
      this.set(block, start, end);
      return;
    }
    const amount = this.measure(block, start, end);
    const span = unit === 'length' ? amount : Math.floor(amount / SPAN_MS[unit]);
    let text = this.textCache.get(span);
    if (!text) {
      if (this.textCache.size === MAX_CACHED) this.textCache.clear();
      text = Number.isNaN(amount)
        ? JSON_NULL
        : Buffer.from(unit === 'length' ? `${amount}` : `"${formatTime(unit, amount)}"`);
      this.textCache.set(span, text);
    }
    this.set(text);
  }

  private set(block: Buffer, start = 0, end = block.length): void {
    // V8 takes longer to store an object in a field than to check that the field already holds that object.
    if (block !== this.block) this.block = block;
    this.start = start;
    this.end = end;
  }
}

/** Makes a function that counts a JSON string's characters, or an array's or object's members. Others give NaN. */
function lengthReader(scope: Scope): (block: Buffer, start: number, end: number) => number {
  const decoder = new StringDecoder(scope);
  const members = new Members(scope, false);
  return (block, start, end) => {
    if (startsContainer(block[start])) return members.read(block, start, end, kernelsFor(block)) ? members.count : NaN;
    if (block[start] !== QUOTE) return NaN;
    const { buffer, length } = decoder.decode(block, start, end);
    const simd = kernelsFor(buffer);
    if (simd) return simd.countCharacters(buffer.byteOffset, buffer.byteOffset + length);
    return buffer.subarray(0, length).reduce((count, byte) => count + Number((byte & 0xc0) !== 0x80), 0);
  };
}
