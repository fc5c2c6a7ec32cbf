// Finds a KEY's values in a record. Every value is given as JSON text, so month(t) gives a JSON string, with quotes.

import { type ByteWriter, kernelsFor, type Scope } from '../simd';
import { Hasher } from './hash';
import { type Interpreter, IS_ARRAY } from './interpreter';
import { lookingIntoArrays } from './json/arrays';
import { Members } from './json/members';
import { CLOSE_ARRAY, COMMA, OPEN_ARRAY, startsContainer } from './json/tokens';
import { hasText, JSON_NULL, StringDecoder, writeJson } from './json/values';
import { type Key, timeUnitOf } from './key';
import type { Step } from './path';
import type { OnMiss, RecordReader, ValueTest } from './reader';
import { FIRST_SLOTS, TextCache } from './text-cache';
import { formatTime, spanOf, type TimeUnit } from './time-units';
import type { Zone } from './zone';

export class KeyReader {
  /** The value that was last found lies in `block`, from `start` to `end`. A missing value is given as JSON's null. */
  block: Buffer = JSON_NULL;
  start = 0;
  end = 0;
  readonly steps: Step[];
  /** The index in `steps` of the path's first `[]`, or -1 if the path has none. */
  private readonly firstEach: number;
  /** For a function, the JSON text of each length or span of time. */
  private readonly texts?: TextCache;
  private readonly isTime: boolean;
  private readonly unit: TimeUnit;
  private readonly spanMs: number;
  private readonly lengthOf?: (block: Buffer, start: number, end: number) => number;
  private readonly hasher?: Hasher;

