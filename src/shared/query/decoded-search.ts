// Searches lines by their text. They are decoded into a block of their own, which is searched as any plain text is.

import { BACKSLASH, TextWriter } from '../record';
import { Lines, type Scope } from '../simd';
import type { Found, LineSearch } from './filter';
import { Ranges } from './ranges';

/** Some lines of which only the last may be decoded: their offsets in the block, and where their text ends. */
interface Piece {
  start: number;
  end: number;
  textEnd: number;
}

/** `search` must take a vertical tab for a line break, since that is what a decoded one becomes here. */
export function decodedSearch(search: LineSearch, scope: Scope): LineSearch {
  const texts = new TextWriter(scope);
  const find = (lines: Lines, ranges: Int32Array = Int32Array.of(0, lines.block.length)): Found => {
    const pieces: Piece[] = [];
    for (let index = 0; index < ranges.length; index += 2) {
      const limit = ranges[index + 1];
      for (let start = ranges[index], end = start; start < limit; start = end) {
        const backslash = lines.find(BACKSLASH, start, limit);
        const lastLine = backslash < limit ? lines.startOf(backslash) : limit;
        end = backslash < limit ? lines.endOf(backslash) : limit;
        texts.bytes(lines.block, start, lastLine);
        if (lastLine < end) texts.line(lines.block, lastLine, end, 'jsonTextLine');
        pieces.push({ start, end, textEnd: texts.length });
      }
    }
    const found = search.find(new Lines(texts.take()));
    return { ranges: sourcesOf(found.ranges, pieces), count: found.count };
  };
  return { find, describe: () => `with JSON's escapes decoded, ${search.describe()}` };
}

/** Maps ranges of the texts to ranges of the block that the pieces came from. */
function sourcesOf(ranges: Int32Array, pieces: Piece[]): Int32Array {
  const into = new Ranges();
  let index = 0;
  let textStart = 0;
  for (const { start, end, textEnd } of pieces) {
    const shift = start - textStart;
    for (; index < ranges.length && ranges[index] < textEnd; index += 2) {
      const to = ranges[index + 1];
      into.add(Math.max(ranges[index], textStart) + shift, to < textEnd ? to + shift : end);
      if (to > textEnd) break;
    }
    textStart = textEnd;
  }
  return into.view();
}
