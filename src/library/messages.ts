// The library's errors and warnings, which name an option by its key and not as the command line does.

import { ZjError } from '../shared/base';
import { type Option, optionNames, respell } from '../shared/options';
import { TABLES } from './tables';

const OPTIONS: Record<string, Option> = { ...TABLES.ReaderOptions, ...TABLES.FanOptions };
const NAMES = optionNames(OPTIONS);
const KEY_AND_WORD = /`(\w+)` ('[^']*'|"[^"]*"|\w+(?:,\w+)+|[\w-]+)(?=$|[ ,;.)])/g;

/** Turns `--max-count` into `maxCount`, and `--format csv` into `format: 'csv'`, each between backticks. */
export function withKeys(message: string): string {
  const keyOf = (name: string): string | undefined => {
    const { key, negated } = NAMES.get(name) ?? {};
    return key && (negated ? `\`${key}: false\`` : `\`${key}\``);
  };
  return respell(message, keyOf).replace(KEY_AND_WORD, (text, key: string, word: string) => {
    const { type = 'boolean', choices } = OPTIONS[key] ?? {};
    if (choices?.includes(word) || (type !== 'boolean' && /^\w+,/.test(word))) return `\`${key}: '${word}'\``;
    return type !== 'boolean' && /^['"\d]/.test(word) ? `\`${key}: ${word}\`` : text;
  });
}

/** Returns an error of ours with keys in its message. Any other error is the caller's own, and stays as it is. */
export function forCaller(error: unknown): unknown {
  if (!(error instanceof ZjError)) return error;
  const message = withKeys(error.message);
  return message === error.message ? error : new ZjError(error.code, message, error.cause);
}

/** Runs an action that checks the caller's options. */
export function checking<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw forCaller(error);
  }
}

/** A library has no stderr of its own. */
export function warn(message: string, subject?: string): void {
  process.emitWarning(`${subject === undefined ? '' : `${subject}: `}${withKeys(message)}`, 'ZjtoolsWarning');
}
