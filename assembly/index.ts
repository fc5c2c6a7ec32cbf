// The SIMD kernels. They keep nothing in memory of their own: every argument is an address in the
// memory that all threads share, and every buffer there is followed by slack that a load may run into.
export { scanAutomaton } from './automaton';
export { addTerms, countBits } from './bloom';
export { takeWork } from './entries';
export { listExtremes } from './extremes';
export { fileNeedles, scanHashed } from './hashed';
export { indexMembers } from './json';
export { copyShort, copyUntil, countNewlines, gather, lineEnd, lineStart } from './lines';
export { countPairs, scanPairs } from './pairs';
export { fillSieve } from './sieve';
export { listWords, takeExponents, unescapeWords } from './words';
