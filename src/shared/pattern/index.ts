// Regular expressions: their parser, the automaton that matches them, and the literals that every match must contain.
// Main types: Patterns, which are plain data; Matcher, their parsed form; Node; Finder; Automaton; Needle and Scan.
// Invariant: matching takes linear time and bounded memory, and gives the lines and positions that RE2 would.
export { Automaton } from './automaton';
export { eachMatch, type MatchVisitor } from './finder';
export { bytesOf, inLine, literalOf, merge, promisingTails, requiredSets, type Speller, straysOf } from './literals';
export { type Alternative, FEW_TEXTS, Matcher, matcherFor, type Patterns } from './matcher';
export { RegexFinder } from './regex-finder';
export { Action, ENTRY_WORDS, leadingNeedles, type Needle, type Scan, scansFor } from './scans';
export { alternate, literal, type Node } from './syntax';
export { CASES_BEYOND_ASCII, caseOrbit, charWidth, codeAt, foldCase, isAscii, REPLACEMENT, validUtf8 } from './unicode';
