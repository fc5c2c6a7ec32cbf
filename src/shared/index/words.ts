// Lists the words of a frame. A word is a run of ASCII letters, digits, `_` and bytes over 127, with its ASCII letters
// in lower case. No Unicode table has a say, so what is stored means the same to every version of Node.
//
// Two things make a query's word differ from the text's, and both are listed too. A JSON string is matched after its
// escapes are undone, so the words of the unescaped text count. And -w takes a curly quote for the end of a word, so
// each ASCII run inside a word counts as a word. assembly/words.ts lists the same words, in another order.
import { JSON_ESCAPE } from '../record';
import { kernelsFor, type Scope, zeroed } from '../simd';
import { FrameFlag } from './format';

export interface Words {
  /** A word on each line. Most repeats are left out. */
  list: Buffer;
  flags: number;
}

/** These take text with one character for each byte, in lower case. */
export const INDEX_WORD = /[\w\x80-\xff]+/g;
export const ASCII_RUN = /\w+/g;

/** The Kelvin sign and the long s, which the stored flag `foldedStrays` is about. */
const FOLDED_STRAYS = ['\u212a', '\u017f'];
const MAX_CACHE_SLOTS = 2 ** 15;
/** The kernel's cache has 16 bytes for each short word, 4 more for long ones, and its masks. */
const cacheBytes = (slots: number): number => 20 * slots + 512;

/** `text` ends in a newline. The list is valid until the scope is released. */
export function listWords(text: Buffer, scope: Scope): Words {
  const words = kernelWords(text, scope) ?? plainWords(text);
  const hasStrays = FOLDED_STRAYS.some((char) => words.list.includes(char));
  return { ...words, flags: words.flags | (hasStrays ? FrameFlag.foldedStrays : 0) };
}

export function lowerAscii(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

function kernelWords(text: Buffer, scope: Scope): Words | undefined {
  const simd = kernelsFor(text);
  if (!simd) return undefined;
  const unescaped = scope.allocate(text.length);
  if (!kernelsFor(unescaped)) return undefined;
  const [start, escapesStart] = [text.byteOffset, unescaped.byteOffset];
  const escapesEnd = simd.unescapeWords(start, start + text.length, escapesStart);
  // A word and its ASCII runs take at most twice its room.
  const list = scope.allocate(2 * (text.length + escapesEnd - escapesStart));
  const slots = Math.min(MAX_CACHE_SLOTS, 2 ** Math.ceil(Math.log2(text.length / 16 + 16)));
  const cache = zeroed(scope.allocate(cacheBytes(slots)));
  if (!kernelsFor(list) || !kernelsFor(cache)) return undefined;
  const middle = simd.listWords(start, start + text.length, cache.byteOffset, slots, list.byteOffset);
  const end = simd.listWords(escapesStart, escapesEnd, cache.byteOffset, slots, middle);
  return { list: list.subarray(0, end - list.byteOffset), flags: simd.takeExponents() ? FrameFlag.exponents : 0 };
}

function plainWords(text: Buffer): Words {
  const raw = text.toString('latin1');
  const unescaped = raw.replace(JSON_ESCAPE, (found) => Buffer.from(JSON.parse(`"${found}"`)).toString('latin1'));
  const recent = new Set<string>();
  const parts: Buffer[] = [];
  let flags = 0;
  const flush = (): void => {
    const words = lowerAscii([...recent, ''].join('\n'));
    if (/^\d+e\d*$/m.test(words)) flags = FrameFlag.exponents;
    parts.push(Buffer.from(words, 'latin1'));
    recent.clear();
  };
  for (const version of new Set([raw, unescaped])) {
    for (const shape of /[\x80-\xff]/.test(version) ? [INDEX_WORD, ASCII_RUN] : [INDEX_WORD]) {
      for (const [word] of version.matchAll(shape)) if (recent.add(word).size === 2 ** 20) flush();
    }
  }
  flush();
  return { list: Buffer.concat(parts), flags };
}
