// Decompression contexts. One cannot be freed, and it keeps its window, so they are used again.
import type { DCtx } from 'zstd-napi/binding';
import { ZjError } from '../errors';
import { zstd } from '../native';
import type { DecodeSettings } from './settings';

/** ZSTD_d_format and ZSTD_d_forceIgnoreChecksum, which the binding's enum lacks. */
const FORMAT_PARAMETER: number = 1000;
const IGNORE_CHECKSUM_PARAMETER: number = 1002;
/** Every job is allowed a window of this size without asking. */
export const SMALL_WINDOW_BYTES = 8 * 2 ** 20;
/** libzstd gives up a buffer once it has been far too large for this many frames in a row. */
const FRAMES_TO_SHRINK = 130;
const TINY_FRAME = Buffer.from('28b52ffd0000010000', 'hex');

const idle: DCtx[] = [];

export function takeContext({ magicless, skipsChecksums, dictionary }: DecodeSettings): DCtx {
  const { DCtx, DParameter } = zstd();
  const context = idle.pop() ?? new DCtx();
  // The decoder checks windows itself, with a better message.
  context.setParameter(DParameter.windowLogMax, 31);
  context.setParameter(FORMAT_PARAMETER, Number(magicless));
  context.setParameter(IGNORE_CHECKSUM_PARAMETER, Number(skipsChecksums));
  try {
    if (dictionary) context.loadDictionary(dictionary);
  } catch {
    throw new ZjError('DICTIONARY', 'the dictionary is damaged or too large; check --dict');
  }
  return context;
}

export function returnContext(context: DCtx, largestWindow: number): void {
  context.reset(zstd().ResetDirective.sessionAndParameters);
  const nowhere = Buffer.alloc(0);
  for (let frame = 0; largestWindow > SMALL_WINDOW_BYTES && frame < FRAMES_TO_SHRINK; frame++) {
    context.decompressStream(nowhere, TINY_FRAME);
  }
  idle.push(context);
}
