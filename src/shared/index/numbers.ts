// How the index's header spells its items. A count is LEB128: seven bits a byte, lowest first, with the top bit set on
// all bytes but the last. Bytes follow their count. A number is a count if it is a small integer, else a double.

const DOUBLE = 1;
const MAX_SMALL = 2 ** 50;

export class NumberWriter {
  private readonly written: number[] = [];

  counts(...counts: number[]): this {
    for (let count of counts) {
      for (; count >= 128; count = Math.floor(count / 128)) this.written.push(128 + (count % 128));
      this.written.push(count);
    }
    return this;
  }

  bytes(bytes: Buffer): this {
    this.counts(bytes.length);
    for (const byte of bytes) this.written.push(byte);
    return this;
  }

  number(value: number): void {
    if (Number.isInteger(value) && Math.abs(value) < MAX_SMALL) {
      this.counts(4 * Math.abs(value) + (value < 0 ? 2 : 0));
      return;
    }
    const double = Buffer.alloc(8);
    double.writeDoubleLE(value);
    this.written.push(DOUBLE, ...double);
  }

  finish(): Buffer {
    return Buffer.from(this.written);
  }
}

/** Throws a RangeError when the bytes run out. */
export class NumberReader {
  private at = 0;

  constructor(private readonly source: Buffer) {}

  get done(): boolean {
    return this.at >= this.source.length;
  }

  count(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.source[this.advance(1)];
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  bytes(): Buffer {
    return this.source.subarray(this.advance(this.count()), this.at);
  }

  number(): number {
    const count = this.count();
    if (count === DOUBLE) return this.source.readDoubleLE(this.advance(8));
    return count % 4 === 0 ? count / 4 : (2 - count) / 4;
  }

  several<Item>(count: number, read: () => Item): Item[] {
    const items: Item[] = [];
    while (items.length < count) items.push(read());
    return items;
  }

  /** Returns where the bytes that it steps over begin. */
  private advance(length: number): number {
    const start = this.at;
    this.at += length;
    if (!(this.at <= this.source.length)) throw new RangeError('the index ends inside an item');
    return start;
  }
}
