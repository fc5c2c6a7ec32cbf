// Random patterns, each written twice: for us, and for a JavaScript RegExp with the contract's Unicode meanings.
import fc from 'fast-check';

const WORD = '[\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}]';
const same = (source) => ({ ours: source, js: source });

export const ASCII_PIECES = [
  'a',
  'b',
  'c',
  'ab',
  'abc',
  'k',
  's',
  'A',
  'K',
  'S',
  '1',
  '12',
  ' ',
  '_',
  '-',
  ',',
  '"',
  'cab,abc1',
];
export const WIDE_PIECES = ['é', 'É', 'ſ', '\u212a', 'σ', 'ς', 'Σ', '日本', '😀', '٣', '\u00a0', '\ufffd'];

export const PLAIN_ATOMS = ['.', '[ab]', '[^a]', '[a-c1]', '[^,"]', '[0-9]', '[k-s]'].map(same);
export const PLAIN_ASSERTIONS = ['^', '$'].map(same);
export const UNICODE_ATOMS = [
  { ours: '.', js: '[^\\n]' },
  ...['[ab]', '[^a]', '[é日]', '[^é]'].map(same),
  { ours: '\\w', js: WORD },
  { ours: '\\W', js: `(?:(?!${WORD})[^])` },
  { ours: '[^\\W1]', js: `(?:(?!1)${WORD})` },
  { ours: '\\d', js: '\\p{Nd}' },
  { ours: '\\s', js: '\\p{White_Space}' },
  { ours: '[\\S,]', js: '[^\\p{White_Space}]' },
];
export const UNICODE_ASSERTIONS = [
  ...PLAIN_ASSERTIONS,
  { ours: '\\b', js: `(?:(?<=${WORD})(?!${WORD})|(?<!${WORD})(?=${WORD}))` },
  { ours: '\\B', js: `(?:(?<=${WORD})(?=${WORD})|(?<!${WORD})(?!${WORD}))` },
  { ours: '\\<', js: `(?<!${WORD})(?=${WORD})` },
  { ours: '\\>', js: `(?<=${WORD})(?!${WORD})` },
];

export function wholeWords(js) {
  return `(?<!${WORD})(?:${js})(?!${WORD})`;
}

export function patternOf(pieces, atoms, assertions) {
  const joined = (glue) => (parts) => ({
    ours: parts.map(({ ours }) => ours).join(glue),
    js: parts.map(({ js }) => js).join(glue),
  });
  const wrapped = ({ ours, js }, suffix) => ({ ours: `(${ours})${suffix}`, js: `(?:${js})${suffix}` });
  const leaf = fc.oneof({ arbitrary: fc.constantFrom(...pieces).map(same), weight: 3 }, fc.constantFrom(...atoms));
  const suffix = fc.constantFrom('?', '*', '+', '{2}', '{1,3}', '*?', '{2,}');
  const alternatives = (item) =>
    fc
      .array(fc.array(item, { minLength: 1, maxLength: 4 }).map(joined('')), { minLength: 1, maxLength: 3 })
      .map(joined('|'));
  const simple = fc.oneof(
    { arbitrary: leaf, weight: 6 },
    fc.constantFrom(...assertions),
    fc.tuple(leaf, suffix).map(([item, by]) => wrapped(item, by)),
  );
  const group = fc
    .tuple(alternatives(simple), fc.constantFrom('', '', '?', '+', '{2}'))
    .map(([item, by]) => wrapped(item, by));
  return alternatives(fc.oneof({ arbitrary: simple, weight: 4 }, group));
}

export function textOf(pieces, maxLength = 10) {
  return fc.array(fc.constantFrom(...pieces), { maxLength }).map((parts) => parts.join(''));
}

/** Sizes of reads and chunks, down to one byte, and which of the filter's plans to use. */
export const sizes = fc.record({
  readBytes: fc.constantFrom(1, 7, Infinity),
  chunkBytes: fc.constantFrom(1, 5, 64, 4096, 2 ** 20, 2 ** 20),
  live: fc.boolean(),
  prefilter: fc.option(fc.nat(50), { nil: undefined }),
});
