// One gzip member (RFC 1952). The header and trailer are read here, because Node's gunzip drops
// decoded bytes when a checksum fails and says nothing of what follows the last member.
import { deferred } from '../deferred';
import { corrupt, truncated } from '../errors';
import { append } from '../kernels/memory';
import type { Input } from '../source/input';
import type { Member } from './member';

/** Deflate expands a thousandfold at most, so this bounds the output that waits to be read. */
const SLICE_BYTES = 32 * 1024;
const Flag = { headerCrc: 2, extra: 4, name: 8, comment: 16, reserved: 0xe0 };

export class GzipMember implements Member {
  done = false;
  private readonly inflater = deferred('node:zlib').createInflateRaw({ chunkSize: 64 * 1024 });
  private readonly pending: Buffer[] = [];
  private stage: 'header' | 'body' | 'trailer' = 'header';
  private failure?: Error;
  private crc = 0;
  private size = 0;

  constructor(private readonly input: Input) {
    this.inflater.on('data', (piece: Buffer) => this.pending.push(piece));
  }

  get hasOutput(): boolean {
    return this.pending.length > 0;
  }

  async read(into: Buffer): Promise<number> {
    const piece = this.pending.shift();
    if (piece) {
      const part = piece.subarray(0, into.length);
      if (part.length < piece.length) this.pending.unshift(piece.subarray(part.length));
      this.crc = crc32(part, this.crc);
      this.size += part.length;
      return append(part, into, 0);
    }
    if (this.failure) throw this.failure;
    if (this.stage === 'header') await this.skipHeader();
    else if (this.stage === 'body') await this.inflate();
    else await this.checkTrailer();
    return 0;
  }

  close(): void {
    this.inflater.destroy();
  }

  private async skipHeader(): Promise<void> {
    const flags = (await this.take(10))[3];
    if (flags & Flag.reserved) throw corrupt(this.input.offset - 7, 'a reserved bit is set in a gzip header');
    if (flags & Flag.extra) await this.take((await this.take(2)).readUInt16LE());
    for (const text of [Flag.name, Flag.comment]) if (flags & text) while ((await this.take(1))[0] !== 0);
    if (flags & Flag.headerCrc) await this.take(2);
    this.stage = 'body';
  }

  private async inflate(): Promise<void> {
    const { input, inflater } = this;
    if (!(await input.fill(1))) throw truncated(input.offset);
    const slice = input.peek(SLICE_BYTES);
    const before = inflater.bytesWritten;
    const error = await new Promise<Error | null | undefined>((resolve) => {
      inflater.removeAllListeners('error').on('error', resolve).write(slice, resolve);
    });
    while (inflater.read() !== null);
    const consumed = inflater.bytesWritten - before;
    input.consume(consumed);
    if (error) this.failure = corrupt(input.offset, error.message);
    else if (consumed < slice.length) this.stage = 'trailer';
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

/** zlib.crc32 came with Node 20.15. */
function crc32(bytes: Buffer, start: number): number {
  const zlib = deferred('node:zlib');
  if (zlib.crc32) return zlib.crc32(bytes, start);
  let crc = ~start;
  for (const byte of bytes) crc = CRC_TABLE[(crc ^ byte) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});
