// RE2 as the reference for where a pattern matches, in any bytes.
//
// RE2's word boundary is ASCII, so it runs on marked text: each character stands between two marks, `_` for a word
// character and LF for any other. Between two such triples \b sees the Unicode boundary, and RE2's multi-line anchors
// say "no word before" and "no word after".
import fc from 'fast-check';
import { RE2 } from './re2.mjs';

const MARK = '[_\\n]';
const WORD = /[\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}]/u;
/** The same for the characters that the tests use, in RE2's own tables. */
const RE2_WORD = '\\pL\\pM\\p{Nd}_';

const marked = (source) => `(?:${MARK}${source}${MARK})`;
const atom = (ours, theirs = ours) => ({ ours, re2: marked(theirs) });

/** Letters whose cases differ in every way: by one bit, by two bytes, in length, in number, and beyond the first plane. */
export const LETTERS = [...'abksKSéÉßẞſ\u212aжЖрРёЁтТ\u1c84σςΣĀā\u{10400}\u{10428}'];
export const OTHERS = [...'1٣_ -,"\\/日本ب\u0e01\ud55c😀\u{20000}\u0301\u00a0\ufffd'];

const ATOMS = [
  ...['.', '[ab]', '[^a]', '[é日]', '[^ж]', '[а-я]', '[😀-🙏]', '[k-s]', '\\p{Greek}', '\\P{Han}'].map((source) =>
    atom(source),
  ),
  atom('\\w', `[${RE2_WORD}]`),
  atom('\\W', `[^${RE2_WORD}]`),
  atom('\\d', '\\p{Nd}'),
  atom('\\s', '[\\t-\\r\\pZ]'),
];
const ASSERTIONS = Object.entries({
  '^': '\\A',
  $: '\\z',
  '\\b': '\\b',
  '\\B': '\\B',
  '\\<': '(?:\\b(?m:^))',
  '\\>': '(?:\\b(?m:$))',
}).map(([ours, re2]) => ({ ours, re2 }));

export function literalOf(text) {
  const codes = Array.from(text, (char) => `\\x{${char.codePointAt(0).toString(16)}}`);
  return { ours: text.replaceAll('\\', '\\\\'), re2: codes.map(marked).join('') };
}

export function either(parts, glue = '|') {
  return { ours: parts.map(({ ours }) => ours).join(glue), re2: parts.map(({ re2 }) => re2).join(glue) };
}

/** Random patterns over these texts, each written for us and for marked text. */
export function patternsOver(texts) {
  const repeated = ([{ ours, re2 }, by]) => ({ ours: `(${ours})${by}`, re2: `(?:${re2})${by}` });
  const counts = fc.constantFrom('?', '*', '+', '{2}', '{1,3}', '{0,2}', '{2,}', '??', '*?', '+?', '{1,3}?');
  const leaf = fc.oneof({ arbitrary: fc.constantFrom(...texts).map(literalOf), weight: 3 }, fc.constantFrom(...ATOMS));
  const sequence = (item) => fc.array(item, { minLength: 1, maxLength: 3 }).map((parts) => either(parts, ''));
  const choice = (item) => fc.array(sequence(item), { minLength: 1, maxLength: 3 }).map((parts) => either(parts));
  const simple = fc.oneof({ arbitrary: leaf, weight: 4 }, fc.constantFrom(...ASSERTIONS), {
    arbitrary: fc.tuple(leaf, counts).map(repeated),
    weight: 2,
  });
  const group = fc.tuple(choice(simple), fc.oneof(fc.constant(''), counts)).map(repeated);
  return choice(fc.oneof({ arbitrary: simple, weight: 4 }, group));
}

/** A function that gives every match in a list of characters, the empty ones too, as pairs of indexes. */
export function matchesOf({ re2 }, { ignoreCase, extent }) {
  const [before, after] = { wordRegexp: ['(?m:^)', '(?m:$)'], lineRegexp: ['\\A', '\\z'] }[extent] ?? ['', ''];
  const regex = new RE2(`${marked('(?s:.)')}*?(${before}(?:${re2})${after})`, ignoreCase ? 'iuy' : 'uy');
  return (chars) => {
    const triples = chars.map((char) => (WORD.test(char) ? `_${char}_` : `\n${char}\n`));
    const offsets = triples.reduce((sums, triple) => sums.concat(sums.at(-1) + Buffer.byteLength(triple)), [0]);
    const text = Buffer.from(triples.join(''));
    const found = [];
    for (let from = 0; from <= chars.length; ) {
      regex.lastIndex = offsets[from];
      const match = regex.exec(text);
      if (!match) break;
      const [start, end] = [regex.lastIndex - match[1].length, regex.lastIndex].map((at) => offsets.indexOf(at));
      found.push([start, end]);
      from = end > start ? end : end + 1;
    }
    return found;
  };
}
