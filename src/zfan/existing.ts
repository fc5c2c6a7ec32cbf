// Decides what becomes of an input whose output exists, or that the report has as finished. Without --force, the only
// output that is trusted or replaced is one that is still as the report has it.

import { basename } from 'node:path';
import { isOutdated } from './history';
import type { Pair } from './outputs';
import type { ReportRecord } from './report';
import type { StoredOutput } from './store/stored-output';

export interface Item extends Pair {
  stamp?: string | null;
  queryDigest?: string;
  /** Set if the report has the input as finished, and nothing has changed since. */
  isDone?: boolean;
  /** What the report says of the unread records of an input that is done. */
  unread?: Pick<ReportRecord, 'unread' | 'firstUnread'>;
  /** Says why an existing output is in the way. The input is then not read. */
  conflict?: string;
  /** The output that the report has under another name. */
  former?: StoredOutput;
}

export function compareWithEarlier(item: Item, record: ReportRecord | undefined, force: boolean): void {
  const { stored, stamp } = item;
  if (!stored) return;
  const isUnchanged = stamp !== null && record?.inputStamp === stamp;
  // Another query string may choose another file, unless the server's size and validator show that it does not.
  const isSameUrl = isUnchanged || record?.queryDigest === item.queryDigest;
  const name = record?.status === 'written' && isSameUrl ? basename(record.outputPath as string) : undefined;
  if (name && name !== basename(stored.path)) item.former = stored.withName(name);
  if (stored.isUnfinished) return;

  const recorded = name ? (item.former ?? stored) : undefined;
  const isLost = recorded !== undefined && recorded.files < (record?.outputFiles ?? 1);
  let conflict: string | undefined;
  if (stored.files > 0 && stored !== recorded) {
    const doubt =
      record && !isSameUrl
        ? 'is from a URL with another query string, which may choose another file'
        : 'exists, and may be from another query';
    conflict = `${stored.path} ${doubt}`;
  } else if (recorded && !isLost && recorded.stamp() !== record?.outputStamp)
    conflict = `${recorded.path} has changed since it was written`;

  if (conflict) item.conflict = force ? undefined : conflict;
  else item.isDone = record && !isOutdated(record) && isUnchanged && !isLost;
  if (item.isDone) item.unread = { unread: record?.unread ?? 0, firstUnread: record?.firstUnread };
}
