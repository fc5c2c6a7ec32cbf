import type { Warning } from '../errors';
import { formatCount } from '../wording';

/** Gathers the warnings about many inputs, so that each problem is told once, with the number of files that have it. */
export class RunWarnings {
  private readonly topics = new Map<string, { text: string; first: string; files: number }>();
  private readonly refuted = new Set<string>();

  add({ topic, text }: Warning, input: string): void {
    const seen = this.topics.get(topic) ?? { text, first: input, files: 0 };
    seen.files++;
    this.topics.set(topic, seen);
  }

  refute(topics: string[]): void {
    for (const topic of topics) this.refuted.add(topic);
  }

  tell(warn: (text: string, subject: string) => void): void {
    for (const topic of this.refuted) this.topics.delete(topic);
    for (const { text, first, files } of this.topics.values())
      warn(text, files === 1 ? first : `${formatCount(files)} files, such as ${first}`);
  }
}
