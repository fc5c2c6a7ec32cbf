// Turns one input into chunks, on as many cores as its thread has helpers.
//
// The thread that owns the input cuts it into tasks: runs of whole frames where it can, and otherwise chunks that
// it decodes itself. A helper with room takes the next task, and the owner does it when none has. Chunks come out
// in order whoever made them, and all that depends on order is left to the stages that follow.

import { Decoder } from '../decode/decoder';
import { append } from '../kernels/memory';
import type { Chunk } from '../lines/chunk';
import type { Selection } from '../select/selector';
import { Input } from '../source/input';
import { bufferSource } from '../source/source';
import { yieldTurn } from '../turns';
import { TASKS_PER_HELPER } from './crew';
import { Pace } from './pace';
import type { Reading } from './reading';
import type { Task, TaskResult } from './task';

/** A trip through the stages costs about 0.1 ms. Larger chunks gain little more, and keep signals waiting longer. */
export const CHUNK_BYTES = 2 * 2 ** 20;
/** A larger frame is decoded as a stream. */
const MAX_RUN_BYTES = 64 * 2 ** 20;
/** About what one thread decodes while another starts. */
const HELP_AFTER_BYTES = 16 * 2 ** 20;

interface Parcel extends Task {
  /** Where the frames lie in the input. */
  offset: number;
  result?: Promise<TaskResult | undefined>;
  done?: boolean;
}

export async function* conveyor(decoder: Decoder, reading: Reading): AsyncGenerator<Chunk<Selection>> {
  const { station, scope, source, tally } = reading;
  const { crew, plan } = station;
  const { chunkBytes = CHUNK_BYTES, helpAfterBytes = HELP_AFTER_BYTES } = plan.sizes ?? {};
  const depth = crew.size * TASKS_PER_HELPER + 2;
  const queue: Parcel[] = [];
  let helped = false;
  let ended = false;
  let failure: { error: unknown } | undefined;

  const pace = new Pace(helpAfterBytes === 0);

  const cut = async (): Promise<Parcel | undefined> => {
    const run = await decoder.takeRun(
      chunkBytes,
      helped ? Math.min(MAX_RUN_BYTES, plan.decode.memory / 4 / depth) : chunkBytes,
    );
    if (run) {
      const frames = scope.allocate(run.bytes.length);
      append(run.bytes, frames, 0);
      return { bytes: scope.allocate(run.bound), frames, offset: run.offset };
    }
    const bytes = scope.allocate(chunkBytes);
    const started = process.uptime();
    const length = await decoder.read(bytes);
    pace.spent('decode', started);
    return length === undefined ? undefined : { bytes: bytes.subarray(0, length), offset: 0 };
  };
  const isShared = ({ frames }: Parcel): boolean =>
    helped && (frames !== undefined || (station.selector !== undefined && pace.handsOver));
  const begin = (parcel: Parcel): void => {
    const offered = isShared(parcel) ? crew.offer(parcel) : undefined;
    const finish = (): void => {
      parcel.done = true;
    };
    const started = process.uptime();
    parcel.result = offered ?? Promise.resolve(station.tasks.run(parcel));
    if (!parcel.frames) pace.spent('search', started);
    if (offered) offered.then(finish, finish);
    else finish();
    queue.push(parcel);
  };

  try {
    while (!ended || queue.length > 0) {
      if (!helped && crew.size > 0)
        helped = Math.max(tally.totals.bytesDecoded, 4 * (source.file?.size ?? 0)) >= helpAfterBytes;
      // Finished chunks go first, and none is held back while a pipe is silent.
      if (!ended && queue.length < depth && !queue[0]?.done && !(queue.length > 0 && decoder.wouldWait)) {
        const parcel = await cut().catch((error) => {
          failure = { error };
          return undefined;
        });
        if (parcel && isShared(parcel)) {
          crew.start();
          await yieldTurn();
        }
        if (parcel) begin(parcel);
        else ended = true;
        continue;
      }
      const parcel = queue.shift() as Parcel;
      const result = await parcel.result;
      if (result) yield { bytes: parcel.bytes.subarray(0, result.length), work: result.selection };
      else yield* salvage(parcel, reading, chunkBytes);
      scope.free(parcel.bytes);
      if (parcel.frames) scope.free(parcel.frames);
    }
    if (failure) throw failure.error;
  } finally {
    // No buffer may be released while a helper still writes to it.
    await Promise.allSettled(queue.map(({ result }) => result));
  }
}

/** Streams frames that failed as a run, which yields their good part and the very error that streaming would have met. */
async function* salvage({ frames, offset }: Parcel, reading: Reading, chunkBytes: number): AsyncGenerator<Chunk> {
  const { scope, station } = reading;
  const decoder = new Decoder(
    new Input(bufferSource(frames as Buffer), scope, () => {}, offset),
    '',
    station.plan.decode,
    reading,
  );
  const buffer = scope.allocate(chunkBytes);
  try {
    for (let length = await decoder.read(buffer); length !== undefined; length = await decoder.read(buffer))
      yield { bytes: buffer.subarray(0, length) };
  } finally {
    decoder.close();
  }
}
