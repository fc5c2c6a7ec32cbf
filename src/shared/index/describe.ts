// Describes an input for `zjcat --list`, with the size of its index and a warning if that index is outdated.

import { ZjError } from '../base';
import { type Description, describeSource, type LocalFile, type RandomAccess } from '../codec';
import { type Input, openSource } from '../input';
import { mayLackDates, REPACK_ADVICE, wasReadForDates } from './first-time-rules';
import { PREFIX_BYTES, readPrefix } from './format';
import { framesMeeting } from './frame-query';
import { type FrameGroup, findIndex, readGroups } from './reader';

export async function describe(
  input: Input,
  settings: { magicless?: boolean; ignoreTrailing?: boolean },
  warn: (message: string) => void,
): Promise<Description> {
  const source = openSource(input, input.kind === 'url' ? 'waiting' : 'blocking', warn);
  try {
    const description = await describeSource(source, input, { ...settings, warn, isIndexFrame, findIndex });
    if (description.indexBytes && source.file && (await needsRepacking(source.file))) warn(REPACK_ADVICE);
    return description;
  } finally {
    source.close();
  }
}

/** Whether the skippable frame of so many bytes at this offset has an index's signature. Nothing else is checked. */
function isIndexFrame(file: Pick<LocalFile, 'readAt'>, offset: number, bytes: number): boolean {
  return readPrefix(file.readAt(offset, Math.min(bytes, PREFIX_BYTES)))?.isSigned ?? false;
}

/** Whether a file's index has frames that every search by time must read. Damage to it is left for `zjcat --test` to find. */
async function needsRepacking(file: RandomAccess): Promise<boolean> {
  const index = await findIndex(file);
  const look = async (group: FrameGroup): Promise<FrameGroup> => {
    await group.answer(() => framesMeeting(mayLackDates(), group.frames, group));
    return group;
  };
  try {
    for await (const group of index?.isInPlace ? readGroups(file, index.table, look) : [])
      if (!group.hasFirstTimeRules || wasReadForDates(group)) return group.hasFirstTimeRules;
  } catch (error) {
    if (!(error instanceof ZjError && error.code === 'CORRUPT')) throw error;
  }
  return false;
}
