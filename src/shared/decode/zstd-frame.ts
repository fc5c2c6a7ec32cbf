import type { DCtx } from 'zstd-napi/binding';
import { ZjError } from '../errors';
import { zstd } from '../native';
import type { Input } from '../source/input';
import { formatSize } from '../wording';
import { corrupt, truncated } from './format';
import { BLOCK_HEADER_BYTES, type FrameHeader, windowMemory } from './frames';
import type { Member } from './member';
import type { DecodeSettings } from './settings';

/**
 * A call into libzstd that throws does not say how much it wrote. So it is given one block, or one header,
 * at a time, and that block is written out before the next goes in: a call that fails had nothing to lose.
 */
export class ZstdFrame implements Member {
  done = false;
  hasOutput = false;
  private wanted: number;
  private readonly start: number;
  private decoded = 0;

  constructor(
    private readonly input: Input,
    private readonly context: DCtx,
    private readonly header: FrameHeader,
    private readonly hasDictionary: boolean,
  ) {
    this.wanted = header.headerBytes;
    this.start = input.offset;
  }

  read(into: Buffer): number | Promise<number> {
    const { input } = this;
    if (this.hasOutput || input.available > 0) return this.step(into);
    return input.fill(1).then((more) => {
      if (!more) throw truncated(input.offset);
      return this.step(into);
    });
  }

  private step(into: Buffer): number {
    const { input } = this;
    let hint: number;
    let produced: number;
    let consumed: number;
    try {
      [hint, produced, consumed] = this.context.decompressStream(into, input.peek(this.hasOutput ? 0 : this.wanted));
    } catch (error) {
      throw this.explain((error as Error).message);
    }
    input.consume(consumed);
    this.decoded += produced;
    this.done = hint === 0;
    this.hasOutput = produced === into.length && !this.done;
    // The hint covers the rest of a block and the header of the next.
    this.wanted = hint > BLOCK_HEADER_BYTES ? hint - BLOCK_HEADER_BYTES : hint;
    return produced;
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
