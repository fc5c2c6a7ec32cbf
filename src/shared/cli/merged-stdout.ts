// Stdout as the one output of many inputs.
import { withCores } from '../encode/settings';
import { usageError } from '../errors';
import type { FoundFile } from '../find/operands';
import { statOfDescriptor } from '../find/stats';
import { Scope } from '../kernels/memory';
import { type Counters, Tally } from '../pipeline/tally';
import type { Resources } from '../schedule/resources';
import { Merge } from '../sink/merge';
import { createSink, type SinkSettings } from '../sink/settings';
import type { Sink } from '../sink/sink';
import { nameOf, STDIN } from '../source/source';
import type { Messages } from './messages';
import { isPipe, isTerminal, print, printLater } from './stdout';

export interface MergedStdout {
  merge: Merge;
  sink: Sink;
  /** Lets the output so far out ahead of a message about it, unless a flush would change its bytes or its pieces. */
  settle(): Promise<void>;
}

interface Context {
  resources: Resources;
  messages: Messages;
  counters?: Counters;
  separator?: string;
}

/** Any pipe takes this much without waiting, so a short output starts no thread to write it. */
const FIRST_PIPE_BYTES = 4096;

/** Stdout as the place where the outputs of all the jobs go, in order. */
export function mergedStdout(
  settings: SinkSettings,
  { resources, messages, counters, separator }: Context,
): MergedStdout {
  const toTerminal = isTerminal(1);
  if (settings.encode && toTerminal)
    throw usageError('will not write compressed data to a terminal; redirect stdout, or leave out --zstd');
  const toPipe = isPipe(1);
  const tally = new Tally(counters);
  const encode =
    settings.encode && withCores(settings.encode, settings.lineBuffered ? 1 : resources.threads, resources.memory);
  const sink = createSink(
    (piece) => {
      tally.add('bytesWritten', piece.length);
      if (toTerminal) messages.overlay?.erase();
      return toPipe && tally.totals.bytesWritten > FIRST_PIPE_BYTES ? printLater(piece) : print(piece);
    },
    { ...settings, encode },
    new Scope(),
    toPipe ? 'elsewhere' : 'here',
  );
  const settle = async (): Promise<void> => (encode || settings.pieceBytes ? undefined : sink.flush());
  return {
    sink,
    settle,
    merge: new Merge(sink, {
      lineBuffered: settings.lineBuffered,
      separator: separator ? Buffer.from(separator) : undefined,
    }),
  };
}

export const OWN_OUTPUT = 'is also the output; redirect stdout elsewhere';

/** Recognises the file that stdout is written to. Reading it would never end. */
export function ownOutputTest(): (file: FoundFile) => boolean {
  const { kind, identity } = statOfDescriptor(1);
  return ({ path, stats }) => kind === 'file' && (path === STDIN ? statOfDescriptor(0) : stats)?.identity === identity;
}

export function refuseOwnOutput(files: FoundFile[]): void {
  const own = files.find(ownOutputTest());
  if (own) throw usageError(`${nameOf(own.path)}: ${OWN_OUTPUT}`);
}
