// Turns INPUT operands into files.

import { type BigIntStats, type Dirent, existsSync, lstatSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, relative as relativePath, resolve } from 'node:path';
import { deferred } from '../shared/deferred';
import { concerning, type Failure, hasLostBytes, toFailure, usageError } from '../shared/errors';
import { decodeText } from '../shared/lines/encoding';
import { STDIN } from '../shared/source/source';
import type { FanValues } from './command';

export interface InputFile {
  path: string;
  /** The path below the directory, or the glob's fixed part, where the file was found. The output mirrors it. */
  relative: string;
  /** The user named this very file. */
  named: boolean;
  /** Missing for stdin, and for a dangling link. */
  stats?: BigIntStats;
}

export interface Inputs {
  /** In the order of the operands, and by name within each. */
  files: InputFile[];
  /** Operands that name no file. */
  missing: { path: string; failure: Failure }[];
  passedOver: { files: number; directories: number };
}

export function findInputs({ input, filesFrom, null: nul, recursive = false }: FanValues): Inputs {
  const listed = filesFrom === undefined ? [] : concerning(filesFrom, () => readFileList(filesFrom, nul ?? false));
  const finder = new Finder(recursive);
  for (const operand of input ?? (filesFrom === undefined ? ['./'] : [])) finder.add(withSlashes(operand), true);
  for (const path of listed) finder.add(path, false);
  return finder.result();
}

/** Configs written on Windows have backslashes. */
export function withSlashes(path: string): string {
  return existsSync(path) ? path : path.replaceAll('\\', '/');
}

export function statOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** A dangling link exists too. */
export function exists(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

/** The same for two names of one file. */
export function identity({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

class Finder {
  private readonly files = new Map<string, InputFile>();
  private readonly missing: Inputs['missing'] = [];
  private readonly passedOver = { files: 0, directories: 0 };
  private found = 0;

  constructor(private readonly recursive: boolean) {}

  add(operand: string, mayBeGlob: boolean): void {
    const before = this.found + this.missing.length;
    const { directories } = this.passedOver;
    let cause = 'matches no file; check the pattern';
    try {
      if (operand === STDIN) this.addFile({ path: operand, relative: operand, named: true });
      else if (mayBeGlob && /[*?[{]|[@+!]\(/.test(operand) && !existsSync(operand)) this.addGlob(operand);
      else {
        const stats = statSync(operand, { bigint: true });
        if (stats.isDirectory()) this.addDirectory(operand, '');
        else this.addFile({ path: operand, relative: basename(operand), named: true, stats });
        cause = 'has no .zst or .zstd file; name the files, or give a glob or - for stdin';
      }
      const hint = this.passedOver.directories > directories ? ', or pass -r to look in its folders' : '';
      if (this.found + this.missing.length === before)
        this.missing.push({ path: operand, failure: { code: 'ENOENT', message: cause + hint } });
    } catch (error) {
      this.missing.push({ path: operand, failure: toFailure(error) });
    }
  }

  result(): Inputs {
    return { files: [...this.files.values()], missing: this.missing, passedOver: this.passedOver };
  }

  /** A file that two operands lead to is one input. */
  private addFile(file: InputFile): void {
    const key = file.path === STDIN ? STDIN : resolve(file.path);
    const earlier = this.files.get(key);
    this.files.set(key, earlier ? { ...earlier, named: earlier.named || file.named } : file);
    this.found++;
  }

  private addDirectory(root: string, folder: string): void {
    for (const entry of this.entries(root, folder).sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const relative = join(folder, entry.name);
      const path = join(root, relative);
      const stats = statOf(path);
      if ((stats ?? entry).isDirectory()) this.addFolder(root, relative);
      else if (/\.zstd?$/i.test(entry.name)) this.addFile({ path, relative, named: false, stats });
      else this.passedOver.files++;
    }
  }

  private addFolder(root: string, folder: string): void {
    if (this.recursive) this.addDirectory(root, folder);
    else this.passedOver.directories++;
  }

  /** A folder that cannot be read is a failure of its own, and a link back to one above it is empty. */
  private entries(root: string, folder: string): Dirent[] {
    try {
      return leadsBack(root, folder) ? [] : readdirSync(join(root, folder), { withFileTypes: true });
    } catch (error) {
      const failure = toFailure(error);
      const path = join(root, folder);
      // A glob such as {a,b}/* tries folders that need not exist.
      if (failure.code !== 'ENOENT' || hasLostBytes(path)) this.missing.push({ path, failure });
      return [];
    }
  }

  private addGlob(glob: string): void {
    const parts = glob.split('/');
    let fixed = 0;
    while (fixed < parts.length - 1 && statOf(`${parts.slice(0, fixed + 1).join('/')}/`)?.isDirectory()) fixed++;
    const root = fixed > 0 ? `${parts.slice(0, fixed).join('/')}/` : '.';
    // To fast-glob, bare parentheses are a group. To a shell, and to someone with a file "x (1).zst", they are text.
    const pattern = parts
      .slice(fixed)
      .join('/')
      .replace(/(?<![@+!])\(([^()|]*)\)/g, '[(]$1[)]');
    const { sync } = deferred('fast-glob');
    const list = (path: string): Dirent[] => this.entries(root, relativePath(root, path));
    const fs = { readdirSync: list as unknown as typeof readdirSync };
    for (const relative of sync(pattern, { cwd: root, onlyFiles: false, fs }).sort()) {
      const path = join(root, relative);
      const stats = statOf(path);
      if (stats?.isDirectory()) this.addFolder(root, relative);
      else this.addFile({ path, relative: relative.replace(/^(?:.*\/)?\.\.\//, ''), named: false, stats });
    }
  }
}

function leadsBack(root: string, folder: string): boolean {
  const steps = folder === '' ? [] : folder.split('/');
  const identities = [root, ...steps.map((_, depth) => join(root, ...steps.slice(0, depth + 1)))].map((path) =>
    identity(statSync(path, { bigint: true })),
  );
  return !steps.includes('..') && new Set(identities).size < identities.length;
}

function readFileList(path: string, nulSeparated: boolean): string[] {
  const bytes = readFileSync(path === STDIN ? 0 : path);
  const text = nulSeparated ? bytes.toString() : decodeText(bytes);
  if (!nulSeparated && text.includes('\0')) throw usageError('its names end in NUL; pass -0');
  return text.split(nulSeparated ? '\0' : /\r?\n/).filter((name) => name !== '');
}
