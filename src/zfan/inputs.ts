// Turns INPUT operands into files.
import { type BigIntStats, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { concerning, type Failure, toFailure } from '../shared/errors';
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
    const before = this.found;
    const { directories } = this.passedOver;
    let cause = 'matches no file; check the pattern';
    try {
      if (operand === STDIN) this.addFile({ path: operand, relative: operand, named: true });
      else if (mayBeGlob && /[*?[{]|[@+!]\(/.test(operand) && !existsSync(operand)) this.addGlob(operand);
      else {
        const stats = statSync(operand, { bigint: true });
        if (stats.isDirectory()) this.addDirectory(operand, '', [identity(stats)]);
        else this.addFile({ path: operand, relative: basename(operand), named: true, stats });
        cause = 'has no .zst or .zstd file; name the files or give a glob';
      }
      const hint = this.passedOver.directories > directories ? ', or pass -r to look in its folders' : '';
      if (this.found === before)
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

  /** `ancestors` stops a loop of links. */
  private addDirectory(root: string, folder: string, ancestors: string[]): void {
    for (const name of readdirSync(join(root, folder)).sort()) {
      const relative = join(folder, name);
      const path = join(root, relative);
      const stats = statOf(path);
      if (stats?.isDirectory()) this.addFolder(root, relative, stats, ancestors);
      else if (/\.zstd?$/i.test(name)) this.addFile({ path, relative, named: false, stats });
      else this.passedOver.files++;
    }
  }

  private addFolder(root: string, folder: string, stats: BigIntStats, ancestors: string[]): void {
    try {
      if (!this.recursive) this.passedOver.directories++;
      else if (!ancestors.includes(identity(stats))) this.addDirectory(root, folder, [...ancestors, identity(stats)]);
    } catch (error) {
      this.missing.push({ path: join(root, folder), failure: toFailure(error) });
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
    const { sync } = require('fast-glob') as typeof import('fast-glob');
    for (const relative of sync(pattern, { cwd: root, onlyFiles: false }).sort()) {
      const path = join(root, relative);
      const stats = statOf(path);
      if (stats?.isDirectory()) this.addFolder(root, relative, stats, []);
      else this.addFile({ path, relative: relative.replace(/^(?:.*\/)?\.\.\//, ''), named: false, stats });
    }
  }
}

function readFileList(path: string, nulSeparated: boolean): string[] {
  const bytes = readFileSync(path === STDIN ? 0 : path);
  return (nulSeparated ? bytes.toString().split('\0') : decodeText(bytes).split(/\r?\n/)).filter((name) => name !== '');
}
