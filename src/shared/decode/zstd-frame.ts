import type { DCtx } from 'zstd-napi/binding';
import { corrupt, truncated, ZjError } from '../errors';
import { zstd } from '../native';
import type { Input } from '../source/input';
import { formatSize } from '../wording';
import { BLOCK_HEADER_BYTES, blockBytes, CHECKSUM_BYTES, type FrameHeader, windowMemory } from '../zstd/frames';
import type { Member } from './member';
import type { DecodeSettings } from './settings';

/**
 * A call into libzstd that throws does not say how much it wrote. So each call is given one block at most,
 * and that block is written out before the next goes in: a call that fails had nothing to lose.
 */
export class ZstdFrame implements Member {
  done = false;
  hasOutput = false;
  /** The bytes up to the end of the current part of the frame: its header, a block or its checksum. */
  private left: number;
  private sawLastBlock = false;
  private readonly start: number;
  private decoded = 0;
  private failure?: ZjError;

  constructor(
    private readonly input: Input,
    private readonly context: DCtx,
    private readonly header: FrameHeader,
    private readonly hasDictionary: boolean,
  ) {
    this.left = header.headerBytes;
    this.start = input.offset;
  }

  read(into: Buffer): number | Promise<number> {
    const { input } = this;
    const needed = this.hasOutput ? 0 : this.left > 0 || this.sawLastBlock ? 1 : BLOCK_HEADER_BYTES;
    if (input.available >= needed) return this.decodeAvailable(into);
    return input.fill(needed).then((filled) => {
      if (!filled) throw truncated(input.offset + input.available);
      return this.decodeAvailable(into);
    });
  }

  /** This loop runs once per block, so it makes plain views of the two buffers and little else. */
  private decodeAvailable(into: Buffer): number {
    if (this.failure) throw this.failure;
    const bytes = this.input.peek();
    const { buffer: source, byteOffset: sourceStart, length: available } = bytes;
    const { buffer: target, byteOffset: targetStart, length: room } = into;
    let at = 0;
    let filled = 0;
    let message: string | undefined;
    try {
      do {
        if (this.left === 0 && !this.hasOutput) {
          if (!this.sawLastBlock && at + BLOCK_HEADER_BYTES > available) break;
          const word = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
          this.left = this.sawLastBlock ? CHECKSUM_BYTES : blockBytes(word);
          this.sawLastBlock ||= (word & 1) === 1;
        }
        const offered = this.hasOutput ? 0 : Math.min(this.left, available - at);
        const result = this.context.decompressStream(
          new Uint8Array(target, targetStart + filled, room - filled),
          new Uint8Array(source, sourceStart + at, offered),
        );
        filled += result[1];
        at += result[2];
        this.left -= result[2];
        this.done = result[0] === 0;
        this.hasOutput = filled === room && !this.done;
      } while (!this.done && filled < room && at < available);
    } catch (error) {
      message = (error as Error).message;
    }
    this.input.consume(at);
    this.decoded += filled;
    if (message !== undefined) this.failure = this.explain(message);
    this.hasOutput ||= message !== undefined;
    return filled;
  }

  private explain(message: string): ZjError {
    const { header, input } = this;
    if (/allocation/i.test(message)) {
      return new ZjError(
        'WINDOW_TOO_LARGE',
        `no memory for its ${formatSize(windowMemory(header))} window; raise the memory limit (ulimit -v)`,
      );
    }
    const isChecksum = /checksum/i.test(message);
    const cause = isChecksum
      ? `the frame from byte ${this.start} fails its checksum, so some of its lines are wrong`
      : message.toLowerCase();
    // A raw dictionary has no ID, so lacking it, or having the wrong one, looks like damage.
    const mayBeDictionary = header.dictionaryId === 0 && (this.hasDictionary || (this.decoded === 0 && !isChecksum));
    return corrupt(
      input.offset,
      cause,
      mayBeDictionary
        ? 'fetch the file again, or check --dict if it is a patch or needs a raw dictionary (ID 0)'
        : undefined,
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
  if (windowMemory(header) > memory) return tooLarge(`the memory budget of ${formatSize(memory)}; raise --memory`);
  if (header.dictionaryId === 0) return undefined;
  const given = dictionary && zstd().getDictIDFromDict(dictionary);
  if (given === header.dictionaryId) return undefined;
  const remedy = given === undefined ? '; pass it with --dict' : `, but --dict has ID ${given}; pass the right one`;
  return new ZjError('DICTIONARY', `needs the dictionary with ID ${header.dictionaryId}${remedy}`);
}
