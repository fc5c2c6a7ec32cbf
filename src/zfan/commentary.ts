// What zfan says on stderr about its inputs.

import { formatCount, plural } from '../shared/base';
import { ClosingNotes, type Messages } from '../shared/cli';
import type { Totals } from '../shared/engine';
import { type Findings, inputOf, statOf } from '../shared/input';
import type { Outcome } from './fan';
import type { FanValues } from './options';
import { STDOUT } from './outputs';
import type { Prepared } from './prepare';

export class Commentary {
  readonly counts = { written: 0, counted: 0, 'no-match': 0, skipped: 0, failed: 0 };
  readonly notes: ClosingNotes;
  /** Inputs that were skipped because an output exists which the report does not record as theirs. */
  private unvouched = 0;

  constructor(
    private readonly messages: Messages,
    private readonly quiet: boolean,
    ignoresErrors = false,
  ) {
    this.notes = new ClosingNotes(messages, ignoresErrors);
  }

  note({ record, failure, item, ran, removed }: Outcome): void {
    const { status, output } = record;
    const { label } = inputOf({ path: record.input });
    const say = (text: string): void => this.messages.say(text, label);
    this.counts[status]++;
    if (ran) this.notes.note(ran.input, ran.result);
    if (item) this.notes.noteUnread(item, label, { unread: record.unread, firstUnread: record.firstUnread });
    const conflict = status === 'skipped' && item?.conflict;
    if (conflict) this.unvouched++;
    const partial = output && output !== STDOUT ? `its good lines are in ${output}` : undefined;
    if (failure) this.messages.fail(failure, label, partial);
    if (this.quiet || !item) return;
    if (removed) say(`no match now, so removed ${item.former?.path ?? item.output}`);
    if (status === 'counted' && item.stored?.files) say(`its output ${item.output} already exists`);
    if (conflict) say(`skipped, since ${conflict}`);
  }

  /** Says nothing unless a second run could pass over what this one has done, and would trust no other output. */
  tellHowToResume({ plan, items, report }: Prepared, { resume, skipExisting, force }: FanValues): void {
    const { written, skipped, 'no-match': withoutMatch } = this.counts;
    const hasReport = report !== undefined && report !== STDOUT && statOf(report)?.kind === 'file';
    const hasOnlyOwnOutputs = written > 0 && !force && !items.some(({ conflict }) => conflict);
    if (!plan.sink || items.some(({ stored }) => !stored) || !(hasReport || skipExisting || hasOnlyOwnOutputs)) return;
    const change = (hasReport ? resume : skipExisting) ? 'again' : `with ${hasReport ? '--resume' : '--skip-existing'}`;
    const done = `${formatCount(written + skipped + withoutMatch)} of ${plural(items.length, 'input')}`;
    this.messages.say(`interrupted after ${done}; to carry on, run the same command ${change}`);
  }

  summarise(totals: Totals, { files, directories }: Findings['passedOver'], byGlobs: boolean): void {
    const { messages, counts, notes } = this;
    if (this.quiet) {
      const reason = this.unvouched > 0 ? `${formatCount(this.unvouched)} for an existing output` : 'already done';
      if (counts.skipped > 0) messages.say(`skipped ${plural(counts.skipped, 'input')}, ${reason}`);
      return;
    }
    // An input that was skipped may have had lines.
    if (counts.skipped === 0) notes.explainEmptyResult();
    notes.tellGuardedCells();
    const statuses = (Object.keys(counts) as (keyof typeof counts)[]).filter((status) => counts[status] > 0);
    const inputs = statuses.reduce((sum, status) => sum + counts[status], 0);
    const parts = statuses.map(
      (status) => `${formatCount(counts[status])} ${status.replace('no-match', 'with no match')}`,
    );
    if (files > 0) parts.push(`passed over ${plural(files, 'file')} ${byGlobs ? 'by name' : 'not compressed'}`);
    if (directories > 0) parts.push(`passed over ${plural(directories, 'folder')} (-r descends)`);
    messages.say(
      `${plural(inputs, 'input')} in ${process.uptime().toFixed(1)} s${parts.length > 0 ? `: ${parts.join(', ')}` : ''}`,
    );
    notes.tellTotals(totals);
  }
}
