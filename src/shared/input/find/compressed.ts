// Tells compressed files from others before any is decoded, by the name or by the first bytes.

import { codecOf, Extension, HEAD_BYTES, isReadable } from '../../codec';
import { NO_BYTES } from '../../simd';
import { peekInto } from '../input';

const APPLE_DOUBLE_MAGIC = '\0\x05\x16\x07';

/** Whether a file is named as one in a compressed format that we read, or begins as one in a well-known such format. */
export function isCompressedFile(path: string): boolean {
  if (Extension.readable.test(path)) return true;
  const codec = codecOf(headOf(path));
  return isReadable(codec) && codec?.isWellKnown === true && !Extension.packed.test(path);
}

/** macOS keeps the attributes of NAME in ._NAME on disks and in archives that have no other place for them. */
export function isMacAttributes(name: string, path: string): boolean {
  if (!name.startsWith('._')) return false;
  const head = headOf(path);
  return head.toString('latin1').startsWith(APPLE_DOUBLE_MAGIC) || (Extension.compressed.test(name) && !codecOf(head));
}

function headOf(path: string): Buffer {
  return peekInto(path, (file) => file.readAt(0, HEAD_BYTES)) ?? NO_BYTES;
}

/** Whether a word is spelled like the name of a file that we search. `\.log` is not, since that is a pattern. */
export function looksLikeDataFile(word: string): boolean {
  return (
    /[^\\]\.[\w-]+$/.test(word) &&
    (Extension.compressed.test(word) || /\.(jsonl?|ndjson|log([.-][\d-]+)?|[ct]sv|pgn|vcf|txt)$/i.test(word))
  );
}
