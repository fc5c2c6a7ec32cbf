import { Readable } from 'node:stream';
import { stackOf, usageError } from '../shared/base';
import { Fan, type Outcome } from '../zfan/fan';
import { STDOUT } from '../zfan/outputs';
import { prepare } from '../zfan/prepare';
import type { ReportRecord } from '../zfan/report';
import { forCaller, warn, withKeys } from './messages';
import type { FanOptions } from './option-types';
import { abortError, parseWithSignal } from './options';
import { type InputPath, pathOf } from './source';
import { TABLES } from './tables';

/** Runs as zfan does, without its config file, and yields each input's report record as the input ends. */
export async function* fan(
  inputs: InputPath | readonly InputPath[],
  options: FanOptions = {},
): AsyncGenerator<ReportRecord, void> {
  const given: FanOptions = { ...options, input: [inputs, options?.input ?? []].flat().map(pathOf) };
  const { values, signal } = parseWithSignal(TABLES.FanOptions, given);
  const onWarning = values.quiet ? () => {} : warn;
  if (signal?.aborted) throw abortError(signal);
  const prepared = await prepare(values, {
    toTerminal: false,
    countsLines: true,
    warn,
    remark: onWarning,
    signal,
  }).catch((error) => {
    throw signal?.aborted ? abortError(signal) : forCaller(error);
  });
  if (prepared.report === STDOUT || (prepared.plan.sink && prepared.items.some(({ output }) => output === STDOUT))) {
    throw usageError('fan writes to files, not to stdout; use selectLines to get the lines');
  }
  if (prepared.notice) onWarning(prepared.notice);

  const stopper = new AbortController();
  const stop = (): void => stopper.abort(abortError(signal));
  signal?.addEventListener('abort', stop);
  if (signal?.aborted) stop();
  const records = new Readable({ objectMode: true, read() {} });
  const onOutcome = ({ record, failure }: Outcome): void => {
    const stack = failure && stackOf(failure);
    if (stack) warn(stack, record.input);
    records.push(recordForCaller(record));
  };
  const running = new Fan(prepared).run({ signal: stopper.signal, warn, onOutcome });
  // A failure is thrown only after the records that came before it.
  const ended = running.catch(() => {}).then(() => records.push(null));
  try {
    yield* records;
    await running;
  } catch (error) {
    throw forCaller(error);
  } finally {
    signal?.removeEventListener('abort', stop);
    stop();
    await ended;
  }
}

function recordForCaller(record: ReportRecord): ReportRecord {
  const { error, warnings, firstUnread } = record;
  return {
    ...record,
    error: error && withKeys(error),
    warnings: warnings?.map(withKeys),
    ...(firstUnread && { firstUnread: withKeys(firstUnread) }),
  };
}
