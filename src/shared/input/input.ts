// An input as plain data, looked up once, and the way to open each kind.

import { fstatSync } from 'node:fs';
import type { Failure } from '../base';
import type { LocalFile, Source } from '../codec';
import { descriptorSource } from './descriptor';
import { type FileStats, statOf } from './find/stats';
import { namedPipeSource } from './named-pipe';
import { pipeSource } from './stream';
import { foundUrl, isUrl, type Remote, urlSource } from './url';

export const STDIN = '-';

export interface FoundFile {
  path: string;
  /** Missing for stdin, for a URL, and for a path that leads nowhere. */
  stats?: FileStats;
  remote?: Remote;
  /** Set if zjgrep -r found the file below a folder. */
  isBelow?: boolean;
}

export interface FailedPath {
  path: string;
  failure: Failure;
}

export interface Input {
  kind: keyof typeof OPENERS;
  path: string;
  /** How the output and the messages name it. */
  label: string;
  /** Undefined where it is not known, as for a pipe. */
  size?: number;
  remote?: Remote;
}

/**
 * How a pipe is read. Blocking is fastest, for a thread that has nothing else to attend to. A waiting read leaves
 * the thread free, and a cancellable one can also be given up.
 */
type PipeMode = 'blocking' | 'waiting' | 'cancellable';

type Warn = (text: string) => void;

const OPENERS = {
  /** A path that is missing or a folder is a file too, and fails when it is opened. */
  file: ({ path }: Input, mode: PipeMode): Source => descriptorSource(path, mode === 'blocking'),
  pipe: ({ path }: Input, mode: PipeMode): Source =>
    mode !== 'blocking' && process.platform === 'linux' && statOf(path)?.kind === 'pipe'
      ? namedPipeSource(path)
      : descriptorSource(path, mode === 'blocking'),
  stdin(_: Input, mode: PipeMode, _warn: Warn, mayAbandonRead: boolean): Source {
    const source = descriptorSource(0, mode === 'blocking');
    // Node does not exit while one of its threads waits in a read.
    const stats = (mode === 'cancellable' || (mayAbandonRead && !source.readArrived)) && fstatSync(0);
    if (!stats || !(stats.isFIFO() || stats.isSocket())) return source;
    source.close();
    return pipeSource(0);
  },
  url: ({ remote }: Input, _: PipeMode, warn: Warn): Source => urlSource(remote as Remote, warn),
};

/** A URL must have been through `askServers`. `mayAbandonRead` says that the caller may end while a `readLater` waits. */
export function openSource(input: Input, mode: PipeMode, warn: Warn = () => {}, mayAbandonRead = false): Source {
  return OPENERS[input.kind](input, mode, warn, mayAbandonRead);
}

export function lookUp(path: string): FoundFile {
  return isUrl(path) ? foundUrl(path) : { path, stats: path === STDIN ? undefined : statOf(path) };
}

export function inputOf({ path, stats, remote }: FoundFile): Input {
  if (remote) return { kind: 'url', path, label: path, size: remote.served?.size, remote };
  if (path === STDIN) return { kind: 'stdin', path, label: '(standard input)' };
  if (stats?.kind === 'pipe' || stats?.kind === 'other') return { kind: 'pipe', path, label: path };
  return { kind: 'file', path, label: path, size: stats?.size ?? 0 };
}

/** Reads parts of a regular file outside any job. Undefined after any failure, which is left for its job to explain. */
export function peekInto<T>(path: string, read: (file: LocalFile) => T): T | undefined {
  if (path === STDIN || statOf(path)?.kind !== 'file') return undefined;
  let source: ReturnType<typeof descriptorSource> | undefined;
  try {
    source = descriptorSource(path, true);
    return source.file && read(source.file);
  } catch {
    return undefined;
  } finally {
    source?.close();
  }
}
