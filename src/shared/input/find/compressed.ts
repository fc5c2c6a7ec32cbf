// Tells compressed files from others before any is decoded, by the name or by the first bytes.

import { codecOf, Extension } from '../../codec';
import { NO_BYTES } from '../../simd';
import { peekInto } from '../input';
import { statOf } from './stats';

const APPLE_DOUBLE_MAGIC = '\0\x05\x16\x07';

/** A regular file that is named as a compressed one, or begins as one that we decode. */
export function isCompressedFile(path: string): boolean {
  return Extension.compressed.test(path) ? statOf(path)?.kind === 'file' : codecOf(headOf(path))?.open !== undefined;
}

/** macOS keeps the attributes of NAME in ._NAME on disks and in archives that have no other place for them. */
export function isMacAttributes(name: string, path: string): boolean {
  if (!name.startsWith('._')) return false;
  const head = headOf(path);
  return head.toString('latin1') === APPLE_DOUBLE_MAGIC || (Extension.compressed.test(name) && !codecOf(head)?.open);
}

function headOf(path: string): Buffer {
  return peekInto(path, (file) => file.readAt(0, APPLE_DOUBLE_MAGIC.length)) ?? NO_BYTES;
}

/** Whether a word is spelled like the name of a file that we search. `\.log` is not, since that is a pattern. */
export function looksLikeDataFile(word: string): boolean {
  return (
    /[^\\]\.[\w-]+$/.test(word) &&
    (Extension.compressed.test(word) || /\.(jsonl?|ndjson|log([.-][\d-]+)?|[ct]sv|pgn|vcf|txt)$/i.test(word))
  );
}
