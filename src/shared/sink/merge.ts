import type { Sink } from './sink';

/** Takes the output of all the inputs. Calls do not overlap. */
export interface MergedOutput {
  /** Whether each input's output must follow that of the input before it. */
  readonly isOrdered: boolean;
  write(bytes: Buffer): void | Promise<void>;
  /** Says whether this is the header that was written. `text` is the line without its terminator or any prefix. */
  header?(bytes: Buffer, text: string): Promise<boolean>;
  endInput?(): void;
}

export interface MergeOptions {
  lineBuffered: boolean;
  /** Goes between the outputs of two inputs. */
  separator?: Buffer;
}

/** Joins the outputs of the inputs into one, which has only the first header. */
export class Merge implements MergedOutput {
  readonly isOrdered = true;
  private hasOutput = false;
  private isNewInput = true;
  private firstHeader?: string;

  constructor(
    private readonly sink: Sink,
    private readonly options: MergeOptions,
  ) {}

  async write(bytes: Buffer): Promise<void> {
    const { separator } = this.options;
    if (separator && this.isNewInput && this.hasOutput) await this.sink.write(separator);
    this.hasOutput = true;
    this.isNewInput = false;
    await this.deliver(bytes);
  }

  async header(bytes: Buffer, text: string): Promise<boolean> {
    if (this.firstHeader === undefined) await this.deliver(bytes);
    this.firstHeader ??= text;
    return text === this.firstHeader;
  }

  endInput(): void {
    this.isNewInput = true;
  }

  private async deliver(bytes: Buffer): Promise<void> {
    await this.sink.write(bytes);
    if (this.options.lineBuffered) await this.sink.flush();
  }
}
