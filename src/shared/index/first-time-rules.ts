// An index that was made under the first rules for times knows no `$date`. So a search by time also reads each of its
// frames that has the word date, and says that repacking would spare it those.

import { ZjError } from '../base';
import type { RandomAccess } from '../codec';
import { allOf, type FrameQuery, framesMeeting, term } from './frame-query';
import { type FrameGroup, findIndex, readGroups } from './reader';

export const REPACK_ADVICE =
  'its index is from an earlier release, so a search by time reads every frame that has the word date; to skip those again, repack it with: zjcat --index FILE > NEW';

const groupsWithDates = new WeakSet<FrameGroup>();

/** The frames whose ranges may lack times. */
export function mayLackDates(): FrameQuery {
  // This last part rules out nothing. It sees only the frames that have met the other two, and notes their group.
  const noteGroup: FrameQuery = {
    type: 'entry',
    test(_, group) {
      groupsWithDates.add(group);
      return true;
    },
  };
  return allOf([{ type: 'entry', test: (_, group) => group.hasFirstTimeRules }, term(0, 'date'), noteGroup]);
}

/** Whether a query has wanted a frame of this group because of `mayLackDates`. */
export function wasReadForDates(group: FrameGroup): boolean {
  return groupsWithDates.has(group);
}

/** Returns REPACK_ADVICE if a file's index has such frames. Damage to it is left for `zjcat --test` to find. */
export async function repackAdviceFor(file: RandomAccess): Promise<string | undefined> {
  const index = await findIndex(file);
  const look = async (group: FrameGroup): Promise<FrameGroup> => {
    await group.answer(() => framesMeeting(mayLackDates(), group.frames, group));
    return group;
  };
  try {
    for await (const group of index?.isInPlace ? readGroups(file, index.table, look) : []) {
      if (!group.hasFirstTimeRules) break;
      if (wasReadForDates(group)) return REPACK_ADVICE;
    }
  } catch (error) {
    if (!(error instanceof ZjError && error.code === 'CORRUPT')) throw error;
  }
  return undefined;
}
