// Reads a named pipe on Linux, without blocking the thread and so that the reading can be given up.
import { closeSync, constants, open, openSync } from 'node:fs';
import { attempt, deferred } from '../base';
import type { Source } from '../codec';
import { readLater } from './descriptor';
import { pipeSource } from './stream';

const { O_RDONLY, O_WRONLY, O_NONBLOCK } = constants;

export function namedPipeSource(path: string): Source {
  // The event loop does not report a pipe's end until a writer has come and gone, so it can be opened without waiting.
  if (deferred('node:worker_threads').isMainThread) return pipeSource(openSync(path, O_RDONLY | O_NONBLOCK));
  return polledSource(path);
}

/**
 * On a worker, Node remembers each descriptor that `fs` opens, and closes it at the worker's exit unless `fs` has. One
 * that a socket had closed would be closed twice, by when its number may be another file's. So there no socket is used.
 */
function polledSource(path: string): Source {
  const stopper = new AbortController();
  let hasWriter = false;
  const opened = new Promise<number>((resolve, reject) => {
    open(path, O_RDONLY, (error, blocking) => (error ? reject(error) : resolve(blocking)));
  }).then((blocking) => {
    hasWriter = true;
    try {
      return openSync(path, O_RDONLY | O_NONBLOCK);
    } finally {
      closeSync(blocking);
    }
  });
  let reading: Promise<unknown> = opened.catch(() => {});
  const interrupt = (): void => {
    stopper.abort();
    // Only a writer can end the wait for one. If we cannot be that writer, the wait goes on until a real one comes.
    if (!hasWriter) attempt(() => closeSync(openSync(path, O_WRONLY | O_NONBLOCK)));
  };
  return {
    live: true,
    read(into) {
      const count = opened.then((fd) => readLater(fd, into, stopper.signal));
      reading = count.catch(() => {});
      return count;
    },
    interrupt,
    close() {
      interrupt();
      reading.then(() => opened).then(closeSync, () => {});
    },
  };
}
