// Chooses files by name, for --include and --exclude, by grep's rule: the last glob that matches a name decides.

import { expandBraces } from './braces';
import type { Platform } from './platform';
import { matchNames } from './wildcards';

export interface Rule {
  glob: string;
  includes: boolean;
}

/** Given the names in a folder, tells for each whether it is wanted. Undefined means that no rule speaks of it. */
export type Choice = (names: string[]) => (name: string) => boolean | undefined;

export function choiceOf(rules: Rule[], { ignoresCase }: Platform): Choice {
  const patterns = rules.flatMap(({ glob, includes }) => expandBraces(glob).map((pattern) => ({ pattern, includes })));
  return (names) => {
    const verdicts = new Map<string, boolean>();
    for (const { pattern, includes } of patterns)
      for (const name of matchNames(pattern, names, ignoresCase)) verdicts.set(name, includes);
    return (name) => verdicts.get(name);
  };
}
