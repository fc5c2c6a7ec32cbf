import { Cursor } from '../cursor';
import { isAscii } from '../pattern/unicode';

export type Step = { type: 'key'; key: string; ascii: boolean } | { type: 'index'; index: number } | { type: 'each' };

export interface Path {
  /** As the user typed it. */
  text: string;
  steps: Step[];
}

const SYNTAX = 'write a path as a.b, a[0], a[].b or ["odd.key"]';

/** Reads comma-separated lists of paths. */
export function parsePaths(lists: string[]): Path[] {
  return lists.flatMap((list) => {
    const cursor = new Cursor(list, 'path');
    const paths: Path[] = [];
    do paths.push(readPath(cursor));
    while (cursor.take(/\s*,/y));
    cursor.take(/\s*/y);
    if (!cursor.done) cursor.fail(`expected a comma; ${SYNTAX}`);
    return paths;
  });
}

export function readPath(cursor: Cursor): Path {
  cursor.take(/\s*/y);
  const start = cursor.at;
  const steps: Step[] = [];
  do {
    const dotted = cursor.eat('.');
    if (cursor.eat('[')) steps.push(readBracket(cursor));
    else if (dotted || steps.length === 0) {
      const key = cursor.take(/[^.[\]=!<>~,"\s]+/y) ?? cursor.fail(`expected a key; ${SYNTAX}`);
      steps.push(keyStep(key[0]));
    }
  } while (cursor.sees('.') || cursor.sees('['));
  return { text: cursor.text.slice(start, cursor.at), steps };
}

/** Reads a JSON string, if the cursor is at a quote. */
export function readQuoted(cursor: Cursor): string | undefined {
  if (!cursor.sees('"')) return undefined;
  const start = cursor.at;
  const token = cursor.take(/"(?:[^"\\]|\\.)*"/sy) ?? cursor.fail('this quote is never closed; close it');
  try {
    return JSON.parse(token[0]);
  } catch {
    return cursor.fail('this is not a JSON string; write \\\\ for a backslash', start);
  }
}

function readBracket(cursor: Cursor): Step {
  const key = readQuoted(cursor);
  const index = key === undefined ? cursor.take(/\d+/y) : null;
  if (!cursor.eat(']')) cursor.fail(`expected ]; ${SYNTAX}`);
  if (key !== undefined) return keyStep(key);
  return index ? { type: 'index', index: Number(index[0]) } : { type: 'each' };
}

function keyStep(key: string): Step {
  return { type: 'key', key, ascii: isAscii(key) };
}
