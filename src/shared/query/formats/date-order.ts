// Finds out from an input's first records whether a date such as 01/06/2024 has its day or its month first.

import { type DateOrder, Interpreter, lookingIntoArrays, QUOTE } from '../../record';
import type { Preview } from '../preview';
import { timeKeysOf } from '../query';

const [WITH_NO_ORDER, DAY_FIRST, MONTH_FIRST, ANY_ORDER] = (['none', 'dmy', 'mdy', undefined] as const).map(
  (dateOrder) => new Interpreter({ dateOrder }),
);

/**
 * Returns the order that most of the telling dates have or, in a tie, that the first has. Only the fields that the query
 * reads as times count. `isOpen` says that no date tells, and that some date needs the order.
 */
export function dateOrderIn(preview: Preview): { dateOrder?: DateOrder; isOpen: boolean } {
  const { query, record } = preview;
  const keys = query.dateOrder ? [] : timeKeysOf(query);
  const votes: DateOrder[] = [];
  let needsOrder = false;
  const vote = lookingIntoArrays((block, start, end) => {
    if (block[start] !== QUOTE || WITH_NO_ORDER.timeOf(block, start, end)) return false;
    const [isDmy, isMdy] = [DAY_FIRST, MONTH_FIRST].map((each) => each.timeOf(block, start, end) !== undefined);
    if (isDmy !== isMdy) votes.push(isDmy ? 'dmy' : 'mdy');
    else needsOrder ||= isDmy && !ANY_ORDER.timeOf(block, start, end);
    return false;
  });
  if (keys.length > 0)
    preview.each(() => {
      for (const key of keys) record.some((key.derived ?? key).steps, vote);
    });
  const others = votes.filter((order) => order !== votes[0]);
  return {
    dateOrder: 2 * others.length > votes.length ? others[0] : votes[0],
    isOpen: needsOrder && votes.length === 0,
  };
}
