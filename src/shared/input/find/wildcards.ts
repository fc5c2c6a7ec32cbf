// Matches names against a shell pattern. fast-glob matches the ordinary ones, one name deep, on a listing that it is
// handed. It gets groups wrong and backtracks over many stars, so those go to glob-matcher.ts. Both count UTF-16 units,
// and fast-glob reads some text as syntax, so pattern and names are first put in a form with neither problem.

import type { readdirSync } from 'node:fs';
import { deferred } from '../../base';
import { AS_FILE } from './folder';
import { globTest } from './glob-matcher';
import { parseGlob } from './glob-syntax';

/** What fast-glob does not take for one ordinary character. */
const AWKWARD = /[/\\\n\r\u2028\u2029\u{10000}-\u{10ffff}]/gu;
const FIRST_SURROGATE = 0xd800;
/** The time that fast-glob takes grows as a name's length to the power of this. */
const MAX_STARS = 3;

export function hasWildcard(pattern: string): boolean {
  return /[*?]|\[.+\]|[@+!]\(.*\)/s.test(pattern);
}

/** The names that match, in their order. A leading dot and a slash are characters like any other. */
export function matchNames(pattern: string, names: string[], ignoresCase: boolean): string[] {
  if (pattern === '') return [];
  // No name holds half of a surrogate pair, so those are free to stand in for the awkward characters.
  const standIns = new Map<string, string>();
  const standIn = (character: string): string => {
    if (!standIns.has(character)) standIns.set(character, String.fromCharCode(FIRST_SURROGATE + standIns.size));
    return standIns.get(character) as string;
  };
  const narrowed = pattern.replace(/\\?./gsu, (text) => {
    const character = text.replace(/^\\(?=.)/s, '');
    return character.search(AWKWARD) === 0 ? standIn(character) : text;
  });
  const tokens = parseGlob(narrowed).filter(({ type }, at, all) => type !== 'star' || all[at + 1]?.type !== 'star');
  const sources = tokens.map((token) => (token.type === 'char' ? token.source : token.type === 'star' && '*'));
  if (sources.includes(false) || sources.filter((source) => source === '*').length > MAX_STARS) {
    const matches = globTest(tokens, ignoresCase);
    return names.filter((name) => matches(name.replace(AWKWARD, standIn)));
  }
  const { isFile, isDirectory, isSymbolicLink } = AS_FILE;
  const listing = names.map((own) => ({
    name: own.replace(AWKWARD, standIn),
    own,
    isFile,
    isDirectory,
    isSymbolicLink,
  }));
  return deferred('fast-glob')
    .sync(`@(${sources.join('')})`, {
      fs: { readdirSync: (() => listing) as unknown as typeof readdirSync },
      caseSensitiveMatch: !ignoresCase,
      braceExpansion: false,
      dot: true,
      objectMode: true,
      unique: false,
    })
    .map(({ dirent }) => (dirent as unknown as { own: string }).own);
}
