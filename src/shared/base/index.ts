// What every other module uses: errors, the wording of messages, lazy loading, and reads and writes on descriptors.
// A ZjError is a failure that we can explain. A Failure and a Warning are plain data, so they can cross threads.
//
//   const bytes = concerning(path, () => readFileSync(path)); // A failure's message begins with the path.
//   if (bytes.length > limit) throw usageError(`it is over ${formatSize(limit)}; split it`);
//   const { code, message } = toFailure(error); // Describes anything that was thrown.
//
// Invariant: an error's message is one line, `problem; remedy`. Code tests an error's class or code, never its message.
export { attempt } from './attempt';
export { crc32 } from './crc32';
export { Cursor } from './cursor';
/** @internal Their types name packages, which the library's public types must not reach. */
export { deferred, inPackage, limiter, re2, recordFormatter } from './deferred';
export { readFully, readNow, retryLater, writeNow } from './descriptors';
export {
  about,
  concerning,
  corrupt,
  type ErrorCode,
  type Failure,
  fromFailure,
  hasLostBytes,
  lineTooLong,
  RangesEnded,
  stackOf,
  toFailure,
  usageError,
  type Warning,
  ZjError,
} from './errors';
export { descriptorLimit, freeAddressSpace } from './limits';
export { withoutSecrets } from './secrets';
export { takeTurns, yieldTurn } from './turns';
export {
  escapeControls,
  escapeJsonControls,
  excerpt,
  formatCount,
  formatSize,
  nearest,
  plural,
  shellWord,
  suggestion,
} from './wording';
