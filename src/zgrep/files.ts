// Turns zjgrep's file operands into the files to search, under the names that GNU grep gives them.
import { sep } from 'node:path';
import { type Failure, toFailure } from '../shared/base';
import { choiceOf, Folder, type FoundFile, lookUp, PLATFORM, type Rule, walk } from '../shared/input';
import type { Values } from '../shared/options';
import type { options } from './command';

export interface Files {
  files: (FoundFile & { isBelow?: boolean })[];
  /** Folders that could not be read. */
  failures: { path: string; failure: Failure }[];
  hasFolder: boolean;
}

/** With no operand, searches the current directory. */
export function findFiles(operands: string[], values: Values<typeof options>, argv: string[]): Files {
  const found: Files = { files: [], failures: [], hasFolder: false };
  const rules = rulesInOrder(values, argv);
  const choice = choiceOf(rules, PLATFORM);
  const byDefault = !rules[0]?.includes;
  const search = (prefix: string): void => {
    found.hasFolder = true;
    walk(new Folder(prefix, (path, error) => found.failures.push({ path, failure: toFailure(error) })), {
      takesAll: false,
      choice,
      enters: () => true,
      onFile(folder, name, isChosen = byDefault) {
        if (!isChosen) return;
        // A file that is called - must not be taken for stdin.
        const { path, stats } = lookUp(folder.prefix === '' && name === '-' ? `.${sep}-` : folder.prefix + name);
        found.files.push({ path, stats, isBelow: true });
      },
    });
  };
  /** A glob may match an operand from the start of any of its names. */
  const isWanted = (path: string): boolean => {
    const tails = path.split(sep === '/' ? '/' : /[\\/]/).map((_, at, names) => names.slice(at).join('/'));
    return rules.findLast((rule) => tails.some(matches(rule, tails)))?.includes ?? byDefault;
  };
  const matches = ({ glob }: Rule, names: string[]) => choiceOf([{ glob, includes: true }], PLATFORM)(names);

  if (operands.length === 0) search('');
  for (const file of operands.map(lookUp)) {
    const { path, stats } = file;
    if (stats?.kind === 'directory' && values.recursive) search(path.replace(sep === '/' ? /\/*$/ : /[\\/]*$/, sep));
    else if (rules.length === 0 || !stats || stats.kind === 'directory' || isWanted(path)) found.files.push(file);
  }
  return found;
}

/** Parsing keeps each option's globs in order, but not the order between the two, which the command line has. */
function rulesInOrder({ include = [], exclude = [] }: Values<typeof options>, argv: string[]): Rule[] {
  const left = { include: [...include], exclude: [...exclude] };
  if (include.length + exclude.length === 0) return [];
  return argv.flatMap((word) => {
    const key = /^--(include|exclude)(=|$)/.exec(word)?.[1] as keyof typeof left | undefined;
    const glob = key && left[key].shift();
    return glob === undefined ? [] : { glob, includes: key === 'include' };
  });
}
