// Finds the paths that a glob stands for, as bash does with globstar and extglob: braces first, then one name at a
// time. Unlike bash, it takes the leading folders that exist as text, ** follows links, and two spellings
// of other glob libraries are known: **.zst for **/*.zst, and (a|b) for @(a|b).
import { isAbsolute, parse } from 'node:path';
import { ZjError } from '../../base';
import { expandBraces } from './braces';
import { Folder, type OnError } from './folder';
import { type GlobToken, parseGlob } from './glob-syntax';
import type { Platform } from './platform';
import { exists, statOf } from './stats';
import { hasWildcard, matchNames } from './wildcards';

interface Match {
  folder: Folder;
  name: string;
  /** It came from braces alone, so the user spelled it out, and it may not exist. */
  named: boolean;
}

/** A path that exists is never a glob. */
export function isGlob(operand: string): boolean {
  return /[*?[{]|[@+!]\(/.test(operand) && !exists(operand);
}

/**
 * The matches of a glob whose separator is `/`, sorted by path. `spell` gives the prefix that their paths have for the
 * leading folders. `onError` hears of each folder that cannot be read, or that braces spell out and that is not there.
 */
export function expandGlob(
  glob: string,
  spell: (root: string) => string,
  { ignoresCase }: Platform,
  onError: OnError,
): Match[] {
  const root = leadingFolders(glob);
  const top = new Folder(spell(root), onError);
  const matches: Match[] = [];

  const search = (folder: Folder, [step, ...rest]: string[], named: boolean): void => {
    const isLast = rest.length === 0 || (rest.length === 1 && rest[0] === '');
    const take = (name: string): void => {
      if (!isLast) search(folder.child(name), rest, named);
      else if (named || rest.length === 0 || statOf(folder.prefix + name)?.kind === 'directory')
        matches.push({ folder, name, named });
    };
    if (!hasWildcard(step) && (named || !isLast || exists(folder.prefix + step))) {
      take(step);
      return;
    }
    // A name that was not found is looked for in the listing too, which reports a folder that cannot be read.
    const showsHidden = mayBeginWithDot(parseGlob(step));
    const entries = folder.entries().filter((entry) => showsHidden || entry.name[0] !== '.');
    const folders = isLast && step !== '**' ? [] : entries.filter((entry) => folder.holdsFolder(entry));
    const names = (isLast ? entries : folders).map(({ name }) => name);
    if (step !== '**') {
      for (const name of matchNames(step, names, ignoresCase)) take(name);
      return;
    }
    if (isLast) names.forEach(take);
    else search(folder, rest, named);
    for (const child of folders.map(({ name }) => folder.child(name)))
      if (!child.leadsBack()) search(child, [step, ...rest], named);
  };

  const words = new Set(expandBraces(glob.slice(root.length)));
  for (const word of words) {
    const start = root === '' && isAbsolute(word) ? parse(word).root : '';
    const steps = inBashSpelling(word.slice(start.length)).split(/\/+/);
    const firstWildcard = steps.findIndex(hasWildcard);
    const plain = firstWildcard < 0 ? '' : steps.slice(0, firstWildcard).join('/');
    const folder = (start || root) + plain;
    if (words.size > 1 && plain !== '' && !statOf(folder))
      onError(folder, new ZjError('ENOENT', 'no such folder; check the braces of the glob that names it'));
    if (word !== '') search(start ? new Folder(spell(start), onError) : top, steps, !hasWildcard(word));
  }
  return matches.sort(byPath);
}

/** As in bash, a hidden name is found only by a pattern that spells its dot out. */
function mayBeginWithDot([first, ...rest]: GlobToken[]): boolean {
  if (first?.type !== 'group') return first?.type === 'char' && first.source === '\\x2e';
  if (first.sign === '!') return false;
  const mayBeEmpty = '?*'.includes(first.sign);
  return (
    first.branches.some((branch) => mayBeginWithDot([...branch, ...rest])) || (mayBeEmpty && mayBeginWithDot(rest))
  );
}

function inBashSpelling(word: string): string {
  if (!hasWildcard(word)) return word;
  return word.replace(/(?<=^|\/)\*\*(?=\.\w+$)/, '**/*').replace(/(?<![@+!?*\\])\([\w.-]+(?:\|[\w.-]+)+\)/g, '@$&');
}

function byPath(a: Match, b: Match): number {
  const one = a.folder === b.folder ? a.name : a.folder.relative + a.name;
  const other = a.folder === b.folder ? b.name : b.folder.relative + b.name;
  return one < other ? -1 : Number(one > other);
}

/** The longest start of the glob that is a folder, with its last slash. On Windows it may be a bare drive. */
function leadingFolders(glob: string): string {
  for (let end = glob.lastIndexOf('/'); end > 0; end = glob.lastIndexOf('/', end - 1))
    if (statOf(glob.slice(0, end + 1))?.kind === 'directory') return glob.slice(0, end + 1);
  return parse(glob).root;
}
