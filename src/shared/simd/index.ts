// The WebAssembly kernels of assembly/, the memory that they and all threads share, and two helpers over them.
// Main types: Scope, which owns buffers; Lines, which finds the lines of a block; ByteWriter, which builds output.
// Invariant: `kernelsFor` may give nothing for any buffer, and the caller then gets the same result in JavaScript.
export { ByteWriter, Phrase } from './byte-writer';
export {
  append,
  copyOf,
  fromHandle,
  type Handle,
  kernelsFor,
  NO_BYTES,
  regions,
  Scope,
  toHandle,
  wordsOf,
  zeroed,
} from './memory';
export { CR, LF, Lines, textEnd } from './newlines';
export { joinRuntime, type Kernels, learning, runtime } from './runtime';
