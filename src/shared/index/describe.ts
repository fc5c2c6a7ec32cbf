// Describes an input for `zjcat --list`, with its index's size and fields.

import { ZjError } from '../base';
import { type Description, describeSource, type LocalFile, type RandomAccess } from '../codec';
import { type Input, openSource } from '../input';
import { PREFIX_BYTES, readPrefix } from './format';
import { asTyped } from './names';
import { findIndex, readGroups } from './reader';

export interface Listing extends Description {
  /** The keys whose values the index has. Null if it has to be read in order, and so cannot be asked. */
  indexedFields: string[] | null;
}

export async function describe(
  input: Input,
  settings: { magicless?: boolean; ignoreTrailing?: boolean },
  warn: (message: string) => void,
): Promise<Listing> {
  const source = openSource(input, input.kind === 'url' ? 'waiting' : 'blocking', warn);
  try {
    const description = await describeSource(source, input, { ...settings, warn, isIndexFrame, findIndex });
    if (description.indexBytes === 0 || !source.file)
      return { ...description, indexedFields: description.indexBytes === 0 ? [] : null };
    return { ...description, indexedFields: await readFields(source.file) };
  } finally {
    source.close();
  }
}

/** Whether the skippable frame of so many bytes at this offset has an index's signature. Nothing else is checked. */
function isIndexFrame(file: Pick<LocalFile, 'readAt'>, offset: number, bytes: number): boolean {
  return readPrefix(file.readAt(offset, Math.min(bytes, PREFIX_BYTES)))?.isSigned ?? false;
}

/** The keys whose values the first group of a file's index has. Damage is left for `zjcat --test` to find. */
async function readFields(file: RandomAccess): Promise<string[]> {
  const index = await findIndex(file);
  try {
    for await (const group of index?.isInPlace ? readGroups(file, index.table, (each) => each) : [])
      return group.namesWithValues().map(asTyped);
  } catch (error) {
    if (!(error instanceof ZjError && error.code === 'CORRUPT')) throw error;
  }
  return [];
}
