// Tells the kinds of line in PGN apart. Any line may begin with a byte order mark, since people join files with cat.

import { CLOSE_ARRAY, OPEN_ARRAY, QUOTE, SEMICOLON, skipSpace } from '../json/tokens';
import { byteSet, skipByteOrderMark } from './record';

/** The bytes of a tag's name: those that the standard allows, and also a dot and any byte beyond ASCII. */
export const IS_IN_NAME = byteSet(/[\w+#=:.\x80-\xff-]/);
const PERCENT = 0x25;
/** Matches the end of a file with no last newline, where the first tag of another file follows. */
const SEAM = /(?:1-0|0-1|1\/2-1\/2|\*)[ \t\r]*(?=(?:\xef\xbb\xbf)?\[\w+ +")|[^ \t{](?=(?:\xef\xbb\xbf)?\[Event ")/;

/** A remark is a comment, or a tag that is ill-formed. A seam has the last moves of one game and a tag of the next. */
export function kindOfLine(block: Buffer, start: number, end: number): 'tag' | 'blank' | 'remark' | 'moves' | 'seam' {
  const first = skipByteOrderMark(block, start);
  if (isTag(block, first)) return 'tag';
  let last = end - 1;
  while (last >= first && block[last] <= 0x20) last--;
  if (last < first) return 'blank';
  if (block[first] === PERCENT || block[first] === SEMICOLON) return 'remark';
  if (block[last] !== CLOSE_ARRAY || block[last - 1] !== QUOTE) return 'moves';
  return seamIn(block, start, end) < 0 ? 'remark' : 'seam';
}

/** Returns the offset at which the next game begins inside a line, or -1. */
export function seamIn(block: Buffer, start: number, end: number): number {
  const match = SEAM.exec(block.toString('latin1', start, end));
  return match ? start + match.index + match[0].length : -1;
}

/** Whether the text at `at` begins like a tag: `[Name "`. */
export function isTag(block: Buffer, at: number): boolean {
  if (block[at] !== OPEN_ARRAY || !IS_IN_NAME[block[at + 1]]) return false;
  return block[skipSpace(block, nameEnd(block, at))] === QUOTE;
}

export function tagName(block: Buffer, start: number, encoding: BufferEncoding): string {
  const at = skipByteOrderMark(block, start);
  return block.toString(encoding, at + 1, nameEnd(block, at));
}

function nameEnd(block: Buffer, start: number): number {
  let at = start + 1;
  while (IS_IN_NAME[block[at]]) at++;
  return at;
}
