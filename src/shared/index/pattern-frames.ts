// Works out the terms that a frame must have if a pattern matches in it, in a line or in a JSON string.
//
// A pattern is first spelled out as a few texts, one of which fits every match. Such a text has one character for each
// byte, in lower case, and two marks: GAP for any bytes or none, and EDGE for a place that does not lie between two
// ASCII word characters. Every gram of its words is then in the frame, and so is each word whose two ends are certain.

import { bytesOf, caseOrbit, hasPart, type Node, REPLACEMENT } from '../pattern';
import { TERM_LENGTHS } from './bloom';
import { FrameFlag } from './format';
import { allOf, anyOf, EVERY_FRAME, type FrameQuery, flagged, term } from './frame-query';
import { ASCII_RUN, INDEX_WORD, lowerAscii } from './words';

interface Outline {
  /** One of these fits the whole match. */
  texts: string[];
  /** What the index must say for the parts that became gaps. */
  query: FrameQuery;
}

const GAP = '\u0100';
const EDGE = '\u0101';
const UNKNOWN: Outline = { texts: [GAP], query: EVERY_FRAME };
const MAX_TEXTS = 32;
/** Each term may cost a read, and more than these rule out little more. */
const MAX_TERMS = 40;
const MAX_REPEATS = 16;

/** `around` is what stands on both sides of the match, if that is known. */
export function framesForPattern(node: Node, around = GAP): FrameQuery {
  const { texts, query } = outlineOf(node);
  const terms = close({ texts: texts.map((text) => around + text + around), query });
  // The spelling takes a k or an s for ASCII, which it need not be in a frame with one of their other cases.
  return hasPart(node, foldsToStray) ? anyOf([flagged(FrameFlag.foldedStrays), terms]) : terms;
}

function outlineOf(node: Node): Outline {
  switch (node.type) {
    case 'char': {
      // An invalid byte or half a surrogate pair matches as U+FFFD.
      if (node.code === REPLACEMENT || (node.code >= 0xd800 && node.code <= 0xdfff)) return UNKNOWN;
      const codes = casesOf(node);
      const kept = codes.some(isAsciiCode) ? codes.filter(isAsciiCode) : codes;
      return {
        texts: [...new Set(kept.map((code) => lowerAscii(bytesOf(String.fromCodePoint(code)))))],
        query: EVERY_FRAME,
      };
    }
    case 'class':
      return node.members ? either(node.members.map(outlineOf)) : UNKNOWN;
    case 'assert':
      return { texts: [node.kind === 'notBoundary' ? '' : EDGE], query: EVERY_FRAME };
    case 'alternate':
      return either(node.items.map(outlineOf));
    case 'concat':
      return sequence(node.items.map(outlineOf));
    case 'repeat': {
      if (node.min === 0) return node.max === 1 ? either([outlineOf(node.item), sequence([])]) : UNKNOWN;
      const once = outlineOf(node.item);
      // Counts multiply when they are nested, so only short texts are written out.
      const isShort = once.query === EVERY_FRAME && once.texts.every((text) => text.length <= MAX_REPEATS);
      const copies: Outline[] = Array(isShort ? Math.min(node.min, MAX_REPEATS) : 1).fill(once);
      return sequence(copies.length === node.max ? copies : [...copies, UNKNOWN]);
    }
  }
}

function either(parts: Outline[]): Outline {
  const texts = [...new Set(parts.flatMap((part) => part.texts))];
  if (texts.length > MAX_TEXTS) return { texts: [GAP], query: anyOf(parts.map(close)) };
  return { texts, query: anyOf(parts.map((part) => part.query)) };
}

function sequence(parts: Outline[]): Outline {
  const queries = parts.map((part) => part.query);
  let texts = [''];
  /** When there are too many texts, only the first stretch stays open to what stands before the sequence. */
  let first: string[] | undefined;
  for (const part of parts) {
    if (texts.length * part.texts.length > MAX_TEXTS) {
      if (first) queries.push(anyOf(texts.map(framesForText)));
      first ??= texts;
      texts = [GAP];
    }
    texts = texts.flatMap((head) => part.texts.map((tail) => head + tail));
  }
  if (!first) return { texts, query: allOf(queries) };
  return { texts: first.map((text) => text + GAP), query: allOf([...queries, anyOf(texts.map(framesForText))]) };
}

function close({ texts, query }: Outline): FrameQuery {
  return allOf([anyOf(texts.map(framesForText)), query]);
}

/** Whole words come first, since they rule out the most. Nothing is known of what lies beyond the text's ends. */
function framesForText(text: string): FrameQuery {
  const wholeWords = (shape: RegExp, doubtful: string): string[] =>
    [...text.matchAll(shape)]
      .filter(({ 0: word, index }) =>
        [text[index - 1], text[index + word.length]].every((side) => !doubtful.includes(side ?? GAP)),
      )
      .map(([word]) => word);
  const whole = new Set([...wholeWords(INDEX_WORD, GAP + EDGE), ...wholeWords(ASCII_RUN, GAP)]);
  const terms = [...whole]
    .sort((a, b) => b.length - a.length)
    .slice(0, MAX_TERMS / 4)
    .map((word) => term(0, word));
  for (let kind = 1; kind < TERM_LENGTHS.length; kind++) {
    const grams = (text.match(INDEX_WORD) ?? []).flatMap((word) =>
      Array.from({ length: word.length - TERM_LENGTHS[kind] + 1 }, (_, at) => word.slice(at, at + TERM_LENGTHS[kind])),
    );
    const step = Math.max(1, grams.length / (MAX_TERMS - terms.length));
    for (let at = 0; at < grams.length && terms.length < MAX_TERMS; at += step)
      terms.push(term(kind, grams[Math.floor(at)]));
  }
  return allOf(terms);
}

/** ASCII letters are stored in one case, so they need no others. */
function casesOf({ code, fold }: Node & { type: 'char' }): number[] {
  return fold && !isAsciiCode(code) ? caseOrbit(code) : [code];
}

function foldsToStray(part: Node): boolean {
  if (part.type === 'class') return part.members?.some(foldsToStray) ?? false;
  return part.type === 'char' && part.fold && casesOf(part).some((code) => /[ks]/i.test(String.fromCodePoint(code)));
}

function isAsciiCode(code: number): boolean {
  return code < 0x80;
}
