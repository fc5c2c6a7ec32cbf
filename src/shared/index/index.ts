// The index that is stored among a file's frames: its format, building it, checking it, and choosing frames by it.
// A FrameQuery is all that the index knows of a query. A Stretch is a run of frames to read or to skip.
//
//   const query = framesForOrder(key, '>=', { number: '10' }, false);
//   const index = await findIndex(file);
//   if (index?.isInPlace)
//     for await (const { offset, bytes, wanted } of chooseFrames(file, index.table, query, options))
//       if (wanted) search(offset, bytes);
//
// Invariant: a frame is skipped only if checked data shows that it has no wanted line. At any doubt it is read.
export { IndexBuilder } from './builder';
export { indexChecker } from './check';
export { chooseFrames, type Stretch } from './choose';
export { describe, type Listing } from './describe';
export { framesForOrder, framesForPatterns, framesForPeriods, framesForValues, framesWithKey } from './field-frames';
export { allOf, anyOf, EVERY_FRAME, FRAMES_WITH_TEXT, type FrameQuery, MISENCODED_FRAMES } from './frame-query';
export { framesForPattern } from './pattern-frames';
export { findIndex } from './reader';
export { MAX_SUMMARY_BYTES } from './summary';
