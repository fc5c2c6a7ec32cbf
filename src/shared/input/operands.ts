// Turns the file operands of zjcat and zjgrep into files, as a Unix shell and GNU grep would.

import { sep } from 'node:path';
import { concerning, toFailure, usageError } from '../base';
import { expandBraces } from './find/braces';
import { Folder } from './find/folder';
import { expandGlob, isGlob } from './find/glob';
import { PLATFORM } from './find/platform';
import { statOfDescriptor } from './find/stats';
import { choiceOf, type Rule, walk } from './find/walk';
import { type FailedPath, type FoundFile, inputOf, lookUp, STDIN } from './input';
import { isUrl } from './url';

/**
 * Expands the globs that a Unix shell would have, since on Windows the program gets them as they were typed. A glob with
 * no match stays as it is, and so does a folder that could not be read: opening them tells the user.
 */
export function expandOperands(operands: string[], platform = PLATFORM): string[] {
  if (platform.expandsGlobs) return operands;
  return operands.flatMap((operand) => {
    if (isUrl(operand)) return concerning(operand, () => expandBraces(operand));
    if (!isGlob(operand)) return operand;
    const unreadable: string[] = [];
    const spell = (root: string): string => root.replaceAll('/', sep);
    const matches = concerning(operand, () =>
      expandGlob(operand.replaceAll('\\', '/'), spell, platform, (path) => unreadable.push(path)),
    );
    const paths = [...matches.map(({ folder, name }) => folder.prefix + name), ...unreadable];
    return paths.length > 0 ? [...new Set(paths)] : operand;
  });
}

interface Files {
  files: FoundFile[];
  /** Folders that could not be read. */
  failures: FailedPath[];
  hasFolder: boolean;
}

interface Descent {
  /** Whether links below a folder are followed, and pipes and devices there are read. */
  followsLinks: boolean;
  /** Globs for the names of the folders that are left out. */
  excluded: string[];
}

/** Finds the files to search, under the names that GNU grep gives them. No operand means the current directory. */
export function findFiles(operands: string[], rules: Rule[], descent?: Descent): Files {
  const found: Files = { files: [], failures: [], hasFolder: false };
  const choice = choiceOf(rules, PLATFORM);
  const byDefault = !rules[0]?.includes;
  const isExcluded = (folder: string): boolean =>
    descent?.excluded.some((glob) => matchesPath(glob.replace(/(?<=.)\/+$/, ''), folder)) ?? false;
  const search = (prefix: string): void => {
    found.hasFolder = true;
    walk(new Folder(prefix, (path, error) => found.failures.push({ path, failure: toFailure(error) })), {
      takesAll: descent?.followsLinks ?? false,
      choice,
      enters: (name) => !isExcluded(name),
      onFile(folder, name, isChosen = byDefault) {
        if (!isChosen) return;
        // A file that is called - must not be taken for stdin.
        const { path, stats } = lookUp(folder.prefix === '' && name === '-' ? `.${sep}-` : folder.prefix + name);
        found.files.push({ path, stats, isBelow: true });
      },
    });
  };
  const isWanted = (path: string): boolean =>
    rules.findLast(({ glob }) => matchesPath(glob, path))?.includes ?? byDefault;

  if (operands.length === 0) search('');
  for (const file of operands.map(lookUp)) {
    const { path, stats } = file;
    if (stats?.kind === 'directory' && descent) {
      if (!isExcluded(path)) search(path.replace(sep === '/' ? /\/*$/ : /[\\/]*$/, sep));
    } else if (rules.length === 0 || !stats || stats.kind === 'directory' || isWanted(path)) found.files.push(file);
  }
  return found;
}

/** A glob may match a path from the start of any of its names. */
function matchesPath(glob: string, path: string): boolean {
  const tails = path.split(sep === '/' ? '/' : /[\\/]/).map((_, at, names) => names.slice(at).join('/'));
  return tails.some(choiceOf([{ glob, includes: true }], PLATFORM)(tails));
}

/**
 * Refuses the file that stdout is written to, since reading it would never end. If that file was only found below a
 * folder, it is added to `failures` instead, and the other files are returned.
 */
export function refuseOwnOutput(files: FoundFile[], failures: FailedPath[] = []): FoundFile[] {
  const { kind, identity } = statOfDescriptor(1);
  if (kind !== 'file') return files;
  const message = 'is also the output; redirect stdout elsewhere';
  return files.filter((file) => {
    if ((file.path === STDIN ? statOfDescriptor(0) : file.stats)?.identity !== identity) return true;
    if (!file.isBelow) throw usageError(`${inputOf(file).label}: ${message}`);
    failures.push({ path: file.path, failure: { code: 'USAGE', message } });
    return false;
  });
}
