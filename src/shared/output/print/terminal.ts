import { escapeControls, escapeJsonControls } from '../../base';
import type { ByteWriter } from '../../simd';

/** Spells out the control characters in the output from `first` on. */
export function escapeControlsFrom(first: number, out: ByteWriter, isJson = false): void {
  const text = out.buffer.toString('utf8', first, out.length);
  out.length = first;
  out.text(isJson ? escapeJsonControls(text) : escapeControls(text));
}

/** GNU grep's colours. */
export const Color = { match: '01;31', name: '35', number: '32', separator: '36' } as const;
export const COLOR_OFF = '\x1b[m\x1b[K';

export function colorOn(color: string): string {
  return `\x1b[${color}m\x1b[K`;
}

export function paint(text: string, color: string, enabled: boolean): string {
  return enabled ? `${colorOn(color)}${text}${COLOR_OFF}` : text;
}
