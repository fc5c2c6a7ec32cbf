import { formatCount, formatSize, plural } from '../base';
import { type JobResult, type Totals, unreadFailure } from '../engine';
import type { Input } from '../input';
import type { Messages } from './messages';
import { keptLines } from './progress/figures';
import { requireStdout } from './stdout';

type Unread = Pick<JobResult, 'unread' | 'firstUnread'> & { label: string };

/** Follows a run's results, for what is said about the run as a whole once it has ended. */
export class ClosingNotes {
  /** Whether any line has been selected. */
  hasSelected = false;
  guardedCells = 0;
  private first?: { label: string; sentences: string[] };

  /** The unread records of each input that has any. */
  private readonly unread = new Map<object, Unread>();

  constructor(
    private readonly messages: Messages,
    private readonly ignoresErrors = false,
  ) {}

  note({ label }: Input, { selected, guardedCells, explanation }: JobResult): void {
    this.hasSelected ||= selected > 0;
    this.guardedCells += guardedCells;
    this.first ??= explanation && { label, sentences: explanation };
  }

  noteUnread(input: object, label: string, { unread = 0, firstUnread }: Partial<JobResult>): void {
    if (unread === 0) return;
    this.unread.set(input, { label, unread, firstUnread });
    if (!this.ignoresErrors) requireStdout();
  }

  /** Gives one message for the unread records of all the inputs, in this order. Returns whether it is an error. */
  tellUnread(inputs: object[]): boolean {
    const { ignoresErrors } = this;
    const all = inputs.flatMap((input) => this.unread.get(input) ?? []);
    const unread = all.reduce((sum, each) => sum + each.unread, 0);
    const failure = unreadFailure({ ...all[0], unread }, ignoresErrors);
    if (!failure) return false;
    const subject = all.length === 1 ? all[0].label : `${formatCount(all.length)} files, such as ${all[0].label}`;
    if (ignoresErrors) this.messages.warn(failure.message, subject);
    else this.messages.fail(failure, subject);
    return !ignoresErrors;
  }

  explainEmptyResult(): void {
    if (this.hasSelected || this.unread.size > 0 || !this.first) return;
    this.messages.say(`nothing was selected; this is how each condition fared in ${this.first.label}`);
    for (const sentence of this.first.sentences) this.messages.say(`  ${sentence}`);
  }

  tellGuardedCells(): void {
    if (this.guardedCells === 0) return;
    const cells = plural(this.guardedCells, 'CSV cell');
    this.messages.say(`put ' before ${cells} that a spreadsheet would run as a formula; --raw-cells turns this off`);
  }

  tellTotals(totals: Totals): void {
    const { bytesRead, bytesDecoded, bytesSkipped, bytesWritten } = totals;
    const skipped = bytesSkipped > 0 ? `, skipped ${formatSize(bytesSkipped)} by index` : '';
    if (bytesRead + bytesSkipped > 0)
      this.messages.say(
        `${keptLines(totals)}; read ${formatSize(bytesRead)}, decoded ${formatSize(bytesDecoded)}${skipped}, wrote ${formatSize(bytesWritten)}`,
      );
  }
}
