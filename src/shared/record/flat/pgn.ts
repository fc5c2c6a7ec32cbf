// Reads a chess game in PGN as a record. The fields are the game's tags, and `moves` for the text after the tags.

import { Lines, NO_BYTES, Spelling } from '../../simd';
import { CLOSE_ARRAY, QUOTE, skipSpace } from '../json/tokens';
import { IS_IN_NAME, isTag, kindOfLine, tagName } from './pgn-lines';
import { type FieldName, FlatRecord, hasBytesAt, skipByteOrderMark } from './record';

export const MOVES = 'moves';

export class PgnRecord extends FlatRecord {
  private lines = new Lines(NO_BYTES);
  /** The offset of each tag, followed by the offset at which the moves begin. */
  private readonly starts: number[] = [];
  private tagCount = 0;

  names(): string[] {
    return [...this.starts.slice(0, this.tagCount).map((start) => tagName(this.source, start, 'utf8')), MOVES];
  }

  protected scanRecord(isNewSource: boolean): 'record' | 'blank' | 'bad' {
    const { source, starts, end } = this;
    if (isNewSource) this.lines = new Lines(source);
    let tagCount = 0;
    let movesAt = this.start;
    for (let at = movesAt, next = at; at < end; at = next) {
      next = this.lines.endOf(at);
      const kind = kindOfLine(source, at, next);
      if (kind === 'moves' || kind === 'seam') break;
      if (kind !== 'tag') continue;
      starts[tagCount++] = skipByteOrderMark(source, at);
      movesAt = next;
    }
    starts[tagCount] = movesAt;
    this.tagCount = tagCount;
    if (tagCount > 0) return 'record';
    return source.subarray(movesAt, end).every((byte) => byte <= 0x20) ? 'blank' : 'bad';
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
      if (hasBytesAt(source, at, bytes) && !IS_IN_NAME[source[afterName]]) return this.setTagValue(afterName);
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
