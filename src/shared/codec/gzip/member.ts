// One gzip member (RFC 1952). The header and trailer are read here, because Node's gunzip drops
// decoded bytes when a checksum fails and says nothing of what follows the last member.

import { corrupt, crc32, takeTurns } from '../../base';
import type { LookAhead } from '../look-ahead';
import { type Member, truncated } from '../member';
import { createInflater } from './inflater';

/** One call's output stays in the cache until its checksum is taken. */
const STEP_BYTES = 256 * 1024;
/** A pipe cannot be read again, so this much of a member is kept in case it turns out damaged. */
const MAX_KEPT_BYTES = 16 * 2 ** 20;
const Flag = { headerCrc: 2, extra: 4, name: 8, comment: 16, reserved: 0xe0 };

/**
 * A call into zlib that meets bad data does not say how much it wrote. So the member is then inflated again, up to
 * where that call began, and goes on from there one byte at a time: a call that fails then has nothing to lose.
 */
export class GzipMember implements Member {
  done = false;
  hasOutput = false;
  private inflater = createInflater();
  private stage: 'header' | 'body' | 'trailer' = 'header';
  private bodyStart = 0;
  /** The body so far, if the input is no file. */
  private kept?: Buffer[];
  private isCareful = false;
  private crc = 0;
  private size = 0;

  constructor(private readonly input: LookAhead) {}

  async read(into: Buffer): Promise<number> {
    if (this.stage === 'body') return this.inflate(into);
    if (this.stage === 'header') await this.skipHeader();
    else await this.checkTrailer();
    return 0;
  }

  close(): void {
    this.inflater.close();
  }

  private async skipHeader(): Promise<void> {
    const flags = (await this.take(10))[3];
    if (flags & Flag.reserved) throw corrupt(this.input.offset - 7, 'a reserved bit is set in a gzip header');
    if (flags & Flag.extra) await this.take((await this.take(2)).readUInt16LE());
    for (const text of [Flag.name, Flag.comment]) if (flags & text) while ((await this.take(1))[0] !== 0);
    if (flags & Flag.headerCrc) await this.take(2);
    this.stage = 'body';
    this.bodyStart = this.input.offset;
    if (!this.input.source.file) this.kept = [];
  }

  private async inflate(buffer: Buffer): Promise<number> {
    const { input } = this;
    if (!this.hasOutput && !(await input.fill(1))) throw truncated(input.offset);
    // After damage, the inflater gets one byte at a time, and only once it has given all its output.
    const given = input.peek(this.isCareful ? Number(!this.hasOutput) : Infinity);
    const into = buffer.subarray(0, this.kept || input.source.file ? STEP_BYTES : STEP_BYTES / 4);
    try {
      const { consumed, produced } = await this.inflater.step(given, into);
      this.kept?.push(Buffer.from(given.subarray(0, consumed)));
      input.consume(consumed);
      if (input.offset - this.bodyStart > MAX_KEPT_BYTES) this.kept = undefined;
      this.hasOutput = produced === into.length;
      if (!this.hasOutput && consumed < given.length) this.stage = 'trailer';
      this.crc = crc32(into.subarray(0, produced), this.crc);
      this.size += produced;
      return produced;
    } catch (error) {
      if (this.isCareful || !(await this.replay()))
        throw corrupt(input.offset, (error as Error).message, undefined, error);
      this.isCareful = this.hasOutput = true;
      return 0;
    }
  }

  /** Brings a new inflater to where the old one was before its last call, if the body so far can be had again. */
  private async replay(): Promise<boolean> {
    const { input, kept } = this;
    const { file } = input.source;
    if (!kept && !file) return false;
    this.inflater.close();
    this.inflater = createInflater();
    const scratch = Buffer.allocUnsafe(STEP_BYTES);
    let left = this.size;
    for (let at = this.bodyStart; at < input.offset; await takeTurns()) {
      let bytes = kept ? kept.shift() : await file?.readAt(at, Math.min(STEP_BYTES, input.offset - at));
      if (!bytes || (!kept && bytes.length === 0)) return false;
      at += bytes.length;
      for (let isFull = true; bytes.length > 0 || (isFull && left > 0); ) {
        const into = scratch.subarray(0, Math.min(left, STEP_BYTES));
        const { consumed, produced } = await this.inflater.step(bytes, into);
        if (consumed + produced === 0 && bytes.length > 0) return false;
        bytes = bytes.subarray(consumed);
        left -= produced;
        isFull = produced === into.length;
      }
    }
    return left === 0;
  }

  private async checkTrailer(): Promise<void> {
    const trailer = await this.take(8);
    if (trailer.readUInt32LE(0) !== this.crc || trailer.readUInt32LE(4) !== this.size % 2 ** 32) {
      throw corrupt(this.input.offset - 8, 'a gzip member fails its checksum, so some of its lines are wrong');
    }
    this.done = true;
  }

  private async take(count: number): Promise<Buffer> {
    const { input } = this;
    if (!(await input.fill(count))) throw truncated(input.offset + input.available);
    const bytes = input.peek(count);
    input.consume(count);
    return bytes;
  }
}
