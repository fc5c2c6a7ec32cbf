import { deferred } from './deferred';
import { withoutSecrets } from './secrets';
import { sourceStack } from './stack';
import { formatSize } from './wording';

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
  | 'MISSING_COMMAND'
  | 'BAD_RECORD'
  | 'UNREAD'
  | 'UNKNOWN_KEY'
  | 'OTHER_COLUMNS'
  | 'TOO_MANY_VALUES'
  | 'COMPRESSION'
  | 'HTTP'
  | 'NETWORK'
  | 'CHANGED'
  | 'NATIVE_MODULE'
  | 'WORKER_DIED'
  | 'ABORT_ERR'
  | 'INTERNAL';

/**
 * A failure of zjtools. Test its `code`, which may also be a system's, such as ENOENT. The message is for people: one
 * line, `problem; remedy`. If the system or another library raised the failure, `cause` is that error.
 */
export class ZjError extends Error {
  override name = 'ZjError';

  constructor(
    readonly code: ErrorCode | (string & {}),
    message: string,
    cause?: unknown,
  ) {
    super(message, cause === undefined ? undefined : { cause });
  }
}

/** A ZjError as plain data, which can cross threads. */
export interface Failure {
  code: string;
  message: string;
  cause?: unknown;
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

const REMEDIES: Record<string, string> = {
  ENOENT: 'check the path',
  EACCES: 'check its permissions',
  ENOSPC: 'free some space and run again',
  EDQUOT: 'free some space and run again',
  EISDIR: 'name a file',
  EMFILE: 'lower --threads or raise ulimit -n',
};

/** The codes with which Node rejects a wrong call. Like an error with no code, they mean a bug of ours. */
const WRONG_CALLS = ['ERR_INVALID_ARG_TYPE', 'ERR_OUT_OF_RANGE', 'ERR_BUFFER_OUT_OF_BOUNDS'];

/** Describes anything thrown. */
export function toFailure(thrown: unknown): Failure {
  if (thrown instanceof ZjError) return { code: thrown.code, message: thrown.message, cause: thrown.cause };
  const cause: NodeJS.ErrnoException = thrown instanceof Error ? thrown : new Error(String(thrown));
  const { code, errno, path = '' } = cause;
  if (typeof code !== 'string' || WRONG_CALLS.includes(code)) {
    // The stack of an error that has ended a worker cannot be assigned to.
    if (cause.stack) Reflect.defineProperty(cause, 'stack', { value: sourceStack(cause.stack) });
    return { code: 'INTERNAL', message: `internal error (${cause.message}); please report it with its stack`, cause };
  }
  if (code === 'ENOENT' && hasLostBytes(path)) {
    const message = 'its path is not UTF-8, so Node cannot open it; rename it, or link to it by another name';
    return { code, message, cause };
  }
  // Node's error quotes the whole address, so it must not be the cause.
  if (['ENOENT', 'ENAMETOOLONG'].includes(code) && (path.includes('://') || withoutSecrets(path) !== path))
    return { code, message: 'no such file or directory; only an input may be a URL, and it must be http or https' };
  const [, description = cause.message] = (errno && deferred('node:util').getSystemErrorMap().get(errno)) || [];
  const problem = code === 'EISDIR' ? 'is a directory' : description;
  return { code, message: REMEDIES[code] ? `${problem}; ${REMEDIES[code]}` : problem, cause };
}

export function fromFailure({ code, message, cause }: Failure): ZjError {
  return new ZjError(code, message, cause);
}

/** The stack to show with a failure. Only an internal error has one. */
export function stackOf({ code, cause }: Failure): string | undefined {
  return code === 'INTERNAL' ? (cause as Error).stack : undefined;
}

/** Node puts U+FFFD for each byte of a name or an argument that is not UTF-8. */
export function hasLostBytes(text: string): boolean {
  return text.includes('\ufffd');
}

/** The same error, led by the file or option that it is about. */
export function about(subject: string, error: unknown): ZjError {
  const { code, message, cause } = toFailure(error);
  return new ZjError(code, `${withoutSecrets(subject)}: ${message}`, cause);
}

/** Runs an action whose failure is about `subject`. */
export function concerning<T>(subject: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw about(subject, error);
  }
}

export function corrupt(offset: number, problem: string, remedy = 'fetch the file again', cause?: unknown): ZjError {
  return new ZjError('CORRUPT', `corrupt at byte offset ${offset} (${problem}); ${remedy}`, cause);
}

/** A remote file throws this for a read out of order. A reader that can do without such reads goes on in order. */
export class RangesEnded extends ZjError {
  constructor() {
    super('HTTP', 'the server stopped answering ranges; try again, or download the file');
  }
}

export function lineTooLong(maxLineBytes: number): ZjError {
  const problem = `a line is longer than --max-line-bytes (${formatSize(maxLineBytes)})`;
  return new ZjError('LINE_TOO_LONG', `${problem}; raise --max-line-bytes if the input really is lines`);
}
