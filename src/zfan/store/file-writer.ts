// Writes one input's pieces to a temporary file.

import { closeSync } from 'node:fs';
import { attempt, concerning, writeNow } from '../../shared/base';
import type { OpenTarget } from '../../shared/engine';
import { createSink, type SinkSettings } from '../../shared/output';
import { type Access, createFile } from './access';
import { inFolder } from './disk';

/** Where and how an input's output is written, as plain data for any thread. */
export interface FileTarget {
  /** The name that it will have, for errors. */
  path: string;
  temporary: string;
  access: Access;
  keepPartial: boolean;
  sink: SinkSettings;
  split?: SplitSettings;
}

export interface SplitSettings {
  /** What stands before the `=` of each level's folders. */
  columns: string[];
  maxSplits: number;
  /** The memory for rows that wait to be sorted, and the most for the table of values. */
  sortBytes: number;
  memory: number;
}

/** What a writer gives once its temporary is written: whole or, after a failure, in part. Without it, that is rubbish. */
export interface Staged {
  /** For each file of a split output, the names of its folders. */
  folders?: string[][];
}

export const fileWriter: OpenTarget<FileTarget> = (target, { scope, tally, warn }) => {
  const { path, temporary, access, keepPartial, sink: settings } = target;
  let fd: number | undefined;
  const send = (bytes: Buffer): void => {
    concerning(`cannot write ${path}`, () => {
      fd ??= inFolder(temporary, () => createFile(temporary, access));
      writeNow(fd, bytes);
    });
    tally.add('bytesWritten', bytes.length);
  };
  const closeFile = (): void => {
    const open = fd;
    fd = undefined;
    if (open !== undefined) closeSync(open);
  };
  // An input with no selected line costs no encoder and no file.
  let sink: ReturnType<typeof createSink> | undefined;
  let heading: Buffer | undefined;
  return {
    async write({ bytes, header }) {
      if (header !== undefined) heading = Buffer.from(bytes);
      else {
        if (!sink) {
          sink = createSink(send, settings, { scope, warn });
          if (heading) await sink.write(heading);
        }
        await sink.write(bytes);
      }
    },
    async finish(failed) {
      if (!sink || (failed && !keepPartial)) return undefined;
      await sink.end();
      concerning(`cannot write ${path}`, closeFile);
      return {};
    },
    async close() {
      await sink?.abandon();
      // A file that is still open is about to be removed, so a failure to close it does not matter.
      attempt(closeFile);
    },
  };
};
