// The SIMD kernels. They keep nothing in memory of their own: every argument is an address in the
// memory that the threads share, and every buffer there is followed by slack that a load may run into.
export { findEnd, findStart } from './automaton';
export { addTerms, countBits } from './bloom';
export { takeWork } from './entries';
export { mindEscapes } from './escapes';
export { listExtremes, takeText } from './extremes';
export { writeRows } from './fields';
export { fillTable } from './fill';
export { countRows, measureKeys } from './groups';
export { fileNeedles, scanHashed } from './hashed';
export { indexMembers } from './json';
export { scanLanes } from './lanes';
export { copyShort, countJsonLines, countNewlines, findByte, lineEnd, lineStart } from './lines';
export { useAutomata } from './needles';
export { readNumbers } from './numbers';
export { countPairs, scanPairs } from './pairs';
export { listCells, listRows } from './rows';
export { fillSieve } from './sieve';
export { writeString } from './strings';
export { readTimes } from './times';
export { countCharacters } from './utf8';
export { listWords, takeExponents, unescapeWords } from './words';
