// One input's output on the disk: whether it is there, and how it gets its name once it is written.

import { basename, dirname } from 'node:path';
import { exists } from '../../shared/input';
import { outputStamp } from '../digest';
import { remove, rename, syncDirectory } from './disk';
import type { Staged } from './file-writer';

export const PARTIAL = '.partial';

export interface StoredOutput {
  /** Its path or, if it has many files, a glob for them. */
  readonly path: string;
  /** The path after which its temporary is named and placed. */
  readonly anchor: string;
  /** How many files it has. */
  readonly files: number;
  /** Whether a run was killed while it gave these files their names, so that some may be missing. */
  readonly isUnfinished?: boolean;
  /** The files in a temporary, which must be synced before they are published. */
  stagedFiles(temporary: string, staged: Staged): string[];
  /** Replaces the earlier output, or with `isPartial` the earlier partial one. With nothing staged, removes it. */
  publish(temporary: string, staged: Staged | undefined, isPartial: boolean): void;
  /** Called once the report has the input. */
  confirm?(): void;
  stamp(): string | null;
  /** The output in the same place whose files have this name. */
  withName(name: string): StoredOutput;
}

export class SingleFile implements StoredOutput {
  readonly anchor: string;

  constructor(
    readonly path: string,
    public files: number,
  ) {
    this.anchor = path;
  }

  stagedFiles(temporary: string): string[] {
    return [temporary];
  }

  publish(temporary: string, staged: Staged | undefined, isPartial: boolean): void {
    const { path } = this;
    if (staged) rename(temporary, isPartial ? path + PARTIAL : path);
    if (!isPartial) remove(staged ? path + PARTIAL : path);
    // If a power cut loses a new file, its input is simply done again. But if it undoes a replacement, the old
    // output would be taken for the new one, so only then is the folder synced.
    if (this.files > 0) syncDirectory(dirname(path));
    if (!isPartial) this.files = staged ? 1 : 0;
  }

  stamp(): string | null {
    return outputStamp(this.anchor);
  }

  withName(name: string): StoredOutput {
    const path = replaceName(this.path, name);
    return new SingleFile(path, Number(exists(path)));
  }
}

export function replaceName(path: string, name: string): string {
  return path.slice(0, -basename(path).length) + name;
}
