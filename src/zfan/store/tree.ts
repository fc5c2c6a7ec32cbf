// The folders of --split-by in the output directory: what is in them, and which one a value goes to.
//
// A value keeps the folder that it has. One whose name would differ from another value's only in case gets letters
// percent-encoded until it differs in more, so the tree is right on, and can be copied to, a case-insensitive disk.
import { mkdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { about } from '../../shared/base';
import { entriesOf, exists } from '../../shared/input';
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

  /** A file with one of these paths within a value's folder, that a split by other keys has left, if there is one. */
  fileOfOtherSplit(relatives: string[]): string | undefined {
    const wanted = new Map<string, string[]>();
    for (const relative of relatives) {
      const [first] = relative.split(sep);
      if (!wanted.get(first)?.push(relative)) wanted.set(first, [relative]);
    }
    const search = (folder: string, columns: string[]): string | undefined => {
      const isOther = columns.length > 0 && columns.join('/') !== this.columns.join('/');
      for (const entry of entriesOf(folder)) {
        const column = entry.isDirectory() && /^([^=]+)=/.exec(entry.name)?.[1];
        const own = isOther && wanted.get(entry.name)?.find((relative) => exists(join(folder, relative)));
        const found = own ? join(folder, own) : column && search(join(folder, entry.name), [...columns, column]);
        if (found) return found;
      }
      return undefined;
    };
    return search(this.directory, []);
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
      mkdirSync(join(parent, name));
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

function listingOf(folder: string): Listing {
  const names = entriesOf(folder).map(({ name }) => name);
  return {
    names: new Map(names.map((name) => [unescapeLetters(name), name])),
    lowerCase: new Set(names.map((name) => name.toLowerCase())),
  };
}
