// Decides whether a line that is torn, ill-formed or not UTF-8 is unread. Clean input never comes here.

import { isUtf8 } from 'node:buffer';
import { isBeyondAscii } from '../pattern';
import { NOT_UTF8, type Note, type RecordReader, TornLine, type ValueTest } from '../record';
import { adviseOnBadLine } from './formats/bad-lines';
import type { Demands } from './formats/format';
import { lineText } from './preview';
import { pathsOf, type Query } from './query';

/** One call to check a whole block costs as much as one call for each of this many of its bytes. */
const BYTES_PER_CALL = 4096;

/** `problem` is the rest of a message that begins "line 5". */
export function noteOnLine(problem: string): Note {
  return { describe: () => ({ problem }) };
}

export const MISENCODED = noteOnLine(NOT_UTF8);

export function areUtf8(block: Buffer, ranges: Int32Array): boolean {
  if (ranges.length * BYTES_PER_CALL > block.length) return isUtf8(block);
  return ranges.every((start, index) => index % 2 === 1 || isUtf8(block.subarray(start, ranges[index + 1])));
}

/**
 * Returns a function that gives a note if a line that is no record may be what is left of a wanted one. It is so if the
 * line has all that the query demands. Every prefilter and every index passes such a line, so the error depends on none.
 */
export function tornTest(
  query: Query,
  { conditions, alternatives, inFields }: Demands,
  fieldTests: ValueTest[],
): (block: Buffer, start: number, end: number) => Note | false {
  const meetsDemands = (line: TornLine): boolean =>
    conditions.every(({ path, mayPass }) => line.has(path.steps, mayPass)) &&
    (alternatives.length === 0 || alternatives.some(({ path, mayPass }) => line.has(path.steps, mayPass))) &&
    fieldTests.every((test) => inFields.some(({ steps }) => line.has(steps, test)));
  return (block, start, end) => {
    const line = TornLine.from(block, start, end);
    if (!line || !(query.invert || meetsDemands(line))) return false;
    if (!line.isPartOfRecord && !pathsOf(query).some((key) => line.has((key.derived ?? key).steps))) return false;
    const remedy = (): string => adviseOnBadLine(lineText(block, start, end)) ?? 'mend it, or search it with -e';
    return { describe: () => ({ problem: `is not a whole JSON record; ${remedy()}` }) };
  };
}

/** Returns a test of whether a line may lack a field only because another encoding spells the field's name. */
export function misencodedNameTest(query: Query, record: RecordReader): (isRecord: boolean) => boolean {
  const { table, template = '' } = query.layout;
  const keys = table ? [] : pathsOf(query).filter(({ text }) => isBeyondAscii(text));
  return (isRecord) =>
    isRecord ? keys.some((key) => !record.some((key.derived ?? key).steps, () => true)) : isBeyondAscii(template);
}
