// Finds the keys that a frame has outside its JSON records: those of key=value, and those of torn records. The index
// knows nothing of their values, so a query for such a key goes by the frame's words.

import { attempt } from '../base';
import { OPEN_OBJECT, QUOTE } from '../record';
import type { Lines } from '../simd';

/** A frame with more text than this share is a log or a table, and to list its keys would only slow the building. */
const MAX_SHARE = 1 / 4;
const KEY = /(?<![\w.@/\x80-\xff-])([\w.@/\x80-\xff-]+)=|"(?=((?:[^"\\]|\\.){0,500}")\s*:)/g;
/** Text with a quote or an equals sign before the first brace. assembly/extremes.ts looks for the same. */
const TEXT_BEFORE_BRACE = /^[^{"=]*["=]/;

/**
 * `badLines` must have each line with a brace that is no record. `mayHaveText` is false if no line has TEXT_BEFORE_BRACE.
 * Returns undefined if the frame has too much text, or a line of an access log, whose fields have no keys.
 */
export function keysOutsideJson(
  lines: Lines,
  badLines: string[],
  mayHaveText: boolean,
): { names: Set<string>; hasLines: boolean } | undefined {
  const { block } = lines;
  const texts = badLines.filter((line) => /["=]/.test(line) && !TEXT_BEFORE_BRACE.test(line));
  let room = texts.reduce((left, line) => left - line.length, MAX_SHARE * block.length);
  lines.each(mayHaveText ? [0, block.length] : [], (start, end) => {
    if (block[start] === OPEN_OBJECT && block[start + 1] === QUOTE) return true;
    const line = block.toString('latin1', start, end);
    if (!TEXT_BEFORE_BRACE.test(line)) return true;
    texts.push(line);
    room -= line.length;
    return room >= 0;
  });
  if (room < 0 || texts.some((line) => line.includes('] "'))) return undefined;
  const names = new Set<string>();
  for (const line of texts)
    for (const [, pair, member] of line.matchAll(KEY)) {
      const spelling = Buffer.from(pair ?? member, 'latin1').toString();
      names.add(pair ? spelling : (attempt(() => JSON.parse(`"${spelling}`) as string) ?? ''));
    }
  return { names, hasLines: texts.length > 0 };
}
