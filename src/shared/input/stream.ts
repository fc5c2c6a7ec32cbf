import type { Readable } from 'node:stream';
import { deferred, hasLostBytes, usageError } from '../base';
import type { Source } from '../codec';

/** Closing the source destroys the stream. */
export function streamSource(stream: Readable): Source {
  const pieces: AsyncIterator<unknown> = stream[Symbol.asyncIterator]();
  const close = (): void => void stream.destroy();
  let rest: Uint8Array = new Uint8Array(0);
  // The next read throws the stream's error. Until then, this listener keeps it from counting as unhandled.
  stream.on('error', () => {});
  return {
    live: true,
    async read(into) {
      while (rest.length === 0) {
        const { done, value } = await pieces.next();
        if (done) return 0;
        rest = bytesOf(value, stream.readableEncoding);
      }
      const count = Math.min(rest.length, into.length);
      into.set(rest.subarray(0, count));
      rest = rest.subarray(count);
      return count;
    },
    interrupt: close,
    close,
  };
}

/** Reads a pipe through the event loop, so that no thread blocks on it. */
export function pipeSource(fd: number): Source {
  return streamSource(new (deferred('node:net').Socket)({ fd, readable: true, writable: false }));
}

function bytesOf(piece: unknown, encoding: BufferEncoding | null): Uint8Array {
  if (piece instanceof Uint8Array) return piece;
  if (typeof piece !== 'string') throw usageError('the stream is in object mode; give one of bytes');
  if (encoding && (encoding !== 'utf8' || hasLostBytes(piece)))
    throw usageError(`the stream decodes its bytes as ${encoding}, which loses some; give it no encoding`);
  return Buffer.from(piece);
}
