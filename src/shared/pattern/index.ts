// Regular expressions: their parser, the automaton that matches them, and the literals that every match must contain.
// Main types: Patterns, which are plain data; Matcher, their parsed form; Node; Finder; Automaton; Needle and Scan.
// Invariant: matching takes linear time and bounded memory, and gives the lines and positions that RE2 would.
export { bytesOf, merge, type Speller } from './literals';
export { Matcher, matcherFor, type Patterns } from './matcher';
export { lineMatchersFor, literalSets, needlesOf, prefiltersForRegex } from './prefilters';
export { Action, ENTRY_WORDS, type Needle, type Prefilter, prefilterScans, type Scan } from './scans';
export { literal, type Node } from './syntax';
export { caseOrbit, charWidth, codeAt, foldCase, isAscii, REPLACEMENT, validUtf8 } from './unicode';
