import type { DCtx } from 'zstd-napi/binding';
import { returnContext, takeContext } from '../decode/context';
import type { DecodeSettings } from '../decode/settings';
import { interior } from '../lines/chunk';
import type { Selection, Selector } from '../select/selector';

/** The part of the work on one chunk that needs no other chunk, and so can be done on any thread. */
export interface Task<Bytes = Buffer> {
  /** The decoded chunk or, with `frames`, room for it. */
  bytes: Bytes;
  frames?: Bytes;
}

export interface TaskResult {
  length: number;
  selection?: Selection;
}

export class TaskRunner {
  private context?: DCtx;

  constructor(
    private readonly settings: DecodeSettings,
    private readonly selector?: Selector,
  ) {}

  /** Undefined if the frames do not decode. */
  run({ bytes, frames }: Task): TaskResult | undefined {
    let { length } = bytes;
    try {
      if (frames) {
        this.context ??= takeContext(this.settings);
        length = this.context.decompress(bytes, frames);
      }
    } catch {
      return undefined;
    }
    const block = this.selector && interior(bytes.subarray(0, length));
    return { length, selection: block?.length ? this.selector?.select(block) : undefined };
  }

  close(): void {
    if (this.context) returnContext(this.context, 0);
    this.context = undefined;
  }
}
