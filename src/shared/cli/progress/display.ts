import type { Counters, JobResult } from '../../engine';
import type { Input } from '../../input';
import type { Messages } from '../messages';
import { beforeEnd } from '../signals';
import { isFile, isTerminal } from '../stdout';
import { figures, layOut, type Snapshot } from './figures';

const REDRAW_MS = 200;
const PLAIN_LINE_MS = 5000;
/** Rates are averaged over this many redraws. */
const RATE_SAMPLES = 15;
const ERASE_BELOW = '\r\x1b[J';
const UNASKED_DELAY_MS = 2000;

/**
 * Returns after how many milliseconds zjcat and zjgrep show progress, or undefined if they show none. Unless it is asked
 * for, it is shown only while the output goes to a file, since a pipe's reader may be writing to the terminal too.
 */
export function progressDelay(isAsked?: boolean): number | undefined {
  if (isAsked !== undefined) return isAsked ? 0 : undefined;
  return isFile(1) && isTerminal(2) ? UNASKED_DELAY_MS : undefined;
}

/**
 * Progress on stderr. On a terminal, the cursor rests at the top of the display, stays visible, and is never
 * moved over older text: whatever else writes to the terminal, nothing of it is erased.
 */
export class Progress {
  private readonly isLive = isTerminal(2) && process.env.TERM !== 'dumb';
  private readonly started = performance.now();
  private readonly totalBytes: number;
  private readonly samples: Snapshot[];
  private timer?: NodeJS.Timeout;
  private hasBegun = false;
  private filesDone = 0;
  /** What finished jobs left unread. */
  private passedBytes = 0;
  private isDrawn = false;

  constructor(
    private readonly inputs: Input[],
    private readonly counters: Counters,
    private readonly countsLines: boolean,
    private readonly messages: Messages,
    delayMs = 0,
  ) {
    this.totalBytes = inputs.reduce((sum, { size }) => sum + (size ?? NaN), 0);
    this.samples = [this.snapshot()];
    if (delayMs > 0) this.timer = setTimeout(() => this.begin(true), delayMs);
    else this.begin(false);
  }

  jobEnded({ size = 0 }: Input, { bytesRead }: JobResult): void {
    this.filesDone++;
    this.passedBytes += size - bytesRead;
  }

  erase(): void {
    if (this.isDrawn) this.messages.write(ERASE_BELOW);
    this.isDrawn = false;
  }

  stop(): void {
    clearInterval(this.timer);
    if (this.isLive) this.erase();
    else if (this.hasBegun) this.draw();
  }

  private begin(drawsNow: boolean): void {
    this.hasBegun = true;
    this.timer = setInterval(() => this.draw(), this.isLive ? REDRAW_MS : PLAIN_LINE_MS);
    this.messages.overlay = this;
    if (this.isLive) beforeEnd(() => this.erase());
    if (drawsNow) this.draw();
  }

  private draw(): void {
    const now = this.snapshot();
    const rows = figures(now, this.samples[0]);
    if (this.samples.push(now) > RATE_SAMPLES) this.samples.shift();
    if (!this.isLive) {
      this.messages.say(rows.flat().join(', '));
      return;
    }
    const lines = layOut(rows, now.fraction, (process.stderr.columns || 80) - 1);
    const up = lines.length > 1 ? `\x1b[${lines.length - 1}A` : '';
    this.messages.write(`\r${lines.join('\x1b[K\n')}\x1b[J${up}\r`);
    this.isDrawn = true;
  }

  private snapshot(): Snapshot {
    const totals = this.counters.read();
    const { user, system } = process.cpuUsage();
    return {
      ...totals,
      seconds: (performance.now() - this.started) / 1000,
      cpuSeconds: (user + system) / 1e6,
      memoryBytes: process.memoryUsage.rss(),
      filesDone: this.filesDone,
      files: this.inputs.length,
      fraction: this.totalBytes > 0 ? Math.min(1, (totals.bytesRead + this.passedBytes) / this.totalBytes) : undefined,
      countsLines: this.countsLines,
    };
  }
}
