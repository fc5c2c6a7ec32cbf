import type { JobResult } from '../engine';
import type { Input } from '../input';
import type { Messages } from './messages';

/** Follows a run's results, in order to say why if nothing at all was selected. */
export class EmptyResult {
  /** Whether any line has been selected. */
  hasSelected = false;
  private first?: { label: string; sentences: string[] };

  note({ label }: Input, { selected, explanation }: JobResult): void {
    this.hasSelected ||= selected > 0;
    this.first ??= explanation && { label, sentences: explanation };
  }

  explain(messages: Messages): void {
    if (this.hasSelected || !this.first) return;
    messages.say(`nothing was selected; this is how each condition fared in ${this.first.label}`);
    for (const sentence of this.first.sentences) messages.say(`  ${sentence}`);
  }
}
