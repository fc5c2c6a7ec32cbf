// The WebAssembly kernels of assembly/, the memory that they and all threads share, and two helpers over them.
// Main types: Scope, which owns buffers; Lines, which finds the lines of a block; ByteWriter, which builds output.
// Invariant: `kernelsFor` may give nothing for any buffer, and the caller then gets the same result in JavaScript.
export { ByteWriter, type Phrase, phraseOf } from './byte-writer';
export {
  Action,
  BYTES_PER_MARK,
  ENTRY_WORDS,
  NEEDLE_WORDS,
  NeedleField,
  POSITION_LISTS_BYTES,
  PROBE_BYTES,
} from './layout';
export {
  append,
  copyOf,
  fromHandle,
  type Handle,
  kernelsFor,
  regions,
  Scope,
  toHandle,
  wordsOf,
  zeroed,
} from './memory';
export { CR, LF, Lines, textEnd } from './newlines';
export { joinRuntime, type Kernels, learning, runtime } from './runtime';
