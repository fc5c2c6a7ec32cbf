// Sorts an input's rows by key, keeping their order within each key, in bounded memory and with one open file.
//
// Rows gather in a buffer, each linked to the next of its key. A full buffer goes to a spill file as one run: the
// rows of each key in turn, lightly compressed. A key's rows are then its part of each run, and of the buffer.
import { closeSync, openSync, rmSync } from 'node:fs';
import { concerning, readFully, takeTurns, writeNow } from '../../shared/base';
import { type Compressor, compressBound, RunDecoder, zstd } from '../../shared/codec';
import { eachEntry, HEADER_BYTES, KeyTable, readWord, WORD_BYTES, writeWord } from '../../shared/output';
import { append, ByteWriter, type Scope } from '../../shared/simd';
import { inFolder } from './disk';

/** The memory for rows: of all the running inputs together, and the least and the most for one. */
const SORT_BYTES = { all: 96 * 2 ** 20, least: 12 * 2 ** 20, most: 64 * 2 ** 20 };
const PIECE_BYTES = 2 ** 20;
const SPILL_LEVEL = -1;
/** Before each frame of a run: its key's number, its size and its decoded size. A run ends with the number -1. */
const FRAME_HEADER_BYTES = 3 * WORD_BYTES;
/** What the table keeps for a key: one more than the offsets of its first and last entry in the buffer, and its size. */
const [FIRST, LAST, BYTES, WIDTH] = [0, 1, 2, 3];

export function sortBytesFor(runningInputs: number, memory: number): number {
  const { all, least, most } = SORT_BYTES;
  return Math.floor(Math.min(most, memory / 4, Math.max(least, all / runningInputs)));
}

export class Sorter {
  readonly table: KeyTable;
  /** It is made at the first spill. */
  private packer?: Compressor;
  private readonly unpacker = new RunDecoder();
  private buffer: Buffer;
  private length = 0;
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
    private readonly scope: Scope,
  ) {
    this.buffer = scope.allocate(bufferBytes);
    this.table = new KeyTable(WIDTH, memory);
    this.rows = new ByteWriter(scope);
    this.packed = new ByteWriter(scope);
  }

  async add(entries: Buffer): Promise<void> {
    if (this.length > 0 && this.length + entries.length > this.bufferBytes) await this.spill();
    if (entries.length > this.buffer.length) this.buffer = this.scope.enlarge(this.buffer, 0, entries.length);
    const { table, buffer } = this;
    const base = this.length;
    this.length = append(entries, buffer, base);
    eachEntry(entries, (start, keyStart, end) => {
      const own = table.numberOf(entries, keyStart, end) * WIDTH;
      const { numbers } = table;
      const link = base + start + 1;
      // The key is in the table now, so the word that held its length is reused for the link to its next row.
      writeWord(buffer, base + start + WORD_BYTES, 0);
      if (numbers[own + FIRST] === 0) numbers[own + FIRST] = link;
      else writeWord(buffer, numbers[own + LAST] - 1 + WORD_BYTES, link);
      numbers[own + LAST] = link;
      numbers[own + BYTES] += keyStart - start - HEADER_BYTES;
    });
  }

  bytesOf(number: number): number {
    return this.table.numbers[number * WIDTH + BYTES];
  }

  /** Pieces of whole rows, each valid until the next. Keys must be asked for in order, once each. */
  *rowsOf(number: number): Generator<Buffer> {
    const { rows, packed } = this;
    for (const run of this.runs) {
      while (readWord(run.header, 0) === number) {
        const [size, decoded] = [readWord(run.header, WORD_BYTES), readWord(run.header, 2 * WORD_BYTES)];
        packed.reserve(size + FRAME_HEADER_BYTES);
        rows.reserve(decoded);
        const bytes = packed.buffer.subarray(0, size + FRAME_HEADER_BYTES);
        concerning(`cannot read ${this.spillPath}`, () => {
          if (readFully(this.fd as number, bytes, run.position).length < bytes.length)
            throw new Error('it has been cut short; run again');
          rows.length += this.unpacker.decode(bytes.subarray(0, size), rows.buffer.subarray(rows.length));
        });
        bytes.copy(run.header, 0, size);
        run.position += bytes.length;
        if (rows.length >= PIECE_BYTES) yield rows.take();
      }
    }
    yield* this.bufferedRowsOf(number);
  }

  close(): void {
    this.packer?.close();
    this.unpacker.close(false);
    if (this.fd === undefined) return;
    closeSync(this.fd);
    rmSync(this.spillPath, { force: true });
  }

  private *bufferedRowsOf(number: number): Generator<Buffer> {
    const { rows, buffer } = this;
    const { numbers } = this.table;
    for (let link = numbers[number * WIDTH + FIRST]; link > 0; link = readWord(buffer, link - 1 + WORD_BYTES)) {
      const start = link - 1 + HEADER_BYTES;
      rows.bytes(buffer, start, start + readWord(buffer, link - 1));
      if (rows.length >= PIECE_BYTES) yield rows.take();
    }
    numbers[number * WIDTH + FIRST] = 0;
    if (rows.length > 0) yield rows.take();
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
        writeWord(packed.buffer, start + index * WORD_BYTES, word);
      packed.length += FRAME_HEADER_BYTES + (number < 0 ? 0 : size);
      if (run.header.length === 0) run.header = Buffer.from(packed.buffer.subarray(start, start + FRAME_HEADER_BYTES));
      if (number >= 0 && packed.length < PIECE_BYTES) return;
      this.spilled += packed.length;
      concerning(`cannot write ${this.spillPath}`, () => {
        this.fd ??= inFolder(this.spillPath, () => openSync(this.spillPath, 'wx+'));
        writeNow(this.fd, packed.take());
      });
    };
    for (let number = 0; number < this.table.size; number++) {
      for (const rows of this.bufferedRowsOf(number)) {
        addFrame(number, rows);
        await takeTurns();
      }
    }
    addFrame(-1, Buffer.alloc(0));
    this.runs.push(run);
    this.length = 0;
  }
}
