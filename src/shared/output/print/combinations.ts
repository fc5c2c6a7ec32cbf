// The combinations of several keys' values in one record. Keys that lead through the same array take their values from
// the same element of it, and only keys through different arrays are crossed.

import { formatCount, ZjError } from '../../base';
import type { KeyReader, RecordReader, Step } from '../../record';

/** A value for each key, as entries.ts in count/ writes it and with one character per byte. Some may be left open. */
type Combination = string[];

/** Arrays that are crossed multiply, so a small record could otherwise fill the memory. */
const MAX_CROSSED = 100_000;

/** `partOf` gives the value that a reader has just found, or null. The result has no repeats. */
export function combinationsOf(
  readers: KeyReader[],
  record: RecordReader,
  partOf: (index: number, isNull?: boolean) => string,
): Set<string> {
  const valuesOf = (index: number, depth: number, start: number, end: number): Combination[] => {
    const parts = new Set<string>();
    const add = (): void => void parts.add(partOf(index));
    if (depth === 0 && readers[index].find(record)) add();
    else readers[index].eachElement(record, add, depth, start, end);
    return (parts.size > 0 ? [...parts] : [partOf(index, true)]).map((part) => Object.assign([], { [index]: part }));
  };

  /** For keys whose first `depth` steps are the same, and have led to the value from `start` to `end`. */
  const within = (keys: number[], depth: number, start: number, end: number): Combination[] => {
    const byArray = new Map<string | number, number[]>();
    for (const index of keys) {
      const array = nextArray(readers[index].steps, depth);
      const name = array ? JSON.stringify(array.map(nameOfStep)) : index;
      byArray.set(name, [...(byArray.get(name) ?? []), index]);
    }
    const choices = [...byArray.values()].map((shared): Combination[] => {
      if (shared.length === 1) return valuesOf(shared[0], depth, start, end);
      const steps = nextArray(readers[shared[0]].steps, depth) as Step[];
      const elements: [number, number][] = [];
      record.someWithin(steps, depth, start, end, (_, from, to) => elements.push([from, to]) < 0);
      if (elements.length > 0) return elements.flatMap(([from, to]) => within(shared, steps.length, from, to));
      return [Object.assign([], Object.fromEntries(shared.map((index) => [index, partOf(index, true)])))];
    });
    return choices.reduce(cross);
  };

  return new Set(within([...readers.keys()], 0, record.start, record.end).map((parts) => parts.join('')));
}

/** The steps up to and including the first `[]` from `depth` on. */
function nextArray(steps: Step[], depth: number): Step[] | undefined {
  const each = steps.findIndex(({ type }, at) => at >= depth && type === 'each');
  return each < 0 ? undefined : steps.slice(0, each + 1);
}

function nameOfStep(step: Step): string | number | null {
  return step.type === 'key' ? step.key : step.type === 'index' ? step.index : null;
}

function cross(some: Combination[], others: Combination[]): Combination[] {
  if (Math.min(some.length, others.length) > 1 && some.length * others.length > MAX_CROSSED)
    throw new ZjError(
      'TOO_MANY_VALUES',
      `the arrays of one record cross into over ${formatCount(MAX_CROSSED)} combinations; name only one of them`,
    );
  return some.flatMap((one) => others.map((other) => Object.assign([], one, other)));
}
