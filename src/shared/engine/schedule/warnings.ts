// Gathers the warnings about many inputs, so that each problem is told once, with the number of files that have it.
import { formatCount, type Warning } from '../../base';

/** A warning is held back no longer than this, since the user may want to stop a long run and mend the query. */
const LONGEST_WAIT_MS = 30_000;

interface Problem {
  files: number;
  /** The earliest input in the run that has the problem, whichever thread reported the problem first. */
  first: { text: string; label: string; inputIndex: number };
}

export class RunWarnings {
  private readonly problems = new Map<string, Problem>();
  private readonly toldTopics = new Set<string>();
  private timer?: NodeJS.Timeout;

  constructor(private readonly warn: (text: string, subject: string) => void) {}

  /** Notes that an input has a problem. `inputIndex` is the input's position in the run. */
  add({ topic, text }: Warning, label: string, inputIndex: number): void {
    const problem = this.problems.get(topic) ?? { files: 0, first: { text, label, inputIndex } };
    problem.files++;
    if (inputIndex < problem.first.inputIndex) problem.first = { text, label, inputIndex };
    this.problems.set(topic, problem);
    this.timer ??= setTimeout(() => this.tell(), LONGEST_WAIT_MS).unref();
  }

  /** Reports the new problems. Until the run is complete more files may have them, so the count says "at least". */
  readonly tell = (isComplete = false): void => {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const [topic, { files, first }] of this.problems) {
      if (this.toldTopics.has(topic)) continue;
      this.toldTopics.add(topic);
      const count = `${isComplete ? '' : 'at least '}${formatCount(files)} files`;
      this.warn(first.text, files === 1 ? first.label : `${count}, such as ${first.label}`);
    }
  };
}
