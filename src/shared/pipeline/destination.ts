import type { Scope } from '../kernels/memory';
import { createSink, type SinkSettings } from '../sink/settings';
import { StagedFile } from '../sink/staged-file';
import type { Job, Staged } from './job';
import type { Piece } from './selected';
import type { Tally } from './tally';

/** Where one job's output goes. */
export interface Destination {
  write(piece: Piece): void | Promise<void>;
  /** Completes the output, and says what that left to be given its name, if anything. */
  finish?(failed: boolean): Promise<Staged | undefined>;
  close?(): Promise<void>;
}

export function fileDestination(
  { path, temporary, keepPartial }: Required<Job>['target'],
  settings: SinkSettings,
  scope: Scope,
  tally: Tally,
): Destination {
  const file = new StagedFile(temporary, path);
  const send = (bytes: Buffer): void => {
    file.write(bytes);
    tally.add('bytesWritten', bytes.length);
  };
  // An input with no selected line costs no encoder and no file.
  let sink: ReturnType<typeof createSink> | undefined;
  let heading: Buffer | undefined;
  return {
    async write({ bytes, header }) {
      if (header !== undefined) heading = Buffer.from(bytes);
      else {
        if (!sink) {
          sink = createSink(send, settings, scope);
          if (heading) await sink.write(heading);
        }
        await sink.write(bytes);
      }
    },
    async finish(failed) {
      if (!sink || (failed && !keepPartial)) return undefined;
      await sink.end();
      file.close();
      return {};
    },
    async close() {
      await sink?.abandon();
      file.abandon();
    },
  };
}
