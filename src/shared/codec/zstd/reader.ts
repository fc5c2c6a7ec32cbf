// Begins each zstd frame of an input in turn, once its header has been checked and its window is allowed.

import { corrupt, truncated } from '../../base';
import type { LookAhead } from '../look-ahead';
import type { DecodeHooks, DecodeSettings, MemberReader } from '../member';
import type { Decompressor } from './contract';
import { openDecompressor } from './engine';
import { type Header, MAX_HEADER_BYTES, parseHeader, SMALL_WINDOW_BYTES, windowMemory, ZSTD_MAGIC } from './frames';
import { objection, ZstdFrame } from './member';

export function zstdReader(input: LookAhead, settings: DecodeSettings, hooks: DecodeHooks): MemberReader {
  let decompressor: Decompressor | undefined;
  let largestWindow = 0;
  return {
    async next() {
      const header = await readFrameHeader(input, settings.magicless);
      if (header.type === 'skippable') {
        if (!(await input.skip(header.totalBytes))) throw truncated(input.offset);
        return undefined;
      }
      const problem = objection(header, settings);
      if (problem) throw problem;
      if (windowMemory(header) > largestWindow) await hooks.reserve(windowMemory(header));
      largestWindow = Math.max(largestWindow, windowMemory(header));
      decompressor ??= openDecompressor(settings.dictionary);
      return new ZstdFrame(input, decompressor, header, settings);
    },
    close: (isBetweenMembers) => decompressor?.close(isBetweenMembers, largestWindow > SMALL_WINDOW_BYTES),
  };
}

async function readFrameHeader(input: LookAhead, magicless: boolean): Promise<Header> {
  if (magicless && input.peek(4).toString('latin1') === ZSTD_MAGIC)
    throw corrupt(input.offset, 'this frame has a magic number', 'leave out --magicless');
  while (true) {
    const header = parseHeader(input.peek(MAX_HEADER_BYTES), magicless, input.offset);
    if (typeof header === 'object') return header;
    if (!(await input.fill(input.available + 1))) throw truncated(input.offset + input.available);
  }
}
