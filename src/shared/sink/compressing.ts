import type { Encoder, Pieces } from '../encode/encoder';
import { takeTurns } from '../turns';
import type { Sink } from './sink';

export function compressing(encoder: Encoder, sink: Sink): Sink {
  const pour = async (pieces: Pieces): Promise<void> => {
    for (const piece of pieces) {
      if (piece instanceof Promise) await piece;
      else if (piece.length > 0) await sink.write(piece);
      await takeTurns();
    }
  };
  return {
    write: (bytes) => pour(encoder.write(bytes)),
    flush: () => pour(encoder.flush()).then(() => sink.flush()),
    end: () => pour(encoder.end()).then(() => sink.end()),
  };
}
