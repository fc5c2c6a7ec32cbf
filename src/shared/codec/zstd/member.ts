import { corrupt, formatSize, freeAddressSpace, ZjError } from '../../base';
import { NO_BYTES } from '../../simd';
import type { LookAhead } from '../look-ahead';
import { type DecodeSettings, type Member, truncated } from '../member';
import type { Moved } from '../zlib-stream';
import type { Decompressor } from './contract';
import {
  BLOCK_HEADER_BYTES,
  blockBytes,
  CHECKSUM_BYTES,
  CHECKSUM_FLAG,
  DESCRIPTOR_AT,
  dictionaryIdOf,
  type FrameHeader,
  windowMemory,
  ZSTD_MAGIC,
} from './frames';

const MAGIC = Buffer.from(ZSTD_MAGIC, 'latin1');

/**
 * A call into libzstd that throws does not say how much it wrote. So each call is given one block at most,
 * and that block is written out before the next goes in: a call that fails had nothing to lose. That costs 4%.
 *
 * The engine is shown a standard frame: a missing magic number is put back, and a checksum that is to be skipped is
 * taken out. The frame's end is known from its block headers.
 */
export class ZstdFrame implements Member {
  done = false;
  hasOutput = true;
  /** What the engine has not yet taken of the header that it is shown. */
  private opening: Uint8Array;
  /** The bytes up to the end of the current part of the frame: a block or its checksum. */
  private left = 0;
  private part: 'block' | 'last block' | 'checksum' = 'block';
  private readonly start: number;
  private decoded = 0;

  constructor(
    private readonly input: LookAhead,
    private readonly decompressor: Decompressor,
    private readonly header: FrameHeader,
    private readonly settings: DecodeSettings,
  ) {
    this.start = input.offset;
    this.opening = Buffer.concat([settings.magicless ? MAGIC : NO_BYTES, input.peek(header.headerBytes)]);
    if (settings.skipsChecksums) this.opening[DESCRIPTOR_AT] &= ~CHECKSUM_FLAG;
    input.consume(header.headerBytes);
  }

  read(into: Buffer): number | Promise<number> {
    const { input } = this;
    if (!this.hasOutput) {
      const needed = this.left > 0 || this.part !== 'block' ? 1 : BLOCK_HEADER_BYTES;
      if (input.available < needed) return this.waitFor(needed);
      if (this.left === 0) this.beginPart();
    }
    const offered = this.hasOutput ? this.opening : input.peek(this.left);
    if (this.part === 'checksum' && this.settings.skipsChecksums)
      return this.account({ consumed: offered.length, produced: 0 }, into);
    try {
      const moved = this.decompressor.step(offered, into);
      return moved instanceof Promise
        ? moved.then((later) => this.account(later, into), this.fail)
        : this.account(moved, into);
    } catch (error) {
      return this.fail(error);
    }
  }

  private async waitFor(count: number): Promise<number> {
    const { input } = this;
    if (!(await input.fill(count))) throw truncated(input.offset + input.available);
    return 0;
  }

  private beginPart(): void {
    if (this.part === 'last block') {
      this.part = 'checksum';
      this.left = CHECKSUM_BYTES;
      return;
    }
    const word = this.input.peek().readUIntLE(0, BLOCK_HEADER_BYTES);
    this.left = blockBytes(word);
    if (word & 1) this.part = 'last block';
  }

  private account({ consumed, produced }: Moved, into: Buffer): number {
    if (this.hasOutput) this.opening = this.opening.subarray(consumed);
    else if (consumed + produced === 0) throw new Error('the decoder takes no more');
    else {
      this.input.consume(consumed);
      this.left -= consumed;
    }
    this.decoded += produced;
    this.hasOutput = produced === into.length || this.opening.length > 0;
    this.done = !this.hasOutput && this.left === 0 && this.part === (this.header.checksum ? 'checksum' : 'last block');
    return produced;
  }

  private readonly fail = (error: unknown): never => {
    throw this.explain(error as Error);
  };

  /** zstd-napi's errors have no code, so the part of the frame that failed tells what went wrong. */
  private explain(error: Error): ZjError {
    const { header, input } = this;
    // The header has passed our own checks. All that libzstd does with it beyond them is to allocate the window.
    if (this.opening.length > 0) {
      return new ZjError(
        'WINDOW_TOO_LARGE',
        `no memory for its ${formatSize(windowMemory(header))} window; raise the memory limit (ulimit -v)`,
        error,
      );
    }
    const isChecksum = this.part === 'checksum';
    const problem = isChecksum
      ? `the frame from byte ${this.start} fails its checksum, so some of its lines are wrong`
      : error.message;
    // A raw dictionary has no ID, so lacking it, or having the wrong one, looks like damage.
    const mayBeDictionary =
      header.dictionaryId === 0 && (this.settings.dictionary !== undefined || (this.decoded === 0 && !isChecksum));
    return corrupt(
      input.offset,
      problem,
      mayBeDictionary
        ? 'fetch the file again, or check --dict if it is a patch or needs a raw dictionary (ID 0)'
        : undefined,
      error,
    );
  }
}

/** Why these settings cannot decode a frame, if they cannot. */
export function objection(
  header: FrameHeader,
  { windowLogMax, memory, dictionary }: DecodeSettings,
): ZjError | undefined {
  const tooLarge = (limit: string): ZjError =>
    new ZjError('WINDOW_TOO_LARGE', `needs a ${formatSize(header.windowBytes)} window, over ${limit}`);
  if (header.windowBytes > 2 ** 31)
    return tooLarge('the 2 GiB that zstd allows; the header is probably corrupt, so fetch the file again');
  if (header.windowBytes > 2 ** windowLogMax) {
    return tooLarge(
      `the limit of 2^${windowLogMax}; pass --window-log-max ${Math.ceil(Math.log2(header.windowBytes))}`,
    );
  }
  if (windowMemory(header) > memory) {
    const remedy = freeAddressSpace() < 2 * windowMemory(header) ? 'the limit of ulimit -v' : '--memory';
    return tooLarge(`the memory budget of ${formatSize(memory)}; raise ${remedy}`);
  }
  if (header.dictionaryId === 0) return undefined;
  const given = dictionary && dictionaryIdOf(dictionary);
  if (given === header.dictionaryId) return undefined;
  const remedy = given === undefined ? '; pass it with --dict' : `, but --dict has ID ${given}; pass the right one`;
  return new ZjError('DICTIONARY', `needs the dictionary with ID ${header.dictionaryId}${remedy}`);
}
