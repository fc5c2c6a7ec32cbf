// Stdout as the one output of many inputs: their lines in order, or one table of counts or of fields.

import { usageError } from '../base';
import { type Counters, type JobResult, type Piece, type Plan, run } from '../engine';
import type { Input } from '../input';
import { Counts, createSink, FieldList, groupSeparator, type Sink, type SinkSettings, withCores } from '../output';
import { Scope } from '../simd';
import type { Messages } from './messages';
import { Progress } from './progress/display';
import { hearSignalsAfter } from './signals';
import { isPipe, isTerminal, print, printLater } from './stdout';

/** Any pipe takes this much without waiting, so a short output starts no thread to write it. */
const FIRST_PIPE_BYTES = 4096;
/** A piece for a pipe must be large to be worth waking another thread. Bare decoding fills one fastest. */
const PIPE_PIECE_BYTES = { selected: 4 * 2 ** 20, decoded: 8 * 2 ** 20 };

export class StdoutOutput {
  readonly isOrdered: boolean;
  /** For what a command prints of its own, such as a count for each file. */
  readonly sink: Sink;
  /** Is shown the inputs' bytes as they are written. */
  onBytes?: (bytes: Buffer) => void;
  private readonly table?: Counts | FieldList;
  /** Goes between two inputs' lines, when they have context. */
  private readonly separator?: Buffer;
  private lastInput?: Input;
  private progress?: Progress;

  /** `settings` are the plan's, unless its lines go elsewhere. */
  constructor(
    private readonly plan: Plan,
    private readonly settings: SinkSettings,
    private readonly messages: Messages,
    private readonly counters?: Counters,
  ) {
    const { select, resources } = plan;
    const toTerminal = isTerminal(1);
    if (settings.encode && toTerminal)
      throw usageError('will not write compressed data to a terminal; redirect stdout to a file or a pipe');
    const toPipe = isPipe(1);
    let sentBytes = 0;
    const send = (piece: Buffer): void | Promise<void> => {
      sentBytes += piece.length;
      counters?.add('bytesWritten', piece.length);
      if (toTerminal) messages.overlay?.erase();
      return toPipe && sentBytes > FIRST_PIPE_BYTES ? printLater(piece) : print(piece);
    };
    const cores = settings.lineBuffered ? 1 : resources.threads;
    const encode = settings.encode && withCores(settings.encode, cores, resources.memory);
    this.sink = createSink(
      send,
      { ...settings, encode },
      { scope: new Scope(), warn: messages.warn },
      toPipe ? PIPE_PIECE_BYTES[select ? 'selected' : 'decoded'] : undefined,
    );
    if (select?.style.type === 'counts')
      this.table = new Counts(select.query.groupBy, select.style.table, resources.memory);
    if (select?.style.type === 'paths') this.table = new FieldList(select.style.table, messages.say);
    if (select?.style.type === 'grep' && select.style.context)
      this.separator = Buffer.from(groupSeparator(select.style));
    this.isOrdered = select?.style.type !== 'counts';
  }

  /** Runs the plan with this as its only output, and the process as its host. `progressMs` is a `progressDelay`. */
  run(
    inputs: Input[],
    onResult: (input: Input, result: JobResult) => Promise<void>,
    progressMs: number | undefined,
    isOrdered = this.isOrdered,
  ): Promise<void> {
    const { plan, receive, messages, counters } = this;
    if (progressMs !== undefined && counters)
      this.progress = new Progress(inputs, counters, plan.select !== undefined, messages, progressMs);
    const commit = async (input: Input, result: JobResult): Promise<void> => {
      await hearSignalsAfter(input);
      this.progress?.jobEnded(input, result);
      await onResult(input, result);
    };
    const beforeEnd = (action: () => void) => process.on('exit', action);
    return run(
      plan,
      inputs,
      { isOrdered, receive, commit },
      { warn: messages.warn, explain: messages.say, counters, beforeEnd },
    );
  }

  readonly receive = async ({ bytes, header }: Piece, input: Input): Promise<void> => {
    if (this.table) return this.table.write(bytes);
    if (header === undefined) {
      if (this.separator && this.lastInput && this.lastInput !== input) await this.sink.write(this.separator);
      this.lastInput = input;
    }
    this.onBytes?.(bytes);
    await this.sink.write(bytes);
    if (this.settings.lineBuffered) await this.sink.flush();
  };

  /** Lets the output so far out ahead of a message about it, unless a flush would change its bytes or its pieces. */
  readonly settle = async (): Promise<void> =>
    this.settings.cluster || this.settings.encode || this.settings.pieceBytes ? undefined : this.sink.flush();

  /** Writes the table, if there is one, and returns how many of its CSV cells were guarded. */
  async end(): Promise<number> {
    const guardedCells = (await this.table?.writeTo(this.sink)) ?? 0;
    await this.sink.end();
    this.progress?.stop();
    return guardedCells;
  }
}
