import type { Scope } from '../kernels/memory';
import type { Job } from '../pipeline/job';
import type { Tally } from '../pipeline/tally';
import { BufferedSink } from '../sink/buffered';
import type { Header } from '../sink/merge';
import { createSink, type SinkSettings } from '../sink/settings';
import { StagedFile } from '../sink/staged-file';

/** The merged output, as a job sees it. */
export interface MergedOutput {
  /** Whether writes cross to another thread, and so are worth gathering. */
  remote: boolean;
  write(bytes: Buffer): Promise<void>;
  header(header: Header): void;
}

/** Where one job's output goes. */
export interface Destination {
  header(header: Header): void;
  write(bytes: Buffer): Promise<void>;
  /** Completes the output, and says whether that left a file to be given its name. */
  finish(failed: boolean): Promise<boolean>;
  close(): Promise<void>;
}

const REMOTE_PIECE_BYTES = 4 * 2 ** 20;

export function mergedDestination(
  merged: MergedOutput,
  { lineBuffered }: SinkSettings,
  scope: Scope,
  tally: Tally,
): Destination {
  const buffer =
    merged.remote && !lineBuffered ? new BufferedSink(merged.write, REMOTE_PIECE_BYTES, false, scope) : undefined;
  return {
    header: (header) => merged.header(header),
    write(bytes) {
      tally.totals.bytesWritten += bytes.length;
      return (buffer ?? merged).write(bytes);
    },
    async finish() {
      await buffer?.end();
      return false;
    },
    close: async () => buffer?.abandon(),
  };
}

export function fileDestination(
  { path, temporary, keepPartial }: Required<Job>['target'],
  settings: SinkSettings,
  scope: Scope,
  tally: Tally,
): Destination {
  const file = new StagedFile(temporary, path);
  const send = (piece: Buffer): void => {
    file.write(piece);
    tally.add('bytesWritten', piece.length);
  };
  // An input with no selected line costs no encoder and no file.
  let sink: ReturnType<typeof createSink> | undefined;
  let header: Buffer = Buffer.alloc(0);
  return {
    header({ bytes }) {
      header = Buffer.from(bytes);
    },
    async write(bytes) {
      if (!sink) {
        sink = createSink(send, settings, scope);
        await sink.write(header);
      }
      await sink.write(bytes);
    },
    async finish(failed) {
      if (!sink || (failed && !keepPartial)) return false;
      await sink.end();
      await file.seal();
      return true;
    },
    async close() {
      await sink?.abandon();
      file.close();
    },
  };
}
