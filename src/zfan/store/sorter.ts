// Sorts an input's rows by key, keeping their order within each key, in bounded memory and with one open file.
//
// Rows gather in a buffer. A full buffer goes to a spill file as one run: the rows of each key in turn, lightly
// compressed. A key's rows are then its part of each run, and of the buffer.
import { closeSync, openSync, rmSync } from 'node:fs';
import { concerning, readFully, takeTurns, writeNow, ZjError } from '../../shared/base';
import { type Compressor, RunDecoder, zstd } from '../../shared/codec';
import { RowGroups } from '../../shared/output';
import { ByteWriter, type Scope } from '../../shared/simd';

/** The memory for rows: of all the running inputs together, and the least and the most for one. */
const SORT_BYTES = { all: 96 * 2 ** 20, least: 12 * 2 ** 20, most: 64 * 2 ** 20 };
const PIECE_BYTES = 2 ** 20;
const SPILL_LEVEL = -1;
/** Before each frame of a run: its key's number, its size and its decoded size, as 32-bit words. -1 ends a run. */
const FRAME_HEADER_BYTES = 12;

export function sortBytesFor(runningInputs: number, memory: number): number {
  const { all, least, most } = SORT_BYTES;
  return Math.floor(Math.min(most, memory / 4, Math.max(least, all / runningInputs)));
}

export class Sorter {
  readonly groups: RowGroups;
  /** It is made at the first spill. */
  private packer?: Compressor;
  private readonly unpacker = new RunDecoder();
  private readonly rows: ByteWriter;
  private readonly packed: ByteWriter;
  private fd?: number;
  private spilled = 0;
  /** For each run, the header of its next frame, and where that frame lies. */
  private readonly runs: { header: Buffer; position: number }[] = [];

  constructor(
    private readonly spillPath: string,
    private readonly bufferBytes: number,
    memory: number,
    scope: Scope,
  ) {
    this.groups = new RowGroups(bufferBytes, memory, scope);
    this.rows = new ByteWriter(scope);
    this.packed = new ByteWriter(scope);
  }

  async add(entries: Buffer): Promise<void> {
    const { groups } = this;
    if (groups.heldBytes > 0 && groups.heldBytes + entries.length > this.bufferBytes) await this.spill();
    groups.add(entries);
  }

  /** Pieces of whole rows, each valid until the next. Keys must be asked for in order, once each. */
  *rowsOf(number: number): Generator<Buffer> {
    const { rows, packed } = this;
    for (const run of this.runs) {
      while (run.header.readInt32LE(0) === number) {
        const [size, decoded] = [run.header.readInt32LE(4), run.header.readInt32LE(8)];
        packed.reserve(size + FRAME_HEADER_BYTES);
        rows.reserve(decoded);
        const bytes = packed.buffer.subarray(0, size + FRAME_HEADER_BYTES);
        concerning(`cannot read ${this.spillPath}`, () => {
          if (readFully(this.fd as number, bytes, run.position).length < bytes.length)
            throw new ZjError('TRUNCATED', 'it has been cut short; run again');
          rows.length += this.unpacker.decode(bytes.subarray(0, size), rows.buffer.subarray(rows.length));
        });
        bytes.copy(run.header, 0, size);
        run.position += bytes.length;
        if (rows.length >= PIECE_BYTES) yield rows.take();
      }
    }
    yield* this.groups.takeRows(number, rows);
  }

  close(): void {
    this.packer?.close(true);
    this.unpacker.close(false);
    if (this.fd === undefined) return;
    closeSync(this.fd);
    rmSync(this.spillPath, { force: true });
  }

  private async spill(): Promise<void> {
    const { packed } = this;
    const run = { header: Buffer.alloc(0), position: this.spilled + FRAME_HEADER_BYTES };
    const addFrame = (number: number, rows: Buffer): void => {
      const start = packed.length;
      packed.reserve(FRAME_HEADER_BYTES + compressBound(rows.length));
      this.packer ??= zstd().compressor({ compressionLevel: SPILL_LEVEL, checksumFlag: 1 });
      const size = this.packer.compressFrame(
        rows,
        packed.buffer.subarray(start + FRAME_HEADER_BYTES, start + FRAME_HEADER_BYTES + compressBound(rows.length)),
      );
      for (const [index, word] of [number, size, rows.length].entries())
        packed.buffer.writeInt32LE(word, start + 4 * index);
      packed.length += FRAME_HEADER_BYTES + (number < 0 ? 0 : size);
      if (run.header.length === 0) run.header = Buffer.from(packed.buffer.subarray(start, start + FRAME_HEADER_BYTES));
      if (number >= 0 && packed.length < PIECE_BYTES) return;
      this.spilled += packed.length;
      concerning(`cannot write ${this.spillPath}`, () => {
        this.fd ??= openSync(this.spillPath, 'wx+', 0o600);
        writeNow(this.fd, packed.take());
      });
    };
    for (let number = 0; number < this.groups.size; number++) {
      for (const rows of this.groups.takeRows(number, this.rows)) {
        addFrame(number, rows);
        await takeTurns();
      }
    }
    addFrame(-1, Buffer.alloc(0));
    this.runs.push(run);
    this.groups.rewind();
  }
}

/** More than the longest frame that so many bytes can become. */
function compressBound(bytes: number): number {
  return bytes + (bytes >>> 7) + 512;
}
