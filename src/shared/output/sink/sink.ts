// Puts compression and buffering in front of a function that sends bytes.

import { takeTurns } from '../../base';
import { createEncoder } from '../../codec';
import { IndexBuilder } from '../../index';
import type { Scope } from '../../simd';
import { BufferedSink, type Send } from './buffered';
import type { Compression } from './compression';

/** Where bytes go. Calls must not overlap, and the bytes may be reused once `write` resolves. */
export type Sink = Pick<BufferedSink, 'write' | 'flush' | 'end' | 'abandon'>;

export interface SinkSettings {
  encode?: Compression;
  /** From --buffer. */
  pieceBytes?: number;
  lineBuffered: boolean;
}

/** The size of a piece, by where `send` writes it. A piece must be large to be worth waking another thread. */
const PIECE_BYTES = { here: 2 ** 20, elsewhere: 8 * 2 ** 20 };

export function createSink(
  send: Send,
  { encode, pieceBytes }: SinkSettings,
  scope: Scope,
  sent: keyof typeof PIECE_BYTES = 'here',
): Sink {
  const buffered = new BufferedSink(send, pieceBytes ?? PIECE_BYTES[sent], pieceBytes !== undefined, scope);
  if (!encode) return buffered;
  const encoder = createEncoder(encode, encode.indexKeys && new IndexBuilder(encode.indexKeys), scope);
  const pour = async (pieces: Iterable<Buffer | Promise<void>>): Promise<void> => {
    for (const piece of pieces) {
      if (piece instanceof Promise) await piece;
      else if (piece.length > 0) await buffered.write(piece);
      await takeTurns();
    }
  };
  return {
    write: (bytes) => pour(encoder.write(bytes)),
    flush: () => pour(encoder.flush()).then(() => buffered.flush()),
    end: () => pour(encoder.end()).then(() => buffered.end()),
    abandon() {
      encoder.close();
      return buffered.abandon();
    },
  };
}
