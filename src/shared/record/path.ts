// Reads a PATH, such as a.b[0] or a[].b, into the steps that lead from a record to its values.
import { Cursor } from '../base';
import { isAscii } from '../pattern';

/** The key of an object's member. */
export interface MemberName {
  key: string;
  /** The key's bytes, set only if the key is ASCII. Such a key has just one spelling without escapes. */
  bytes?: Uint8Array;
}

export interface KeyStep extends MemberName {
  type: 'key';
  /** For records whose keys contain dots, this key joined with the keys after it: in a.b.c, `a` has a.b and a.b.c. */
  dotted: MemberName[];
}

export type Step = KeyStep | { type: 'index'; index: number } | { type: 'each' };

export interface Path {
  /** The path as the user typed it. */
  text: string;
  steps: Step[];
}

/** A path as a list of keys and indexes, with null for `[]`. */
export type Trail = (string | number | null)[];

/** A path's length is limited because the memory that `dotted` takes grows with the cube of the number of keys. */
const MAX_STEPS = 200;
const WORD = '[^.[\\]=!<>~,"\\s]+';
const KEY = new RegExp(`${WORD}(?: +${WORD})*`, 'y');
const KEY_BEFORE_OPERATOR = new RegExp(`${WORD}(?: +(?!(?:not +)?(?:in(?:[\\s@]|$)|exists\\b))${WORD})*`, 'y');
const HINT = 'write a path as a.b, a[0], a[].b or ["odd.key"]';

/** Reads comma-separated lists of paths. */
export function parsePaths(lists: string[]): Path[] {
  return lists.flatMap((list) => readList(list, readPath));
}

export function readList<Item>(list: string, readItem: (cursor: Cursor) => Item): Item[] {
  const cursor = new Cursor(list, 'path');
  const items: Item[] = [];
  do items.push(readItem(cursor));
  while (cursor.take(/\s*,/y));
  cursor.take(/\s*/y);
  if (!cursor.done) cursor.fail(`expected a comma; ${HINT}`);
  return items;
}

/** Reads one path. With `beforeOperator`, a key that has spaces ends before an operator word, such as `in`. */
export function readPath(cursor: Cursor, beforeOperator = false): Path {
  cursor.take(/\s*/y);
  const start = cursor.at;
  const steps: Step[] = [];
  /** The keys since the last bracket. */
  let keyRun: KeyStep[] = [];
  do {
    if (steps.length === MAX_STEPS) cursor.fail(`a path may have ${MAX_STEPS} steps at most; shorten it`);
    const afterDot = cursor.eat('.');
    if (cursor.eat('[')) {
      steps.push(readBracket(cursor));
      keyRun = [];
    } else if (afterDot || steps.length === 0) {
      const [key] = cursor.take(beforeOperator ? KEY_BEFORE_OPERATOR : KEY) ?? cursor.fail(`expected a key; ${HINT}`);
      for (const earlier of keyRun) earlier.dotted.push(keyStep(`${(earlier.dotted.at(-1) ?? earlier).key}.${key}`));
      const step = keyStep(key);
      keyRun.push(step);
      steps.push(step);
    }
  } while (cursor.sees('.') || cursor.sees('['));
  return { text: cursor.text.slice(start, cursor.at), steps };
}

function readBracket(cursor: Cursor): Step {
  const key = cursor.takeQuoted();
  const index = key === undefined ? cursor.take(/\d+/y) : null;
  if (!cursor.eat(']')) cursor.fail(`expected ]; ${HINT}`);
  if (key !== undefined) return keyStep(key);
  return index ? { type: 'index', index: Number(index[0]) } : { type: 'each' };
}

export function keyStep(key: string): KeyStep {
  return { type: 'key', key, bytes: isAscii(key) ? Uint8Array.from(Buffer.from(key)) : undefined, dotted: [] };
}

/** Returns a path as a user would write it. Keys that do not match `bare` are put in brackets. */
export function spellPath(trail: Trail, bare = /^[^.[\]=!<>~,"\s\p{C}]+$/u): string {
  const spell = (key: Trail[number]): string =>
    typeof key === 'string' && bare.test(key) ? `.${key}` : `[${key === null ? '' : JSON.stringify(key)}]`;
  return trail.map(spell).join('').replace(/^\./, '');
}
