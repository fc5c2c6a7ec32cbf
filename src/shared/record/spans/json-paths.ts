// Joins the paths of a table's columns into the tree of steps that assembly/json-paths.ts follows through a record.

import { EACH_STEP, KEY_SLOT_BYTES, KEY_SLOTS, KEY_STEP, type Structures } from '../../simd';
import type { Step } from '../path';
import type { Column } from './column';

/** Each key after a path's first doubles the ways in which a record can spell the path, with dots or by nesting. */
const MAX_STEPS = 8;
const DECODED_KEY_BYTES = 2048;

class Branch {
  /** By key or index, and by null for `[]`. */
  readonly children = new Map<string | number | null, Branch>();
  /** The columns whose paths end here, and those whose paths reach a `[]` here. */
  readonly columns = new Set<Column>();
  readonly lists: Column[] = [];

  add(steps: Step[], column: Column): void {
    const [step, ...rest] = steps;
    if (!step) this.columns.add(column);
    else if (step.type === 'key')
      for (const [extra, { key }] of [step, ...step.dotted].entries()) this.child(key).add(rest.slice(extra), column);
    else if (step.type === 'index') this.child(step.index).add(rest, column);
    else {
      this.child(null).lists.push(column);
      this.child(null).add(rest, column);
    }
  }

  /** Whether each value goes to one column at most, and is entered in one way: by keys, by indexes or by `[]`. */
  isUnambiguous(): boolean {
    const kinds = new Set([...this.children.keys()].map((name) => typeof name));
    return this.columns.size <= 1 && kinds.size <= 1 && [...this.children.values()].every((it) => it.isUnambiguous());
  }

  /** Returns the fields of the kernels' structure for the step that has this name. */
  fields(name: string | number | null, structures: Structures): number[] {
    const children = [...this.children].map(([childName, child]) => child.fields(childName, structures));
    const [column] = this.columns;
    return [
      ...[0, 0],
      typeof name === 'string' ? KEY_STEP : name === null ? EACH_STEP : Math.min(name, 2 ** 31 - 1),
      ...structures.bytes(Buffer.from(typeof name === 'string' ? name : '')),
      column?.address ?? 0,
      structures.list(children),
      structures.list(this.lists.map(({ address }) => address)),
    ];
  }

  private child(name: string | number | null): Branch {
    if (!this.children.has(name)) this.children.set(name, new Branch());
    return this.children.get(name) as Branch;
  }
}

/** Returns the address of the kernels' structure, or undefined if they cannot follow these paths. */
export function jsonPaths(columns: Column[], isExact: boolean, structures: Structures): number | undefined {
  const root = new Branch();
  for (const column of columns) {
    const { steps } = column;
    // The kernel reads half a surrogate pair as U+FFFD, and so could take one key for another.
    const hasOddKey = steps.some((step) => step.type === 'key' && /[\ufffd\p{Cs}]/u.test(step.key));
    if (hasOddKey || steps.length > MAX_STEPS || steps.filter(({ type }) => type === 'each').length > 1)
      return undefined;
    root.add(steps, column);
  }
  if (!root.isUnambiguous()) return undefined;
  const slots = structures.zeros(KEY_SLOTS * KEY_SLOT_BYTES + DECODED_KEY_BYTES);
  return structures.add([structures.add(root.fields('', structures)), slots.byteOffset, 0, isExact]);
}
