// Begins each zstd frame of an input in turn, once its header has been checked and its window is allowed.

import { corrupt } from '../../base';
import type { LookAhead } from '../look-ahead';
import { type DecodeHooks, type DecodeSettings, type MemberReader, truncated } from '../member';
import type { Decompressor } from './contract';
import { openDecompressor } from './engine';
import { extraMemory, type Header, MAX_HEADER_BYTES, parseHeader, ZSTD_MAGIC } from './frames';
import { objection, ZstdFrame } from './member';

export function zstdReader(input: LookAhead, settings: DecodeSettings, hooks: DecodeHooks): MemberReader {
  let decompressor: Decompressor | undefined;
  let reserved = 0;
  return {
    async next() {
      const header = await readFrameHeader(input, settings.magicless);
      if (header.type === 'skippable') {
        if (!(await input.skip(header.totalBytes))) throw truncated(input.offset);
        return undefined;
      }
      const problem = objection(header, settings);
      if (problem) throw problem;
      if (extraMemory(header) > reserved) await hooks.reserve(extraMemory(header));
      reserved = Math.max(reserved, extraMemory(header));
      decompressor ??= openDecompressor(settings.dictionary);
      return new ZstdFrame(input, decompressor, header, settings);
    },
    close: (isBetweenMembers) => decompressor?.close(isBetweenMembers, reserved > 0),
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
