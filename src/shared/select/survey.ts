// A filter never parses most lines, so a mistyped key or a file that is not JSON Lines would just select
// nothing. The survey parses the start of each input in order to say so.

import type { Warning } from '../errors';
import type { Key } from '../json/key';
import { JsonRecord, MAX_KEYS } from '../json/record';
import type { Scope } from '../kernels/memory';
import { Lines } from '../lines/newlines';
import { excerpt, formatCount, nearest, plural } from '../wording';
import { pathsOf, type Query } from './query';

const SURVEYED_LINES = 1000;

/** How far a path has got in any record, and the keys that were there in place of its next step. */
interface DeadEnd {
  depth: number;
  keys: Set<string>;
}

export class Survey {
  private readonly record: JsonRecord;
  private readonly unseen: Map<Key, DeadEnd>;
  private records = 0;
  private bad = 0;
  private startsBadly = false;

  constructor(query: Query, scope: Scope) {
    this.record = new JsonRecord(scope, query.strict);
    this.unseen = new Map(pathsOf(query).map((path) => [path, { depth: 0, keys: new Set() }]));
  }

  read(block: Buffer): void {
    new Lines(block).each([0, block.length], (start, end) => {
      if (this.records + this.bad >= SURVEYED_LINES) return false;
      const kind = this.record.open(block, start, end);
      if (kind === 'bad') this.bad++;
      this.startsBadly ||= this.bad > 0 && this.records === 0;
      if (kind === 'record') this.lookForPaths();
      return true;
    });
  }

  /** `bad` is the number of bad lines that the selection came across. */
  warnings(selected: number, bad: number): Warning[] {
    const skipped = `at least ${plural(Math.max(bad, this.bad), 'line')}`;
    if (this.startsBadly && this.bad > this.records) {
      const text = `not JSON Lines, so ${skipped} went unread; if it is one pretty-printed document, pipe it through jq -c '.[]' or jq -c .`;
      return [{ topic: 'not JSON Lines', text }];
    }
    const unseen = selected > 0 || this.records === 0 ? [] : [...this.unseen];
    const warnings = unseen.map(([path, end]) => ({ topic: path.text, text: this.describe(path, end) }));
    const text = `skipped ${skipped} of invalid JSON; --strict stops at the first, with its number`;
    if (bad + this.bad > 0) warnings.unshift({ topic: 'invalid JSON', text });
    return [...new Map(warnings.map((warning) => [warning.topic, warning])).values()];
  }

  private lookForPaths(): void {
    this.records++;
    for (const [path, end] of this.unseen) {
      const noteKeys = (depth: number, keys: () => string[]): void => {
        if (depth > end.depth) Object.assign(end, { depth, keys: new Set() });
        if (depth === end.depth && end.keys.size < MAX_KEYS) for (const key of keys()) end.keys.add(key);
      };
      if (this.record.some((path.time ?? path).steps, () => true, noteKeys)) this.unseen.delete(path);
    }
  }

  private describe(path: Key, { depth, keys }: DeadEnd): string {
    const step = (path.time ?? path).steps[depth];
    const key = step.type === 'key' ? nearest(step.key, keys)?.name : undefined;
    const hint =
      key === undefined
        ? 'write [] or [0] for an array, and a key for an object'
        : `the nearest key is '${excerpt(key)}'`;
    return `${path.text} occurs in none of the first ${formatCount(this.records)} records; ${hint}`;
  }
}
