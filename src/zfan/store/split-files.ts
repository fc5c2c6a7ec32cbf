// One input's output under --split-by: a file of the same name in the folder of each of its values.
//
// Thousands of files cannot be renamed in one step. So a mark stands in the output directory from before the first
// until the report has the input, and a later run that finds the mark does that input again and replaces them all.

import { rmdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative as relativePath, sep } from 'node:path';
import { attempt, concerning } from '../../shared/base';
import { exists } from '../../shared/input';
import { digest, outputStamp } from '../digest';
import { inFolder, remove, rename, syncDirectory } from './disk';
import type { Staged } from './file-writer';
import { stagedPart } from './split-writer';
import { PARTIAL, replaceName, type StoredOutput } from './stored-output';
import type { Tree } from './tree';

export class SplitFiles implements StoredOutput {
  readonly path: string;
  readonly anchor: string;
  readonly isUnfinished: boolean;
  private folders: string[];
  private readonly partialFolders: string[];
  private isComplete = false;

  /** `relative` is the path of each file within its value's folder. `contents` is the tree's. */
  constructor(
    private readonly tree: Tree,
    private readonly relative: string,
    private readonly contents: Map<string, string[]>,
  ) {
    this.path = tree.patternFor(relative);
    this.anchor = join(
      tree.directory,
      `.zfan-${digest(relativePath(tree.directory, this.path).replaceAll(sep, '/'))}.unfinished`,
    );
    this.isUnfinished = exists(this.anchor);
    this.folders = contents.get(relative) ?? [];
    this.partialFolders = contents.get(relative + PARTIAL) ?? [];
  }

  get files(): number {
    return this.folders.length;
  }

  stagedFiles(temporary: string, { folders = [] }: Staged): string[] {
    return folders.map((_, number) => stagedPart(temporary, number));
  }

  publish(temporary: string, staged: Staged | undefined, isPartial: boolean): void {
    const { tree } = this;
    const name = isPartial ? this.relative + PARTIAL : this.relative;
    if (!isPartial) {
      concerning(`cannot write ${this.anchor}`, () => writeFileSync(this.anchor, ''));
      syncDirectory(tree.directory);
    }
    tree.forget();
    // Of two values that differ only in case, the first gets the plain folder name, so lower case is sorted first.
    const parts = (staged?.folders ?? []).map((names, number) => ({ names, number, key: names.join('/') }));
    const folders = parts
      .sort((a, b) => (a.key < b.key ? 1 : -1))
      .map(({ names, number }) => {
        const folder = tree.folderFor(names);
        const path = folder + sep + name;
        inFolder(path, () => rename(stagedPart(temporary, number), path));
        return folder;
      });
    const kept = new Set(folders);
    for (const folder of this.partialFolders)
      if (!isPartial || !kept.has(folder)) this.removeFrom(folder, this.relative + PARTIAL);
    if (isPartial) return;
    for (const folder of this.folders) if (!kept.has(folder)) this.removeFrom(folder, name);
    this.folders = folders;
    this.isComplete = true;
  }

  confirm(): void {
    if (this.isComplete) remove(this.anchor);
  }

  stamp(): string {
    const stamps = this.folders.map(
      (folder) => `${relativePath(this.tree.directory, folder)} ${outputStamp(folder + sep + this.relative)}`,
    );
    return digest(stamps.sort().join('\n').replaceAll(sep, '/'));
  }

  withName(name: string): StoredOutput {
    return new SplitFiles(this.tree, replaceName(this.relative, name), this.contents);
  }

  /** Also removes each folder that this leaves empty. Removing one that holds other files fails, which ends the climb. */
  private removeFrom(folder: string, name: string): void {
    const isBelowTop = (path: string): boolean => relativePath(this.tree.directory, path) !== '';
    remove(folder + sep + name);
    attempt(() => {
      for (let parent = dirname(join(folder, name)); isBelowTop(parent); parent = dirname(parent)) rmdirSync(parent);
    });
  }
}
