// What every other module uses: errors, the wording of messages, lazy loading, and reads and writes on descriptors.
// Main types: ZjError, and Failure and Warning, which are plain data that can cross threads.
// Invariant: an error's message is one line, `cause; remedy`.
export { crc32 } from './crc32';
export { Cursor } from './cursor';
/** @internal Their types name packages, which the library's public types must not reach. */
export { deferred, inPackage, limiter, re2, recordFormatter } from './deferred';
export { readFully, readNow, retryLater, writeNow } from './descriptors';
export {
  about,
  concerning,
  corrupt,
  type Failure,
  hasLostBytes,
  lineTooLong,
  toFailure,
  usageError,
  type Warning,
  ZjError,
} from './errors';
export { descriptorLimit, freeAddressSpace } from './limits';
export { takeTurns, yieldTurn } from './turns';
export {
  escapeControls,
  excerpt,
  formatCount,
  formatSize,
  nearest,
  plural,
  shellWord,
  suggestion,
  withoutSecrets,
} from './wording';
