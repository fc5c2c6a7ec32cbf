import type { Decoder } from './decoder';

/** The last frame's content, where each frame has the content of the one before as its dictionary. */
export async function* lastOfChain(
  decoder: Decoder,
  buffer: Buffer,
  onDecoded: (bytes: number) => Promise<void>,
): AsyncGenerator<Buffer> {
  let last: Buffer[] = [];
  let current: Buffer[] = [];
  try {
    for (let count = await decoder.read(buffer); count !== undefined; count = await decoder.read(buffer)) {
      current.push(Buffer.from(buffer.subarray(0, count)));
      await onDecoded(current.reduce((sum, piece) => sum + piece.length, 0));
      if (!decoder.isBetweenMembers) continue;
      last = current;
      current = [];
      decoder.useDictionary(Buffer.concat(last));
    }
  } catch (error) {
    yield* current;
    throw error;
  }
  yield* last;
}
