// This module turns operands into inputs, and opens inputs as sources of bytes. It knows globs, folders, files, pipes
// and URLs. An `Input` is plain data, so any thread can open it.
//
//   const files = expandOperands(operands).map(lookUp);
//   await askServers(files, plan.http, host);
//   const source = openSource(inputOf(files[0]), 'waiting', host.warn);
//
// Folders are searched by `findFiles`, which follows grep's rules, and by `InputFinder`, which follows zfan's.
// Invariant: an operand gives inputs or a failure, and is never dropped in silence.
export { isCompressedFile, looksLikeDataFile } from './find/compressed';
export { type Findings, type InputFile, InputFinder } from './find/finder';
export { entriesOf } from './find/folder';
export { PLATFORM } from './find/platform';
export { exists, statOf } from './find/stats';
export type { HttpSettings } from './http/link';
export { type Input, inputOf, lookUp, openSource, peekInto, STDIN } from './input';
export { expandOperands, findFiles, refuseOwnOutput } from './operands';
export { HEADER_REMEDY, refuseHeaderOperand, refusePatternOperand } from './stray-operands';
export { streamSource } from './stream';
export { askServers, isUrl, refuseSharedKey } from './url';
export { readWhole } from './whole-file';
