import type { Output } from './output';

const NAMED: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Spells out the characters that would steer a terminal or reorder its text. */
export function escapeControls(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, (char) => {
    const code = char.charCodeAt(0);
    return NAMED[char] ?? (code < 0x100 ? `\\x${code.toString(16).padStart(2, '0')}` : `\\u${code.toString(16)}`);
  });
}

/** The same for the output from `first` on. */
export function escapeControlsFrom(first: number, out: Output): void {
  const text = out.buffer.toString('utf8', first, out.length);
  out.length = first;
  out.text(escapeControls(text));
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
