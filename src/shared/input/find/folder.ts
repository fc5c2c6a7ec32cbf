// A folder on the way down from an operand. It knows the folders above it, so that a loop of links can be seen, and
// it holds its path ready for a name to be added, so that a file's path costs one concatenation.
import { type Dirent, lstatSync, readdirSync } from 'node:fs';
import { sep } from 'node:path';
import { about, attempt, hasLostBytes } from '../../base';
import { statOf } from './stats';

/** Hears of a folder that is there but cannot be read. */
export type OnError = (path: string, error: unknown) => void;

type FolderEntry = Pick<Dirent, 'name' | 'isFile' | 'isDirectory' | 'isSymbolicLink'>;

/** With a name added, this is the entry of a regular file. */
export const AS_FILE = { isFile: () => true, isDirectory: () => false, isSymbolicLink: () => false };

export class Folder {
  /**
   * `prefix` leads the path of each entry, and `relative` its path below the operand. Each is empty or ends in a
   * separator.
   */
  constructor(
    readonly prefix: string,
    private readonly onError: OnError,
    readonly relative = '',
    private readonly parent?: Folder,
  ) {}

  child(name: string): Folder {
    return new Folder(this.prefix + name + sep, this.onError, this.relative + name + sep, this);
  }

  /** Sorted by name. A folder that does not exist has none. */
  entries(): FolderEntry[] {
    try {
      return listFolder(this.prefix).sort((a, b) => (a.name < b.name ? -1 : 1));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      const isAbsent = code === 'ENOTDIR' || code === 'ELOOP' || (code === 'ENOENT' && !hasLostBytes(this.prefix));
      if (!isAbsent) this.onError(this.prefix.replace(/(?<=.)[\\/]$/, '') || '.', error);
      return [];
    }
  }

  /** Whether an entry is a folder, or a link to one. */
  holdsFolder(entry: FolderEntry): boolean {
    return entry.isSymbolicLink() ? statOf(this.prefix + entry.name)?.kind === 'directory' : entry.isDirectory();
  }

  /** Whether this is one of the folders above it, reached again through a link. */
  leadsBack(): boolean {
    const own = this.identity();
    for (let above = this.parent; above && own !== undefined; above = above.parent)
      if (above.identity() === own) return true;
    return false;
  }

  private known?: bigint | string;

  private identity(): bigint | string | undefined {
    this.known ??= statOf(this.prefix || '.')?.identity;
    return this.known;
  }
}

/** Lists a folder, unsorted. A missing one is empty. An unreadable one is an error, since it may hold what is sought. */
export function entriesOf(folder: string): FolderEntry[] {
  try {
    return listFolder(folder + sep);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return [];
    throw about(folder, error);
  }
}

/**
 * On a disk whose listing gives no types, Node looks up each entry, and fails the whole listing if one is gone or is not
 * named in UTF-8. Such an entry is then listed as a file, so that the failure to open it names it.
 */
function listFolder(prefix: string): FolderEntry[] {
  const lookUp = (name: string): FolderEntry =>
    attempt(() => Object.assign(lstatSync(prefix + name), { name })) ?? { name, ...AS_FILE };
  return attempt(() => readdirSync(prefix || '.', { withFileTypes: true })) ?? readdirSync(prefix || '.').map(lookUp);
}
