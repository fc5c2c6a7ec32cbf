import { formatSize, plural } from '../base';
import type { JobResult, Totals } from '../engine';
import type { Input } from '../input';
import type { Messages } from './messages';
import { keptLines } from './progress/figures';

/** Follows a run's results, for what is said about the run as a whole once it has ended. */
export class ClosingNotes {
  /** Whether any line has been selected. */
  hasSelected = false;
  guardedCells = 0;
  private first?: { label: string; sentences: string[] };

  constructor(private readonly messages: Messages) {}

  note({ label }: Input, { selected, guardedCells, explanation }: JobResult): void {
    this.hasSelected ||= selected > 0;
    this.guardedCells += guardedCells;
    this.first ??= explanation && { label, sentences: explanation };
  }

  explainEmptyResult(): void {
    if (this.hasSelected || !this.first) return;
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
