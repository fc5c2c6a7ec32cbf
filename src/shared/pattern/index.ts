// Regular expressions: their parser, the automaton that matches them, and the literals that every match must contain.
// Patterns are plain data, and a Matcher is their parsed form. A Prefilter is a quick scan for lines that may match.
//
//   const matcher = matcherFor({ sources: ['time(d )?out'], fixed: false, fold: true, extent: 'anywhere' });
//   const isMatch = matcher.finder(scope).test(block, start, end);
//   const [{ finder, prefilters }] = lineMatchersFor(matcher, scope); // For searching whole blocks of lines.
//
// Invariant: matching takes linear time and bounded memory, and gives the lines and positions that RE2 would.
export { describePrefilter } from './describe';
export type { Finder } from './finder';
export { bytesOf, merge, type Speller } from './literals';
export { FEW_TEXTS, Matcher, matcherFor, type Patterns } from './matcher';
export { fromPerl } from './perl';
export { type LineMatcher, lineMatchersFor, literalSets, prefiltersForRegex } from './prefilters';
export { Action, ENTRY_WORDS, needlesOf, type Prefilter, prefilterScans, type Scan } from './scans';
export { concat, hasPart, literal, type Node } from './syntax';
export {
  BACKSLASH,
  caseOrbit,
  charWidth,
  codeAt,
  foldCase,
  isAscii,
  isBeyondAscii,
  REPLACEMENT,
  validUtf8,
  widthOf,
} from './unicode';
