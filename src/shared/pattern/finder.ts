// The contract of whatever matches texts. A text is any bytes between two offsets of a buffer.

export interface Finder {
  test(text: Buffer, start: number, end: number): boolean;
  /** Makes this the text that `next` searches. */
  open(text: Buffer, start: number, end: number): void;
  /** Looks for the first match at or after `from`, which must not go backwards from one call to the next. */
  next(from: number): boolean;
  /** The match that `next` found. */
  readonly start: number;
  readonly end: number;
}

/** Several finders as one. Of two matches that begin together, that of the earlier finder wins. */
export class FirstOf implements Finder {
  start = 0;
  end = 0;
  /** Those that have a match in the open text which has not been passed yet. */
  private pending: Finder[] = [];

  constructor(private readonly finders: Finder[]) {}

  test(text: Buffer, start: number, end: number): boolean {
    return this.finders.some((finder) => finder.test(text, start, end));
  }

  open(text: Buffer, start: number, end: number): void {
    for (const finder of this.finders) finder.open(text, start, end);
    this.pending = this.finders.filter((finder) => finder.next(start));
  }

  next(from: number): boolean {
    this.pending = this.pending.filter((finder) => finder.start >= from || finder.next(from));
    if (this.pending.length === 0) return false;
    ({ start: this.start, end: this.end } = this.pending.reduce((a, b) => (b.start < a.start ? b : a)));
    return true;
  }
}
