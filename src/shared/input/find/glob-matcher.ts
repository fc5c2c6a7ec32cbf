// Matches a name against tokens by following every way through it at once, so no pattern makes it backtrack.

import { attempt } from '../../base';
import type { GlobToken } from './glob-syntax';

/** Where a match that begins at any of `starts` can end. */
type Advance = (starts: Set<number>) => Set<number>;

export function globTest(tokens: GlobToken[], ignoresCase: boolean): (name: string) => boolean {
  let name = '';
  /** For each group, its ends from each start in this name. */
  const known = new Map<GlobToken, Set<number>[]>();
  const made = new Map<GlobToken, Advance>();
  const from = (start: number): number[] =>
    Array.from({ length: name.length + 1 - start }, (_, index) => start + index);

  const sequence = (items: GlobToken[]): Advance => {
    const steps = items.map((token) => made.get(token) ?? (made.set(token, step(token)).get(token) as Advance));
    return (starts) => steps.reduce((places, advance) => advance(places), starts);
  };

  const step = (token: GlobToken): Advance => {
    if (token.type === 'star') return (starts) => new Set(starts.size > 0 ? from(Math.min(...starts)) : []);
    if (token.type === 'char') {
      const shape = charShape(token.source, ignoresCase);
      return (starts) =>
        new Set([...starts].flatMap((at) => (at < name.length && shape?.test(name[at]) ? at + 1 : [])));
    }
    const { sign } = token;
    const branches = token.branches.map(sequence);
    const once = (start: number): Set<number> => {
      const ends = known.get(token) ?? [];
      known.set(token, ends);
      ends[start] ??= new Set(branches.flatMap((advance) => [...advance(new Set([start]))]));
      return ends[start];
    };
    return (starts) => {
      const ends = new Set<number>(sign === '?' || sign === '*' ? starts : []);
      // A repeating group also starts from each end that it reaches, and a Set's iterator visits what is added to it.
      const pending = new Set(starts);
      for (const start of pending) {
        for (const end of sign === '!' ? from(start).filter((each) => !once(start).has(each)) : once(start)) {
          ends.add(end);
          if (sign === '*' || sign === '+') pending.add(end);
        }
      }
      return ends;
    };
  };

  const whole = sequence(tokens);
  return (given) => {
    name = given;
    known.clear();
    return whole(new Set([0])).has(name.length);
  };
}

/** Undefined for a class with a backward range, which matches nothing. */
function charShape(source: string, ignoresCase: boolean): RegExp | undefined {
  return attempt(() => new RegExp(source, ignoresCase ? 'i' : ''));
}
