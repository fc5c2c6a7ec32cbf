import { usageError, ZjError } from '../shared/base';
import { type Option, parseObject, type Values } from '../shared/options';
import { checking } from './messages';

/** Checks the options of a function that also takes a `signal`. */
export function parseWithSignal<Table extends Record<string, Option>>(
  table: Table,
  options: { signal?: AbortSignal },
): { values: Values<Table>; signal?: AbortSignal } {
  const { signal, ...rest } = options ?? {};
  if (signal !== undefined && !(signal instanceof AbortSignal))
    throw usageError('signal has the wrong type; give an AbortSignal');
  return { values: checking(() => parseObject(table, rest)), signal };
}

export function abortError(signal?: AbortSignal): Error {
  return Object.assign(new ZjError('ABORT_ERR', 'the run was aborted', signal?.reason), { name: 'AbortError' });
}
