// What --explain says of a run as a whole. It also passes on the notes about inputs, leaving out those that repeat.
import { formatCount, formatSize, plural, type Warning } from '../../base';
import type { JobResult } from '../contracts';

export class RunNotes {
  private readonly topics = new Set<string>();
  private helpedTasks = 0;
  /** The inputs whose index was asked, with their decoded size and the part of it that was skipped. */
  private readonly indexed = { inputs: 0, bytes: 0, bytesSkipped: 0 };

  constructor(private readonly say: (text: string, subject?: string) => void) {}

  begin(threads: number, inputs: number, concurrency: number): void {
    this.say(
      `threads: up to ${threads}, for ${plural(inputs, 'input')}${inputs > 1 ? `, ${concurrency} at a time` : ''}`,
    );
  }

  add({ topic, text }: Warning, label: string): void {
    if (!this.topics.has(topic)) this.say(text, label);
    this.topics.add(topic);
  }

  addResult({ helpedTasks, usesIndex, bytesDecoded, bytesSkipped }: JobResult): void {
    this.helpedTasks += helpedTasks;
    if (!usesIndex) return;
    this.indexed.inputs++;
    this.indexed.bytes += bytesDecoded + bytesSkipped;
    this.indexed.bytesSkipped += bytesSkipped;
  }

  end(): void {
    const { inputs, bytes, bytesSkipped } = this.indexed;
    if (this.helpedTasks > 0)
      this.say(`threads: idle threads helped with ${formatCount(this.helpedTasks)} chunks of input`);
    if (inputs === 0) return;
    const share =
      bytesSkipped > 0 ? ` (${Math.floor((100 * bytesSkipped) / bytes)}%)` : ', since it ruled out no frame';
    this.say(
      `index: skipped ${formatSize(bytesSkipped)} of ${formatSize(bytes)} in ${plural(inputs, 'input')}${share}`,
    );
  }
}
