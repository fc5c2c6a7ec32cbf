// Reads several inputs, or a large one, as zjgrep does: on all the threads, and under one header. A run pushes its
// pieces, and the caller here pulls them.

import { Readable } from 'node:stream';
import { about, type Failure, fromFailure } from '../shared/base';
import { type JobResult, type Piece, type Plan, run, unreadFailure } from '../shared/engine';
import type { Input } from '../shared/input';
import { ByteWriter, Scope } from '../shared/simd';
import { forCaller, warn } from './messages';

/** The piece stays valid until `release` is called. */
type Offer = { piece: Piece; release(): void };

/** Decoding this much takes about as long as starting a worker. */
const LARGE_BYTES = 8 * 2 ** 20;

/** Whether workers should do all the reading, while the caller's thread uses the lines. */
export function isWorthWorkers({ resources, decode, select }: Plan, inputs: Input[]): boolean {
  const isLimited = decode.bytes < Infinity || (select !== undefined && select.query.maxCount < Infinity);
  return resources.threads > 1 && !isLimited && inputs.reduce((sum, { size = 0 }) => sum + size, 0) >= LARGE_BYTES;
}

/** Throws at the first input that fails. Unread records are no reason to stop, so their error comes at the end. */
export async function* mergedPieces(plan: Plan, inputs: Input[], outerSignal: AbortSignal): AsyncGenerator<Piece> {
  const needsThread = isWorthWorkers(plan, inputs);
  const stopper = new AbortController();
  const signal = AbortSignal.any([outerSignal, stopper.signal]);
  const offers = new Readable({ objectMode: true, read() {} });
  const errorOf = ({ label }: Input, failure: Failure): Error => about(label, forCaller(fromFailure(failure)));
  const scope = new Scope();
  const copy = new ByteWriter(scope);
  let offered: Offer | undefined;
  let released: Promise<void> | undefined;
  let firstUnread: Error | undefined;

  // The caller gets a copy, so that the run makes the next piece while the caller uses this one.
  const receive = async (piece: Piece): Promise<void> => {
    await released;
    if (signal.aborted) return;
    copy.bytes(piece.bytes);
    released = new Promise((release) => {
      offered = { piece: { ...piece, bytes: copy.take() }, release };
      offers.push(offered);
    });
  };
  const commit = (input: Input, result: JobResult): void => {
    const { ignoreErrors } = plan.decode;
    const unread = unreadFailure(result, ignoreErrors);
    if (result.failure) stopper.abort(errorOf(input, result.failure));
    else if (unread && ignoreErrors) warn(unread.message, input.label);
    else if (unread) firstUnread ??= errorOf(input, unread);
  };
  const running = run(plan, inputs, { isOrdered: true, needsThread, receive, commit }, { signal, warn });
  const ended = running.catch(() => {}).then(() => offers.push(null));
  try {
    for await (const { piece, release } of offers as AsyncIterable<Offer>) {
      yield piece;
      release();
    }
    await running;
    if (firstUnread) throw firstUnread;
  } finally {
    stopper.abort();
    offered?.release();
    await ended;
    scope.release();
  }
}
