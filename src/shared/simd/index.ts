// The WebAssembly kernels of assembly/, and the memory that the kernels and the threads share. A Scope owns buffers in
// that memory. Lines finds the lines of a block, and a ByteWriter builds output. Both use the kernels where they can.
//
//   const scope = new Scope();
//   const out = new ByteWriter(scope);
//   new Lines(block).each([0, block.length], (start, end) => out.bytes(block, start, end));
//   send(out.take());
//   scope.release(); // Every buffer of the scope may now be used again, by any thread.
//
// Invariant: `kernelsFor` may give nothing for any buffer, and the caller then gets the same result in JavaScript.
export { ByteWriter, Phrase } from './byte-writer';
export {
  AccessField,
  CellQuotes,
  COPY_BYTES,
  DAY_SLOT_BYTES,
  DAY_SLOTS,
  EACH_STEP,
  HEADER_BYTES,
  KEY_SLOT_BYTES,
  KEY_SLOTS,
  KEY_STEP,
  KeyByte,
  Lead,
  LIST_VALUES,
  RowState,
  Spelling,
  TABLE_ROWS,
  WORD_BYTES,
} from './constants';
export {
  append,
  copyOf,
  doublesOf,
  fromHandle,
  type Handle,
  isCrowded,
  kernelsFor,
  NO_BYTES,
  overflows,
  reclaim,
  Scope,
  toHandle,
  wordsOf,
  zeroed,
} from './memory';
export { CR, LF, Lines, textEnd } from './newlines';
export { joinRuntime, type Kernels, learning, reserveMemories, runtime, runtimeFor } from './runtime';
export { Structures } from './structures';
