// Gathers what the sampled records have at one path of a query. It judges nothing.
import { isUtf8 } from 'node:buffer';
import type { RecordReader, ValueTest } from '../../record';
import { VALUE_KINDS } from '../operators/value-kinds';
import type { Subject } from './subjects';

const KEPT_VALUES = 12;
const KEPT_BYTES = 400;
const MAX_UNCOMPARED = 4000;
const NULL = 0x6e;
/** Matches an array or an object that is not empty. Some writers put an empty one where there is no value. */
const CONTAINER = /^[[{]\s*[^\]}\s]/;

export class Facts {
  hasPath = false;
  /** Whether some sampled value is of the kind that the test needs. */
  hasRightKind = false;
  /** Whether some sampled value equals a value of the condition. */
  isMet = false;
  /** The advice for the first sampled value that failed the condition only by its spelling. */
  respelling?: string;
  /** The first value that is not of the needed kind, but that looks like that kind or may contain such a value. */
  misfit?: string;
  /** The first value that the test reads in another way than a person would. */
  misread?: string;
  isMisencoded = false;
  /** The JSON text of some values that are not null, each cut to KEPT_BYTES. */
  readonly values: string[] = [];
  /** Values, as latin1, that await `compare`. Trying other spellings is slow, and needless if a line is selected. */
  private readonly uncompared: string[] = [];

  /** `isHandTyped` says that people wrote the values, so a near miss matters even if other values match. */
  constructor(
    readonly subject: Subject,
    private readonly record: RecordReader,
    readonly isHandTyped: boolean,
  ) {}

  private get isDone(): boolean {
    return this.isMet && !this.isHandTyped;
  }

  /** Reads the record that the reader has open. */
  read(checksText: boolean): void {
    const { key, kind, equality, condition, isWritten } = this.subject;
    if (checksText && isWritten) this.isMisencoded ||= this.record.some(key.steps, isNotUtf8);
    const hasOddities = kind === VALUE_KINDS.anything || (this.misfit && (this.misread || !kind.misread));
    const isSettled = this.hasRightKind && (this.isDone || !equality) && hasOddities;
    if (isSettled && (!condition || this.values.length >= KEPT_VALUES)) return;
    if (key.derived && this.record.find(key.steps)) this.hasPath = this.hasRightKind = true;
    else this.record.some((key.derived ?? key).steps, this.noteValue);
  }

  /** Completes `isMet` and `respelling`. */
  compareAll(): void {
    for (const value of new Set(this.uncompared.splice(0))) this.compare(Buffer.from(value, 'latin1'), 0, value.length);
  }

  private readonly noteValue: ValueTest = (block, start, end) => {
    const { equality } = this.subject;
    this.hasPath = true;
    if (block[start] !== NULL) this.noteKind(block, start, end);
    if (!equality || this.isDone) return false;
    if (end - start > KEPT_BYTES || this.uncompared.length === MAX_UNCOMPARED) this.compare(block, start, end);
    else this.uncompared.push(block.toString('latin1', start, end));
    return false;
  };

  private noteKind(block: Buffer, start: number, end: number): void {
    const { kind, isExtended } = this.subject;
    const json = (): string => block.toString('utf8', start, Math.min(end, start + KEPT_BYTES));
    const time = kind === VALUE_KINDS.time && json();
    if (time) this.keepTime(time);
    else if (this.values.length < KEPT_VALUES) this.values.push(json());
    const other = this.record.otherReading?.(block, start, end);
    if (kind.misread?.shape.test(time || json())) this.misread ??= json();
    else if (kind.accepts(block, start, end) || (other && kind.accepts(other, 0, other.length)))
      this.hasRightKind = true;
    else if (!this.misfit) {
      const text = json();
      if (kind.lookAlike?.test(text) || (CONTAINER.test(text) && !isExtended)) this.misfit = text;
    }
  }

  /**
   * A dump may open with many records of one midnight, so a time is kept only once. When there are enough, one is still
   * kept if its length is new, since it is then written in another way.
   */
  private keepTime(json: string): void {
    const isFull = this.values.length >= KEPT_VALUES;
    if (!this.values.some((kept) => (isFull ? kept.length === json.length : kept === json))) this.values.push(json);
  }

  private compare(block: Buffer, start: number, end: number): void {
    const { equality } = this.subject;
    if (!equality || this.isDone) return;
    if (equality.test(block, start, end)) this.isMet = this.hasRightKind = true;
    else if (end - start <= KEPT_BYTES) this.respelling ??= equality.nearMiss(block, start, end);
  }
}

function isNotUtf8(block: Buffer, start: number, end: number): boolean {
  return !isUtf8(block.subarray(start, end));
}