  constructor(
    private readonly key: Key,
    scope: Scope,
  ) {
    if (key.derived?.functionName === 'length') this.lengthOf = lengthReader(scope);
    if (key.derived?.functionName === 'hash') this.hasher = new Hasher(scope);
    else if (key.derived) this.texts = new TextCache();
    this.isTime = timeUnitOf(key) !== undefined;
    this.unit = timeUnitOf(key) ?? 'time';
    this.spanMs = spanOf(this.unit);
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
    else if (record.find(this.steps)) this.deriveAndSet(record, record.block, record.valueStart, record.valueEnd);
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
        this.deriveAndSet(record, block, from, to);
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

  /** Writes all the key's values as a JSON array. If the record lacks the array, writes nothing and returns false. */
  writeList(record: RecordReader, out: ByteWriter): boolean {
    const first = out.length;
    out.byte(OPEN_ARRAY);
    const hasArray = this.eachElement(record, () => {
      if (out.length > first + 1) out.byte(COMMA);
      writeJson(this.block, this.start, this.end, out);
    });
    out.byte(CLOSE_ARRAY);
    if (!hasArray) out.length = first;
    return hasArray;
  }

  /** Whether any of the key's values passes a test. A value that cannot be derived counts as missing. */
  some(record: RecordReader, test: ValueTest, onMiss?: OnMiss): boolean {
    if (!this.key.derived || record.find(this.key.steps)) return record.some(this.key.steps, test, onMiss);
    const testDerived: ValueTest = (block, start, end) => {
      if (this.isTime && block[start] === OPEN_ARRAY) return false;
      this.deriveAndSet(record, block, start, end);
      if (!this.isNull) return test(this.block, this.start, this.end);
      if (!record.interpreter.unread) onMiss?.(this.steps.length);
      return false;
    };
    return record.some(this.steps, this.isTime ? lookingIntoArrays(testDerived) : testDerived, onMiss);
  }

  /** Like `some`, but a missing value is null: where the key has no value at all, or none in some element of an array. */
  someOrNull(record: RecordReader, test: ValueTest): boolean {
    let hasValue = false;
    let hasGap = false;
    const noteAndTest: ValueTest = (block, start, end) => {
      hasValue = true;
      return test(block, start, end);
    };
    const noteGap = (): void => {
      hasGap = true;
    };
    if (this.some(record, noteAndTest, noteGap)) return true;
    return (hasGap || !(hasValue || record.interpreter.unread)) && test(JSON_NULL, 0, JSON_NULL.length);
  }

  /** Applies the key's function to a value, and points `block`, `start` and `end` at the result. */
  derive(interpreter: Interpreter, block: Buffer, start: number, end: number): void {
    this.set(JSON_NULL);
    if (this.lengthOf) this.setLength(this.lengthOf(block, start, end));
    else if (!this.hasher) this.deriveTime(interpreter, block, start, end);
    else if (this.hasher.read(interpreter, block, start, end)) this.set(this.hasher.json);
  }

  /** The same for a period of time. Returns false unless that lies within one of the key's units. */
  deriveFromPeriod(start: number, end: number, zone?: Zone): boolean {
    // No unit has so many spans, and the ends of such a period could push each other out of the cache.
    if (end - start > (FIRST_SLOTS / 2) * this.spanMs) return false;
    const first = this.textOfInstant(start, zone);
    const last = end === start ? first : this.textOfInstant(end - 1, zone);
    if (first !== last && !this.isSameText(first, last)) return false;
    this.setText(first);
    return true;
  }

  private deriveAndSet({ interpreter }: RecordReader, block: Buffer, start: number, end: number): void {
    const { unread } = interpreter;
    if (this.key.derived) this.derive(interpreter, block, start, end);
    else if (interpreter.mayBeMisencoded && interpreter.noteMisencoded(block, start, end)) this.set(JSON_NULL);
    else this.set(block, start, end);
    if (interpreter.unread && !unread) interpreter.unread.key = this.key.text;
  }

  private setLength(length: number): void {
    const texts = this.texts as TextCache;
    if (!Number.isNaN(length)) this.setText(texts.find(length) || texts.add(length, `${length}`));
  }

  /** Finds nothing for a value that is no time, or that lasts longer than the unit, and notes it if it is unread. */
  private deriveTime(interpreter: Interpreter, block: Buffer, start: number, end: number): void {
    const time = interpreter.timeOf(block, start, end);
    if (time && this.deriveFromPeriod(time.start, time.end, interpreter.zone)) return;
    if (time)
      interpreter.refuse(
        block,
        start,
        end,
        `does not say which ${this.unit} it is; use a longer unit, or the value itself`,
      );
    else if (block[start] !== OPEN_ARRAY) interpreter.refuseAsTime(block, start, end);
    else if (end - start > 2) interpreter.refuse(block, start, end, IS_ARRAY);
  }

  /** Returns the text's offset in the cache. */
  private textOfInstant(instant: number, zone?: Zone): number {
    // A fraction could be rounded up when the offset is added.
    const time = Math.floor(instant);
    const { unit } = this;
    const texts = this.texts as TextCache;
    const offset = zone ? zone.offsetAt(time) : 0;
    // Only the text of time() has the offset, so only there do two times that the clocks show alike differ.
    const span = Math.floor((unit === 'time' ? time : time + offset) / this.spanMs);
    return texts.find(span) || texts.add(span, `"${formatTime(unit, time, offset)}"`);
  }

  private isSameText(one: number, other: number): boolean {
    const texts = this.texts as TextCache;
    return texts.bytes.compare(texts.bytes, one, texts.endOf(one), other, texts.endOf(other)) === 0;
  }

  private setText(start: number): void {
    const texts = this.texts as TextCache;
    this.set(texts.bytes, start, texts.endOf(start));
  }

  private set(block: Buffer, start = 0, end = block.length): void {
    // V8 takes longer to store an object in a field than to check that the field already holds that object.
    if (block !== this.block) this.block = block;
    this.start = start;
    this.end = end;
  }
}

/** Makes a function that counts the characters of a value's text, or an array's or object's members. Null gives NaN. */
function lengthReader(scope: Scope): (block: Buffer, start: number, end: number) => number {
  const decoder = new StringDecoder(scope);
  const members = new Members(scope, false);
  return (block, start, end) => {
    if (startsContainer(block[start])) return members.read(block, start, end, kernelsFor(block)) ? members.count : NaN;
    if (!hasText(block, start)) return NaN;
    const { buffer, length } = decoder.decode(block, start, end);
    const simd = kernelsFor(buffer);
    if (simd) return simd.countCharacters(buffer.byteOffset, buffer.byteOffset + length);
    return buffer.subarray(0, length).reduce((count, byte) => count + Number((byte & 0xc0) !== 0x80), 0);
  };
}
