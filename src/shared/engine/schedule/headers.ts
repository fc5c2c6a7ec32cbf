// Passes the inputs' bytes to an output. Where they are merged, it decides which of their headers are written.

import type { Input } from '../../input';
import type { JobResult, Output } from '../contracts';
import type { JobEvent } from './outbox';

type Header = NonNullable<JobEvent['header']>;

const HEADER_DROPPED = "its header differs from the first input's, which is the only one written";
const HEADER_REPEATED =
  'its header differs from the one before, so the output has several tables; choose columns with --fields';
const OTHER_TABLE = {
  code: 'OTHER_COLUMNS',
  message: 'its header differs from that of the rows before, so its rows are left out; choose columns with --fields',
};

export class HeaderWriter<Item extends Input> {
  private lastWritten?: string;
  /** The first table's header and the current input's, while no row has shown which table the output is. */
  private first?: { header: Header; input: Item };
  private current?: { header: Header; input: Item };
  /** Set while the current input is a table whose rows do not belong under the header that was written. */
  private isOtherTable = false;

  /** `mergesTables` is false for one input, and for rows that are led by a name or a number, which are for people to read. */
  constructor(
    private readonly output: Pick<Output<Item>, 'receive'>,
    private readonly mergesTables: boolean,
  ) {}

  /** Takes the header of the next input. Returns a warning if one is due. */
  async begin(header: Header, input: Item): Promise<string | undefined> {
    const mustAgree = this.mergesTables && header.repeats === true;
    if (mustAgree && this.lastWritten === undefined) {
      this.current = { header, input };
      this.first ??= this.current;
      return undefined;
    }
    await this.flush();
    const differs = this.lastWritten !== undefined && header.text !== this.lastWritten;
    this.isOtherTable = differs && mustAgree;
    if (this.isOtherTable) return undefined;
    if (this.lastWritten === undefined || (differs && header.repeats)) await this.writeHeader(header, input);
    if (!differs) return undefined;
    return header.repeats ? HEADER_REPEATED : HEADER_DROPPED;
  }

  async write(bytes: Buffer, input: Item): Promise<void> {
    if (this.isOtherTable) return;
    if (this.first) await this.flush();
    await this.output.receive?.({ bytes }, input);
  }

  /** Fails an input whose rows were left out. */
  end(result: JobResult): void {
    if (this.isOtherTable && result.selected > 0) result.failure ??= OTHER_TABLE;
    this.isOtherTable = false;
    this.current = undefined;
  }

  /** Writes the header that is being held back, if one is. */
  async flush(): Promise<void> {
    const held = this.current ?? this.first;
    this.first = undefined;
    this.current = undefined;
    if (held) await this.writeHeader(held.header, held.input);
  }

  private async writeHeader({ bytes, text }: Header, input: Item): Promise<void> {
    this.lastWritten = text;
    await this.output.receive?.({ bytes: Buffer.from(bytes), header: text }, input);
  }
}
