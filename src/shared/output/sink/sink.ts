// Puts clustering, compression and buffering in front of a function that sends bytes.

import { takeTurns } from '../../base';
import { createEncoder, type Encoder } from '../../codec';
import { IndexBuilder } from '../../index';
import type { Scope } from '../../simd';
import { BufferedSink, type Send } from './buffered';
import { Clusterer, type Clustering } from './clusterer';
import type { Compression } from './compression';

/** Where bytes go. Calls must not overlap, and the bytes may be reused once `write` resolves. */
export type Sink = Pick<BufferedSink, 'write' | 'flush' | 'end' | 'abandon'>;

export interface SinkSettings {
  cluster?: Clustering;
  encode?: Compression;
  /** From --buffer. */
  pieceBytes?: number;
  lineBuffered: boolean;
}

const PIECE_BYTES = 2 ** 20;

/** Pieces have `usualPieceBytes`, unless --buffer gives their size. */
export function createSink(
  send: Send,
  { cluster, encode, pieceBytes }: SinkSettings,
  { scope, warn }: { scope: Scope; warn(message: string): void },
  usualPieceBytes = PIECE_BYTES,
): Sink {
  let sink: Sink = new BufferedSink(send, pieceBytes ?? usualPieceBytes, pieceBytes !== undefined, scope);
  const keys = encode?.indexKeys;
  // The clusterer warns of its own key.
  const index =
    keys &&
    new IndexBuilder(
      keys,
      keys.filter(({ text }) => text !== cluster?.key.text),
      warn,
    );
  if (encode) sink = through(createEncoder(encode, index, scope), sink);
  return cluster ? through(new Clusterer(cluster, scope, warn), sink) : sink;
}

/** A Clusterer, too, has the methods of an Encoder. */
function through(stage: Encoder, sink: Sink): Sink {
  const pour = async (pieces: Iterable<Buffer | Promise<void>>): Promise<void> => {
    for (const piece of pieces) {
      if (piece instanceof Promise) await piece;
      else if (piece.length > 0) await sink.write(piece);
      await takeTurns();
    }
  };
  return {
    write: (bytes) => pour(stage.write(bytes)),
    flush: () => pour(stage.flush()).then(() => sink.flush()),
    end: () => pour(stage.end()).then(() => sink.end()),
    abandon() {
      stage.close();
      return sink.abandon();
    },
  };
}
