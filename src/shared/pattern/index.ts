// Regular expressions: their parser, the automaton that matches them, and the literals that every match must contain.
// Patterns are plain data, and a Matcher is their parsed form. A Prefilter is a quick scan for lines that may match.
//
//   const matcher = matcherFor({ sources: ['time(d )?out'], fixed: false, fold: true, extent: 'anywhere' });
//   const isMatch = matcher.finder(scope).test(block, start, end);
//   const [{ finder, prefilters }] = lineMatchersFor(matcher, scope); // For searching whole blocks of lines.
//
// Invariant: matching takes linear time and bounded memory, and gives the lines and positions that RE2 would.
export { describePrefilter } from './describe';
export { bytesOf, merge, type Speller } from './literals';
export { Matcher, matcherFor, type Patterns } from './matcher';
export { fromPerl } from './perl';
export { lineMatchersFor, literalSets, needlesOf, prefiltersForRegex } from './prefilters';
export { Action, ENTRY_WORDS, type Needle, type Prefilter, prefilterScans, type Scan } from './scans';
export { concat, literal, type Node } from './syntax';
export { caseOrbit, charWidth, codeAt, foldCase, isAscii, isBeyondAscii, REPLACEMENT, validUtf8 } from './unicode';
