// Carries out a plan. `run` takes many inputs to an Output, and `stream` yields one input's pieces. Both go through
// `piecesOf` in pipeline.ts, which is the place to start reading.
// Main types: Plan; Output and Host, which the caller provides; Piece; JobResult.
// Invariant: the pieces of an input are the same for any number of threads and any size of chunk.
export type { Destination, Host, Job, JobResult, OpenTarget, Output, Piece, Store } from './contracts';
export { emptyResult, wasRead } from './contracts';
export type { Plan, Tuning } from './plan';
export { run } from './run';
export { makeBatches } from './schedule/batches';
export { Budget } from './schedule/budget';
export { findResources, type Resources } from './schedule/resources';
export { CHUNK_BYTES } from './stages/cut';
export { stream } from './stream';
export { type Counters, createCounters, readCounters, Tally, type Totals } from './tally';
export { serveRuns } from './threads/worker';
