// Goes through the files of a folder in the order of their names, for zfan and for zjgrep -r alike. It needs no stat
// of a file, since the listing says what each entry is.

import { expandBraces } from './braces';
import { isMacAttributes } from './compressed';
import type { Folder } from './folder';
import type { Platform } from './platform';
import { matchNames } from './wildcards';

export interface Rule {
  glob: string;
  includes: boolean;
}

/** Given the names in a folder, tells for each whether it is wanted. Undefined means that no rule speaks of it. */
export type Choice = (names: string[]) => (name: string) => boolean | undefined;

/** Chooses files by name, for --include and --exclude, by grep's rule: the last glob that matches a name decides. */
export function choiceOf(rules: Rule[], { ignoresCase }: Platform): Choice {
  const patterns = rules.flatMap(({ glob, includes }) => expandBraces(glob).map((pattern) => ({ pattern, includes })));
  return (names) => {
    const verdicts = new Map<string, boolean>();
    for (const { pattern, includes } of patterns)
      for (const name of matchNames(pattern, names, ignoresCase)) verdicts.set(name, includes);
    return (name) => verdicts.get(name);
  };
}

interface Walk {
  /** Whether links, pipes and devices count. Without it only regular files and real folders do. */
  takesAll: boolean;
  choice: Choice;
  /** `isChosen` is what the choice says of the name. */
  onFile(folder: Folder, name: string, isChosen: boolean | undefined): void;
  /** Returns whether to go into a folder that was met. */
  enters(name: string): boolean;
}

export function walk(folder: Folder, how: Walk): void {
  if (folder.leadsBack()) return;
  const entries = folder.entries().filter((entry) => how.takesAll || entry.isFile() || entry.isDirectory());
  const isChosen = how.choice(entries.map(({ name }) => name));
  for (const entry of entries) {
    const { name } = entry;
    if (folder.holdsFolder(entry)) {
      if (how.enters(name)) walk(folder.child(name), how);
    } else if (!isMacAttributes(name, folder.prefix + name)) how.onFile(folder, name, isChosen(name));
  }
}
