// What zfan says on stderr about its inputs.

import { formatCount, formatSize, plural } from '../shared/base';
import { EmptyResult, guardedCellsNotice, keptLines, type Messages } from '../shared/cli';
import type { Totals } from '../shared/engine';
import { type Findings, inputOf, statOf } from '../shared/input';
import type { Outcome } from './fan';
import { STDOUT } from './outputs';
import type { Item } from './prepare';
import type { ReportRecord } from './report';

const PHRASES: Record<ReportRecord['status'], string> = {
  written: 'written',
  counted: 'counted',
  'no-match': 'with no match',
  skipped: 'skipped',
  failed: 'failed',
};

export class Commentary {
  readonly counts = { written: 0, counted: 0, 'no-match': 0, skipped: 0, failed: 0 };
  guardedCells = 0;
  private readonly emptyResult = new EmptyResult();
  /** Inputs that were skipped because an output exists which the report does not record as theirs. */
  private unvouched = 0;

  constructor(
    private readonly messages: Messages,
    private readonly quiet: boolean,
  ) {}

  note({ record, item, ran, removed }: Outcome): void {
    const { status, error, output } = record;
    const say = (text: string): void => this.messages.say(text, inputOf({ path: record.input }).label);
    this.counts[status]++;
    this.guardedCells += ran?.result.guardedCells ?? 0;
    if (ran) this.emptyResult.note(ran.input, ran.result);
    if (item?.skip && item.skip !== 'done') this.unvouched++;
    if (error) say(output && output !== STDOUT ? `${error} (its good lines are in ${output})` : error);
    if (this.quiet || !item) return;
    if (removed) say(`no match now, so removed ${item.output}`);
    if (status === 'counted' && item.outputExists) say(`its output ${item.output} already exists`);
    if (item.skip === 'altered')
      say(`skipped, though ${item.output} has changed since it was written; --force replaces it`);
    if (item.skip === 'exists')
      say(
        `skipped, since ${item.output} exists${isStale(item) ? ', though it is older than the input' : ''}; --force replaces it`,
      );
  }

  summarise(totals: Totals, { files, directories }: Findings['passedOver'], byGlobs: boolean): void {
    const { messages, counts } = this;
    if (this.quiet) {
      const reason =
        this.unvouched > 0
          ? `${formatCount(this.unvouched)} for an existing output; --force replaces it`
          : 'already done';
      if (counts.skipped > 0) messages.say(`skipped ${plural(counts.skipped, 'input')}, ${reason}`);
      return;
    }
    // An input that was skipped may have had lines.
    if (counts.skipped === 0) this.emptyResult.explain(messages);
    if (this.guardedCells > 0) messages.say(guardedCellsNotice(this.guardedCells));
    const statuses = (Object.keys(counts) as (keyof typeof counts)[]).filter((status) => counts[status] > 0);
    const inputs = statuses.reduce((sum, status) => sum + counts[status], 0);
    const parts = statuses.map((status) => `${formatCount(counts[status])} ${PHRASES[status]}`);
    if (files > 0) parts.push(`passed over ${plural(files, 'file')} ${byGlobs ? 'by name' : 'not named .zst'}`);
    if (directories > 0) parts.push(`passed over ${plural(directories, 'folder')} (-r descends)`);
    messages.say(
      `${plural(inputs, 'input')} in ${process.uptime().toFixed(1)} s${parts.length > 0 ? `: ${parts.join(', ')}` : ''}`,
    );
    const { bytesRead, bytesDecoded, bytesSkipped, bytesWritten } = totals;
    const skipped = bytesSkipped > 0 ? `, skipped ${formatSize(bytesSkipped)} by index` : '';
    if (bytesRead + bytesSkipped > 0)
      messages.say(
        `${keptLines(totals)}; read ${formatSize(bytesRead)}, decoded ${formatSize(bytesDecoded)}${skipped}, wrote ${formatSize(bytesWritten)}`,
      );
  }
}

function isStale({ stats, output }: Item): boolean {
  return (stats?.mtimeNs ?? 0n) > (statOf(output)?.mtimeNs ?? Infinity);
}
