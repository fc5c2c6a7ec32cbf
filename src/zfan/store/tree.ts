// The folders of --split-by in the output directory: what is in them, and which one a value goes to.
//
// A value keeps the folder that it has. One whose name would differ from another value's only in case gets letters
// percent-encoded until it differs in more, so the tree is right on, and can be copied to, a case-insensitive disk.
import { mkdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { about } from '../../shared/base';
import { entriesOf } from '../../shared/input';
import { type Access, createFolder } from './access';
import { escapeLetter, unescapeLetters } from './folder-names';

interface Listing {
  /** By `unescapeLetters`. */
  names: Map<string, string>;
  lowerCase: Set<string>;
}

export class Tree {
  private readonly listings = new Map<string, Listing>();

  constructor(
    readonly directory: string,
    readonly columns: string[],
    private readonly access: Access,
  ) {}

  /** A glob for the files of one output, given its path within a value's folder. */
  patternFor(relative: string): string {
    return join(this.directory, ...this.columns.map((column) => `${column}=*`), relative);
  }

  /** For each path within a value's folder, the folders that have a file there. */
  contents(): Map<string, string[]> {
    const found = new Map<string, string[]>();
    const visit = (folder: string, below: string): void => {
      for (const entry of entriesOf(folder + sep + below)) {
        const relative = below + entry.name;
        if (entry.isDirectory()) visit(folder, relative + sep);
        else if (!found.get(relative)?.push(folder)) found.set(relative, [folder]);
      }
    };
    let folders = [this.directory];
    for (const column of this.columns) {
      folders = folders.flatMap((parent) =>
        entriesOf(parent).flatMap(({ name }) => (name.startsWith(`${column}=`) ? join(parent, name) : [])),
      );
    }
    for (const folder of folders) visit(folder, '');
    return found;
  }

  /**
   * A path that shows that the directory holds a split by other keys, if there is one. `relatives` are the outputs'
   * paths within a value's folder, which may mirror folders of the inputs such as year=2023.
   */
  otherSplit(relatives: string[]): string | undefined {
    const { columns } = this;
    const mirrored = new Set(relatives.map(columnOf));
    const search = (folder: string, depth: number): string | undefined => {
      for (const entry of entriesOf(folder)) {
        const column = entry.isFile() ? undefined : columnOf(entry.name);
        if (column !== undefined && column === columns[depth]) {
          const found = search(join(folder, entry.name), depth + 1);
          if (found) return found;
          continue;
        }
        const hasOtherKey = column !== undefined && (depth < columns.length || !mirrored.has(column));
        // Readers pass over hidden names, and marks such as _SUCCESS.
        const hasFewerKeys = depth > 0 && depth < columns.length && !/^[._]/.test(entry.name);
        if (hasOtherKey || hasFewerKeys) return join(folder, entry.name);
      }
      return undefined;
    };
    return search(this.directory, 0);
  }

  /** Makes the folder for these values if it is not there, and gives its path. */
  folderFor(names: string[]): string {
    return names.reduce((parent, name) => join(parent, this.claim(parent, name)), this.directory);
  }

  /** Forgets the folders' listings, since another shard may have changed the tree. */
  forget(): void {
    this.listings.clear();
  }

  private claim(parent: string, wanted: string, isRetry = false): string {
    const listing = this.listings.get(parent) ?? listingOf(parent);
    this.listings.set(parent, listing);
    const known = listing.names.get(unescapeLetters(wanted));
    if (known) return known;
    let name = wanted;
    while (listing.lowerCase.has(name.toLowerCase()) && !name.includes('~')) name = escapeLetter(name);
    // A name that ends in a digest cannot be another value's, so a folder of that name is this value's own.
    if (listing.lowerCase.has(name.toLowerCase())) return name;
    try {
      createFolder(join(parent, name), this.access);
    } catch (error) {
      if (isRetry) throw about(`cannot make ${join(parent, name)}`, error);
      mkdirSync(parent, { recursive: true });
      this.listings.delete(parent);
      return this.claim(parent, wanted, true);
    }
    listing.names.set(unescapeLetters(wanted), name);
    listing.lowerCase.add(name.toLowerCase());
    return name;
  }
}

/** The column of a path that begins with a folder `column=value`. */
function columnOf(path: string): string | undefined {
  return /^([^=/\\]+)=/.exec(path)?.[1];
}

function listingOf(folder: string): Listing {
  const names = entriesOf(folder).map(({ name }) => name);
  return {
    names: new Map(names.map((name) => [unescapeLetters(name), name])),
    lowerCase: new Set(names.map((name) => name.toLowerCase())),
  };
}
