// The engine carries out a Plan: it decodes inputs, selects their lines and prints them, on one thread or several.
// `run` takes many inputs to an Output, and commits a JobResult for each input. `stream` yields the pieces of one
// input. Both go through `piecesOf` in pipeline.ts, which is the place to start reading.
//
//   const output = { isOrdered: true, receive: ({ bytes }) => sink.write(bytes), commit: (input, result) => {} };
//   await run(plan, inputs, output, { warn });
//
//   for await (const { bytes } of stream(plan, openSource(input, 'waiting'), input, { warn })) use(bytes);
//
// Invariant: the output for an input is the same for any number of threads and any size of chunk.
export {
  emptyResult,
  type Host,
  type JobResult,
  type OpenTarget,
  type Output,
  type Piece,
  type Store,
  unreadFailure,
  wasRead,
} from './contracts';
export type { Plan } from './plan';
export { run } from './run';
export { stream } from './stream';
export { Counters, type Totals } from './tally';
export { serveRuns } from './threads/worker';
