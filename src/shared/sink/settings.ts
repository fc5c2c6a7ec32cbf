import { createEncoder } from '../encode/encoder';
import { type EncodeSettings, encodeSettings } from '../encode/settings';
import type { Scope } from '../kernels/memory';
import type { Values } from '../options/option';
import type { outputOptions } from '../options/output';
import { BufferedSink } from './buffered';
import { compressing } from './compressing';
import type { Send, Sink } from './sink';

export interface SinkSettings {
  encode?: EncodeSettings;
  /** From --buffer. */
  pieceBytes?: number;
  lineBuffered: boolean;
}

/** A piece that another thread writes must be large to be worth waking it. */
const PIECE_BYTES = { here: 2 ** 20, elsewhere: 8 * 2 ** 20 };

export function sinkSettings(
  values: Values<typeof outputOptions>,
  toTerminal: boolean,
  warn: (message: string) => void,
): SinkSettings {
  return {
    encode: encodeSettings(values, warn),
    pieceBytes: values.buffer,
    lineBuffered: values.lineBuffered ?? toTerminal,
  };
}

/** Compression and buffering in front of `send`. */
export function createSink(
  send: Send,
  { encode, pieceBytes }: SinkSettings,
  scope: Scope,
  sent: keyof typeof PIECE_BYTES = 'here',
): Sink & Pick<BufferedSink, 'abandon'> {
  const buffered = new BufferedSink(send, pieceBytes ?? PIECE_BYTES[sent], pieceBytes !== undefined, scope);
  if (!encode) return buffered;
  return { ...compressing(createEncoder(encode, scope), buffered), abandon: () => buffered.abandon() };
}
