// The comments of a table that declares its columns in one: Zeek's logs, the W3C log format and VCF.
// Among the rows, only the comments that these formats define are comments. Any other line that begins with # is a row.

import { LF } from '../../simd';

export const HASH = 0x23;

const COMMENT_PATTERNS = [
  /^#(?:separator|set_separator|empty_field|unset_field|path|open|close|fields|types)[\t ,;|]/,
  /^# ?(?:version|software|date|start-date|end-date|remark|log-type|time format|fields|columns):/i,
  /^#(?:#[\w.:-]+=|CHROM\t)/,
];
/** Matches what stands before the names. */
const DECLARATION_PREFIX = /^#fields(?:[\t ]|([,;|])(?=.*\1))|^# ?(?:[Ff]ields|[Cc]olumns):[\t ]*|^(?=#CHROM\t)/;
const KEYWORD_BYTES = 80;

export function isComment(block: Buffer, start: number): boolean {
  const opening = block[start] === HASH && block.toString('latin1', start, start + KEYWORD_BYTES);
  return opening !== false && COMMENT_PATTERNS.some((shape) => shape.test(opening));
}

/** The names that a line declares, as they are written there, if it declares any. */
export function declarationAt(block: Buffer, start: number): string | undefined {
  const prefix = DECLARATION_PREFIX.exec(block.toString('latin1', start, start + KEYWORD_BYTES))?.[0];
  if (prefix === undefined) return undefined;
  return block.toString('utf8', start + prefix.length, block.indexOf(LF, start)).trim();
}
