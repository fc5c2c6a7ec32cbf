// Reads a chess game in PGN as a record. The fields are the game's tags, and `moves` for the text after the tags.

import { LF, Lines, NO_BYTES, textEnd } from '../../simd';
import type { StartRule } from '../framing';
import { CLOSE_ARRAY, OPEN_ARRAY, QUOTE, skipSpace } from '../json/tokens';
import { byteSet, type FieldName, FlatRecord, Spelling } from './record';

export const MOVES = 'moves';
/** The bytes of a tag's name: those that the standard allows, and also a dot and any byte beyond ASCII. */
const IS_IN_NAME = byteSet(/[\w+#=:.\x80-\xff-]/);

/** A game begins at a tag that does not directly follow another tag. The state is 1 after a line that holds a tag. */
export const GAME_STARTS: StartRule = {
  isStart: (lines, start, state) => isTag(lines.block, start) && !(start === 0 ? state : endsWithTag(lines, start)),
  stateAfter: (lines) => Number(endsWithTag(lines, lines.block.length)),
  guess: (block) => Number(isTag(block, 0) && block.toString('latin1', 0, 7) !== '[Event '),
  remedy: 'raise --max-line-bytes if it really is one game',
};

export class PgnRecord extends FlatRecord {
  private lines = new Lines(NO_BYTES);
  /** The offset of each tag's line, followed by the offset at which the moves begin. */
  private readonly starts: number[] = [];
  private tagCount = 0;

  names(): string[] {
    const { source, starts } = this;
    const nameAt = (start: number): string => source.toString('utf8', start + 1, nameEnd(source, start));
    return [...starts.slice(0, this.tagCount).map(nameAt), MOVES];
  }

  protected scanRecord(isNewSource: boolean): 'record' | 'blank' | 'bad' {
    const { source, starts, end } = this;
    if (isNewSource) this.lines = new Lines(source);
    let at = this.start;
    for (this.tagCount = 0; at < end && isTag(source, at); at = this.lines.endOf(at)) starts[this.tagCount++] = at;
    starts[this.tagCount] = at;
    if (this.tagCount > 0) return 'record';
    return source.subarray(at, end).every((byte) => byte <= 0x20) ? 'blank' : 'bad';
  }

  protected findField({ text, bytes }: FieldName): boolean {
    const { source, starts, tagCount } = this;
    if (text === MOVES) {
      let [from, to] = [starts[tagCount], this.end];
      while (from < to && source[from] <= 0x20) from++;
      while (from < to && source[to - 1] <= 0x20) to--;
      return this.setValue(from, to, Spelling.wrapped);
    }
    for (let index = tagCount - 1; index >= 0; index--) {
      const at = starts[index] + 1;
      const afterName = at + bytes.length;
      if (this.hasBytesAt(at, bytes) && !IS_IN_NAME[source[afterName]]) return this.setTagValue(afterName);
    }
    return false;
  }

  private setTagValue(afterName: number): boolean {
    const { source } = this;
    const quote = skipSpace(source, afterName);
    if (source[quote] !== QUOTE) return false;
    // Some writers do not escape the quotes inside a value, so a quote ends the value only if a bracket follows.
    let end = this.closingQuote(quote);
    while (source[end] === QUOTE && source[skipSpace(source, end + 1)] !== CLOSE_ARRAY) end = this.closingQuote(end);
    return this.setValue(quote + 1, end, Spelling.quoteEscapes);
  }
}

/** Whether a text opens with PGN tags that include a tag that every game has, or that are followed by moves. */
export function opensWithGame(text: Buffer): boolean {
  const start = text.findIndex((byte) => byte > 0x20);
  if (!isTag(text, start)) return false;
  const lines = text
    .toString('latin1', start)
    .split('\n')
    .map((line) => line.trim());
  const tags = lines.findIndex((line) => line !== '' && !/^\[.*"\s*\]$/.test(line));
  const isStandard = (line: string): boolean =>
    /^\[(?:Event|Site|Date|Round|White|Black|Result)\s+".*"\s*\]/.test(line);
  return (
    lines.slice(0, tags < 0 ? undefined : tags + 1).some(isStandard) || (tags > 0 && /^(?:\d+\.|\*)/.test(lines[tags]))
  );
}

/** Whether the line at `start` begins like a tag: `[Name "`. */
function isTag(block: Buffer, start: number): boolean {
  if (block[start] !== OPEN_ARRAY || !IS_IN_NAME[block[start + 1]]) return false;
  return block[skipSpace(block, nameEnd(block, start))] === QUOTE;
}

function endsWithTag(lines: Lines, end: number): boolean {
  const { block } = lines;
  const last = textEnd(block, 0, end) - 1;
  if (last < 1 || block[last] === LF) return false;
  return (block[last] === CLOSE_ARRAY && block[last - 1] === QUOTE) || isTag(block, lines.startOf(last));
}

function nameEnd(block: Buffer, start: number): number {
  let at = start + 1;
  while (IS_IN_NAME[block[at]]) at++;
  return at;
}
