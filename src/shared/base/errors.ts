import { formatSize, withoutSecrets } from './wording';

export type ErrorCode =
  | 'USAGE'
  | 'BAD_PATTERN'
  | 'NOT_COMPRESSED'
  | 'UNSUPPORTED_FORMAT'
  | 'TRUNCATED'
  | 'CORRUPT'
  | 'TRAILING_DATA'
  | 'DICTIONARY'
  | 'WINDOW_TOO_LARGE'
  | 'OUTPUT_TOO_LARGE'
  | 'LINE_TOO_LONG'
  | 'BAD_JSON'
  | 'PRE_FAILED'
  | 'BAD_RECORD'
  | 'TOO_MANY_VALUES'
  | 'COMPRESSION'
  | 'HTTP'
  | 'NETWORK'
  | 'CHANGED'
  | 'NATIVE_MODULE'
  | 'WORKER_DIED';

/** A failure we can explain. Its message is one line, `cause; remedy`. */
export class ZjError extends Error {
  constructor(
    readonly code: ErrorCode | (string & {}),
    message: string,
  ) {
    super(message);
  }
}

/** An error as plain data, which can cross threads. */
export interface Failure {
  code: string;
  message: string;
}

/** Something about one input that may have cost lines. */
export interface Warning {
  /** The same for every input that has this problem, whatever counts or samples the text quotes. */
  topic: string;
  text: string;
}

export function usageError(message: string): ZjError {
  return new ZjError('USAGE', message);
}

const RANGES_ENDED = 'the server stopped answering ranges; try again, or download the file';

const REMEDIES: Record<string, string> = {
  ENOENT: 'check the path',
  EACCES: 'check its permissions',
  ENOSPC: 'free some space and run again',
  EDQUOT: 'free some space and run again',
  EISDIR: 'name a file',
  EMFILE: 'lower --threads or raise ulimit -n',
};

/** Describes anything thrown. A system error keeps its code and loses Node's decoration. */
export function toFailure(error: unknown): Failure {
  if (!(error instanceof Error)) return { code: 'INTERNAL', message: String(error) };
  const { code, syscall, path } = error as NodeJS.ErrnoException;
  if (typeof code !== 'string') return { code: 'INTERNAL', message: error.message };
  if (!syscall) return { code, message: error.message };
  if (code === 'ENOENT' && hasLostBytes(String(path)))
    return { code, message: 'its path is not UTF-8, so Node cannot open it; rename it, or link to it by another name' };
  if (code === 'ENOENT' && /^\w\w+:\/\//.test(String(path)))
    return { code, message: 'no such file or directory; only an input may be a URL, and it must be http or https' };
  const cause = code === 'EISDIR' ? 'is a directory' : (/^\w+: ([^,]+)/.exec(error.message)?.[1] ?? error.message);
  return { code, message: REMEDIES[code] ? `${cause}; ${REMEDIES[code]}` : cause };
}

/** Node puts U+FFFD for each byte of a name or an argument that is not UTF-8. */
export function hasLostBytes(text: string): boolean {
  return text.includes('\ufffd');
}

/** The same error, led by the file or option that it is about. */
export function about(subject: string, error: unknown): ZjError {
  const { code, message } = toFailure(error);
  return new ZjError(code, `${withoutSecrets(subject)}: ${message}`);
}

/** Runs an action whose failure is about `subject`. */
export function concerning<T>(subject: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw about(subject, error);
  }
}

/** Runs an action whose failure is expected and needs no explanation. Returns undefined if the action throws. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export function corrupt(offset: number, cause: string, remedy = 'fetch the file again'): ZjError {
  return new ZjError('CORRUPT', `corrupt at byte offset ${offset} (${cause}); ${remedy}`);
}

/** A remote file throws this for a read out of order. A reader that can do without such reads goes on in order. */
export function rangesEnded(): ZjError {
  return new ZjError('HTTP', RANGES_ENDED);
}

export function hasRangesEnded(error: unknown): boolean {
  return error instanceof ZjError && error.message === RANGES_ENDED;
}

export function lineTooLong(
  maxLineBytes: number,
  remedy = 'raise --max-line-bytes if the input really is lines',
): ZjError {
  return new ZjError(
    'LINE_TOO_LONG',
    `a line is longer than --max-line-bytes (${formatSize(maxLineBytes)}); ${remedy}`,
  );
}
