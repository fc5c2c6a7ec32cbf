// Recognises the comments of tables that declare their columns in a comment: Zeek's logs, the W3C log format and VCF.
// Among the rows, only the comments that these formats define count. Any other line that begins with # is a row.

import { LF } from '../../simd';

export const HASH = 0x23;

const COMMENT_PATTERNS = [
  /^#(?:separator|set_separator|empty_field|unset_field|path|open|close|fields|types)[\t ,;|]/,
  /^# ?(?:version|software|date|start-date|end-date|remark|log-type|time format|fields|columns):/i,
  /^#(?:#[\w.:-]+=|CHROM\t)/,
];
/** Matches the text that comes before the column names in a comment that declares them. */
const DECLARATION_PREFIX = /^#fields(?:[\t ]|([,;|])(?=.*\1))|^# ?(?:[Ff]ields|[Cc]olumns):[\t ]*|^(?=#CHROM\t)/;
const KEYWORD_BYTES = 80;

export function isComment(block: Buffer, start: number): boolean {
  const opening = block[start] === HASH && block.toString('latin1', start, start + KEYWORD_BYTES);
  return opening !== false && COMMENT_PATTERNS.some((shape) => shape.test(opening));
}

/** Returns the column names that the line at `start` declares, as one unsplit text, or undefined if there are none. */
export function declarationAt(block: Buffer, start: number): string | undefined {
  const prefix = DECLARATION_PREFIX.exec(block.toString('latin1', start, start + KEYWORD_BYTES))?.[0];
  if (prefix === undefined) return undefined;
  return block.toString('utf8', start + prefix.length, block.indexOf(LF, start)).trim();
}
