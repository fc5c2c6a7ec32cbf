// An index that was made under the first rules for times knows no `$date`. So a search by time also reads each of its
// frames that has the word date, and says that repacking would spare it those.

import { allOf, type FrameQuery, term } from './frame-query';
import type { FrameGroup } from './reader';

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
