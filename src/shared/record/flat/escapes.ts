// The ways in which logs write a byte that would break their lines or fields.

import { isUtf8 } from 'node:buffer';

export interface Escapes {
  /** The byte that begins each escape. */
  lead: number;
  shape: RegExp;
}

/** Only what these writers do escape is decoded, so a search for other text can take that text as it stands. */
export const ESCAPES = {
  /** nginx writes all as \xHH, and Apache some as C does. */
  server: { lead: 0x5c, shape: /\\(?:x(?:[0189a-fA-F][\da-fA-F]|22|5[cC]|7[fF])|["\\bnrtv])/g },
  zeek: { lead: 0x5c, shape: /\\(?:x[\da-f]{2}|\\)/g },
  /** Older logs of CloudFront are encoded twice, so that a space is %2520. */
  percent: { lead: 0x25, shape: /%(?:25)?(?!3\d|[46][1-9a-f]|[57][\da])[\da-f]{2}/gi },
  plus: { lead: 0x2b, shape: /\+/g },
} satisfies Record<string, Escapes>;

const BY_LAST_CHARACTER: Record<string, string> = { b: '\b', n: '\n', r: '\r', t: '\t', v: '\v', '+': ' ' };

/** Any client can send bytes that are no text. If the result would not be UTF-8, those beyond ASCII stay escaped. */
export function withoutEscapes(bytes: Buffer, { shape }: Escapes): Buffer {
  const decode = (highest: string): Buffer => {
    const text = bytes.toString('latin1').replace(shape, (found) => {
      const last = found.slice(-1);
      const char =
        found.length > 2 ? String.fromCharCode(parseInt(found.slice(-2), 16)) : (BY_LAST_CHARACTER[last] ?? last);
      return char > highest ? found : char;
    });
    return Buffer.from(text, 'latin1');
  };
  const text = decode('\xff');
  return isUtf8(text) ? text : decode('\x7f');
}
