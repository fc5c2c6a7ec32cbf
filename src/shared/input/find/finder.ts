// Finds the files that zfan's operands stand for. Every operand gives a file or a failure, so none is dropped in silence.
import { existsSync } from 'node:fs';
import { basename, normalize, resolve, sep } from 'node:path';
import { toFailure, usageError, withoutSecrets, ZjError } from '../../base';
import { Extension } from '../../codec';
import { type FailedPath, type FoundFile, STDIN } from '../input';
import { foundUrl, isUrl } from '../url';
import { expandBraces } from './braces';
import { Folder } from './folder';
import { expandGlob, isGlob } from './glob';
import type { Platform } from './platform';
import { type FileStats, stat, statOf } from './stats';
import { type Choice, choiceOf, type Rule, walk } from './walk';

export interface InputFile extends FoundFile {
  /** The path below the directory, or the glob's fixed part, where the file was found. The output mirrors it. */
  relative: string;
  /** The user named this very file. */
  named: boolean;
}

export interface Findings {
  /** In the order of the operands, and by name within each. */
  files: InputFile[];
  /** Operands that name no file. */
  missing: FailedPath[];
  passedOver: { files: number; directories: number };
  /** The archives, such as zip and tgz, that a folder did not stand for. */
  archives: string[];
  /** Pairs of inputs that are one file. */
  twins: [string, string][];
  /** The operands, as typed, that are not there and match nothing. */
  absent: string[];
}

export class InputFinder {
  readonly findings: Findings = {
    files: [],
    missing: [],
    passedOver: { files: 0, directories: 0 },
    archives: [],
    twins: [],
    absent: [],
  };
  private readonly choice: Choice;
  private readonly byIdentity = new Map<FileStats['identity'], InputFile>();
  /** Only the files that have no identity, or share one. */
  private readonly byPath = new Map<string, InputFile>();
  /** Counts a file each time that it is found. */
  private found = 0;

  /**
   * `nameUrl` gives a URL's `relative`, from the URL and the part of its operand that has no braces. `merges` says that
   * the inputs' lines all go into one result. `isWanted` chooses among a folder's files, unless a rule does.
   */
  constructor(
    private readonly values: { recursive?: boolean; include?: string[]; exclude?: string[] },
    private readonly platform: Platform,
    private readonly nameUrl: (url: string, fixed: string) => string,
    private readonly merges: boolean,
    private readonly isWanted: (path: string) => boolean,
  ) {
    const rules = [...rulesOf(values.include, true), ...rulesOf(values.exclude, false)];
    this.choice = choiceOf(rules, platform);
  }

  /** `path` is how the operand is spelled if it is a path or a glob. */
  addOperand(operand: string, path: string): void {
    const { found } = this;
    if (isUrl(operand)) {
      this.add(operand, true);
      return;
    }
    this.add(path, isGlob(path) && !path.includes('://'));
    if (this.found === found && !existsSync(path)) this.findings.absent.push(operand);
  }

  add(operand: string, asGlob: boolean): void {
    this.expectFiles(operand, asGlob, () => {
      if (operand === STDIN) this.addFile(operand, operand, true, undefined);
      else if (isUrl(operand)) this.addUrls(operand, asGlob);
      else if (asGlob) this.addGlob(operand);
      else {
        const stats = stat(operand);
        if (stats.kind === 'directory') this.addFolder(new Folder(prefixOf(operand + sep), this.fail));
        else this.addFile(operand, basename(operand), true, stats);
      }
    });
  }

  /** Makes `path` a failure if `search` throws or finds nothing. */
  private expectFiles(path: string, asGlob: boolean, search: () => void): void {
    const { missing, passedOver } = this.findings;
    const before = this.found + missing.length;
    const { directories } = passedOver;
    try {
      search();
    } catch (error) {
      this.fail(path, error);
    }
    if (this.found + missing.length > before) return;
    const { include, exclude } = this.values;
    const cause = asGlob
      ? 'matches no file; check the pattern'
      : include || exclude
        ? `has no file that gets past ${[include && '--include', exclude && '--exclude'].filter(Boolean).join(' and ')}; check the globs`
        : "has no compressed file; name the files, or choose others as in --include '*.log'";
    const hint = passedOver.directories > directories ? ', or pass -r to look in its folders' : '';
    this.fail(path, new ZjError('ENOENT', cause + hint));
  }

