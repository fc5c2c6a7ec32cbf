import { Readable } from 'node:stream';
import { stackOf, usageError, ZjError } from '../shared/base';
import { parseObject } from '../shared/options';
import { Fan, type Outcome } from '../zfan/fan';
import { fanOptions } from '../zfan/options';
import { STDOUT } from '../zfan/outputs';
import { prepare } from '../zfan/prepare';
import type { ReportRecord } from '../zfan/report';
import { type GivenValues, warn } from './options';

export type FanOptions = GivenValues<typeof fanOptions> & {
  /** Stops the run. The iteration then throws an error with the code ABORT_ERR. */
  signal?: AbortSignal;
  /** Accepted as zfan accepts it, and silences the warnings that cannot mean missing lines. */
  quiet?: boolean;
};

/** Runs as zfan does, without its config file, and yields each input's report record as the input ends. */
export async function* fan(
  inputs: string | readonly string[],
  options: FanOptions = {},
): AsyncGenerator<ReportRecord, void> {
  const { signal, quiet, ...rest } = options ?? {};
  if (signal !== undefined && !(signal instanceof AbortSignal))
    throw usageError('signal has the wrong type; give an AbortSignal');
  const values = parseObject(fanOptions, { ...rest, input: [inputs, rest.input ?? []].flat() });
  const onWarning = quiet ? () => {} : warn;
  if (signal?.aborted) throw abortError(signal);
  const prepared = await prepare(values, {
    toTerminal: false,
    countsLines: true,
    warn,
    remark: onWarning,
    signal,
  }).catch((error) => {
    throw signal?.aborted ? abortError(signal) : error;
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
    records.push(record);
  };
  const running = new Fan(prepared).run({ signal: stopper.signal, warn, onOutcome });
  // A failure is thrown only after the records that came before it.
  const ended = running.catch(() => {}).then(() => records.push(null));
  try {
    yield* records;
    await running;
  } finally {
    signal?.removeEventListener('abort', stop);
    stop();
    await ended;
  }
}

function abortError(signal?: AbortSignal): Error {
  return Object.assign(new ZjError('ABORT_ERR', 'the run was aborted', signal?.reason), { name: 'AbortError' });
}
