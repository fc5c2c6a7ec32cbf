// The index that is stored among a file's frames: its format, building it, checking it, and choosing frames by it.
// Main types: FrameQuery, which is all that it knows of a query; IndexBuilder; Stretch, a run of frames to read or skip.
// Invariant: a frame is skipped only if checked data shows that it has no wanted line. At any doubt it is read.
export { IndexBuilder } from './builder';
export { indexChecker } from './check';
export { chooseFrames, type Stretch } from './choose';
export { framesForOrder, framesForPatterns, framesForValues } from './field-frames';
export { repackAdviceFor } from './first-time-rules';
export { allOf, anyOf, EVERY_FRAME, type FrameQuery } from './frame-query';
export { framesForPattern } from './pattern-frames';
export { findIndex, isIndexFrame } from './reader';
export { MAX_SUMMARY_BYTES } from './summary';