  private readonly fail = (path: string, error: unknown): void => {
    const { missing } = this.findings;
    if (missing.at(-1)?.path !== path) missing.push({ path: withoutSecrets(path), failure: toFailure(error) });
  };

  /** A path that two operands lead to is one input. Two paths of one file are two, if each has its own output. */
  private addFile(path: string, relative: string, named: boolean, stats: FileStats | undefined): void {
    const file = { path, relative, named, stats };
    const twin = stats && this.byIdentity.get(stats.identity);
    this.found++;
    if (stats && !twin) this.byIdentity.set(stats.identity, file);
    else {
      const key = this.keyOf(path);
      const earlier = twin && (this.merges || this.keyOf(twin.path) === key) ? twin : this.byPath.get(key);
      if (earlier) {
        earlier.named ||= named;
        return;
      }
      this.byPath.set(key, file);
      if (twin) this.findings.twins.push([twin.path, path]);
    }
    this.findings.files.push(file);
  }

  private addUrls(operand: string, hasBraces: boolean): void {
    const fixed = hasBraces ? operand.replace(/[{?#].*/s, '') : operand;
    for (const url of hasBraces ? expandBraces(operand) : [operand]) {
      const file = { ...foundUrl(url), relative: this.nameUrl(url, fixed), named: true };
      this.found++;
      if (!this.byPath.has(file.remote.url)) this.findings.files.push(file);
      this.byPath.set(file.remote.url, file);
    }
  }

  private keyOf(path: string): string {
    if (path === STDIN) return path;
    return this.platform.ignoresCase ? resolve(path).toLowerCase() : resolve(path);
  }

  private addFound(folder: Folder, name: string, named: boolean, stats: FileStats | undefined): void {
    let path = folder.prefix + name;
    let relative = folder.relative + name;
    if (folder.relative.includes(`.${sep}`)) {
      path = prefixOf(folder.prefix) + name;
      // What lies above the glob's fixed part is not mirrored, or the output would leave --output.
      const names = normalize(relative).split(sep);
      relative = names.slice(names.lastIndexOf('..') + 1).join(sep);
    }
    this.addFile(path === STDIN ? `.${sep}${path}` : path, relative, named, stats);
  }

  private addFolder(top: Folder): void {
    walk(top, {
      takesAll: true,
      choice: this.choice,
      enters: () => this.enters(),
      onFile: (folder, name, isChosen) => {
        const isUpToUs = isChosen === undefined && !this.values.include;
        if (isUpToUs ? this.isWanted(folder.prefix + name) : isChosen)
          this.addFound(folder, name, false, statOf(folder.prefix + name));
        else {
          this.findings.passedOver.files++;
          if (isUpToUs && Extension.compressed.test(name)) this.findings.archives.push(folder.prefix + name);
        }
      },
    });
  }

  private enters(): boolean {
    if (!this.values.recursive) this.findings.passedOver.directories++;
    return this.values.recursive ?? false;
  }

  private addGlob(glob: string): void {
    const matches = expandGlob(glob, prefixOf, this.platform, this.fail);
    const isChosen = this.choice(matches.map(({ name }) => name));
    for (const { folder, name, named } of matches) {
      const path = folder.prefix + name;
      if (named) {
        this.expectFiles(path, false, () => {
          const stats = stat(path);
          if (stats.kind === 'directory') this.addFolder(folder.child(name));
          else this.addFound(folder, name, true, stats);
        });
        continue;
      }
      const stats = statOf(path);
      if (stats?.kind === 'directory') {
        if (this.enters()) this.addFolder(folder.child(name));
      } else if (isChosen(name) === false) this.findings.passedOver.files++;
      else this.addFound(folder, name, false, stats);
    }
  }
}

function rulesOf(globs: string[] | undefined, includes: boolean): Rule[] {
  const path = globs?.find((glob) => glob.includes('/'));
  if (path)
    throw usageError(
      `--${includes ? 'include' : 'exclude'} ${path}: a file's name has no slash, so this matches nothing; choose folders with a glob as the operand`,
    );
  return (globs ?? []).map((glob) => ({ glob, includes }));
}

/** The shortest way to write a folder before a name. `link/..` stays, since it is not the folder that holds the link. */
function prefixOf(folder: string): string {
  const short = normalize(folder);
  if (folder.includes('..') && statOf(short)?.identity !== statOf(folder)?.identity) return folder;
  return short === '.' || short === `.${sep}` ? '' : short.replace(/:\.$/, ':');
}
