// Whatever plan the filter picks, it must select what matching each line on its own selects.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { seeded, zst } from '../support/data.mjs';
import * as random from '../support/patterns.mjs';
import { grep } from '../support/pipeline.mjs';
import { needsRe2, RE2 } from '../support/re2.mjs';

const ALL_PIECES = [...random.ASCII_PIECES, ...random.WIDE_PIECES];
const INVALID = '\0';
const flags = fc.record({
  ignoreCase: fc.boolean(),
  invertMatch: fc.boolean(),
  extent: fc.constantFrom('', '', 'wordRegexp', 'lineRegexp'),
});

/** Lines, with filler between them so that the plans that skip text are the cheap ones. */
function linesOf(pieces) {
  const line = fc.record({
    text: random.textOf(pieces),
    end: fc.constantFrom('\n', '\n', '\r\n'),
    filler: fc.constantFrom(0, 0, 70, 300),
  });
  return fc
    .array(line, { maxLength: 40, size: 'max' })
    .map((lines) =>
      lines.flatMap(({ filler, ...rest }) => (filler ? [{ text: '~'.repeat(filler), end: '\n' }, rest] : [rest])),
    );
}

/** In a line's text, INVALID stands for a byte that is not UTF-8. */
async function check(lines, values, sizes, matches) {
  const encode = (some) => Buffer.from(some.map(({ text, end }) => text + end).join('')).map((byte) => byte || 0xe9);
  const textOf = ({ text, end }) => (text + end).replace(/\r?\n$/, '').replaceAll(INVALID, '\ufffd');
  const wanted = lines.filter((line) => matches(textOf(line)) !== values.invertMatch);
  const input = encode(lines);
  const found = await grep(sizes.live ? zst(input) : input, values, sizes);
  // A pattern beyond ASCII might match such a line in the line's own encoding.
  const isUnread = (line) => line.text.includes(INVALID) && !matches(textOf(line));
  const unread = /[^\p{ASCII}\ufffd]/u.test(values.pattern) ? lines.filter(isUnread).length : 0;
  assert.deepEqual([found.unread, found.error?.code], [unread, unread > 0 ? 'UNREAD' : undefined]);
  assert.equal(found.bytes.toString('latin1'), encode(wanted).toString('latin1'));
  assert.equal(found.selected, wanted.length);
  assert.equal(found.lines, lines.length);
}

function reference(js, { ignoreCase, extent }, extra = '') {
  const source = extent === 'wordRegexp' ? random.wholeWords(js) : extent ? `^(?:${js})$` : js;
  // V8 would also try an empty match inside a surrogate pair.
  return new RegExp(`(?=[^]|$)(?<=^|[^])(?:${source})`, `u${ignoreCase ? 'i' : ''}${extra}`);
}

const valuesOf = (pattern, { extent, ...rest }) => ({ pattern, ...rest, [extent]: true });

test('patterns select the lines that RE2 selects line by line', needsRe2, () => {
  const pattern = random.patternOf(ALL_PIECES, random.PLAIN_ATOMS, random.PLAIN_ASSERTIONS);
  const property = fc.asyncProperty(
    pattern,
    linesOf([...ALL_PIECES, ...random.ASCII_PIECES, '\r']),
    fc.boolean(),
    fc.boolean(),
    random.sizes,
    ({ ours }, lines, ignoreCase, invertMatch, sizes) => {
      const regex = new RE2(ours, ignoreCase ? 'iu' : 'u');
      return check(lines, { pattern: [ours], ignoreCase, invertMatch }, sizes, (text) => regex.test(text));
    },
  );
  return fc.assert(property, seeded(300));
});

for (const [name, pieces] of [
  ['ASCII', random.ASCII_PIECES],
  ['any', [...ALL_PIECES, INVALID]],
]) {
  test(`classes, boundaries, -i, -w and -x are Unicode-aware on ${name} text`, () => {
    const pattern = random.patternOf(
      pieces.filter((piece) => piece !== INVALID),
      random.UNICODE_ATOMS,
      random.UNICODE_ASSERTIONS,
    );
    const property = fc.asyncProperty(
      pattern,
      linesOf(pieces),
      flags,
      random.sizes,
      ({ ours, js }, lines, options, sizes) => {
        const regex = reference(js, options);
        return check(lines, valuesOf([ours], options), sizes, (text) => regex.test(text));
      },
    );
    return fc.assert(property, seeded(150));
  });
}

test('lists of any length select the lines that hold one of their texts', () => {
  const text = (minLength) =>
    fc
      .array(fc.constantFrom(...random.ASCII_PIECES, ...random.ASCII_PIECES, ...random.WIDE_PIECES.slice(0, -1)), {
        minLength,
        maxLength: minLength + 2,
      })
      .map((parts) => parts.join(''));
  const list = fc
    .tuple(fc.constantFrom(1, 3, 12, 100), fc.constantFrom(1, 3, 5, 8))
    .chain(([length, pieces]) => fc.array(text(pieces), { minLength: length, maxLength: length }));
  const withLines = list.chain((texts) =>
    fc.tuple(fc.constant(texts), linesOf([...ALL_PIECES, INVALID, ...texts.slice(0, 8), texts.at(-1).toUpperCase()])),
  );
  const property = fc.asyncProperty(
    withLines,
    fc.constantFrom([], [], ['b+1$']),
    flags,
    random.sizes,
    ([texts, lines], more, options, sizes) => {
      const regex = reference([...texts, ...more].join('|'), options);
      return check(lines, valuesOf([...texts, ...more], options), sizes, (line) => regex.test(line));
    },
  );
  return fc.assert(property, seeded(250));
});

test('-o prints the leftmost-first matches', () => {
  const atoms = random.UNICODE_ATOMS.slice(0, 6);
  // Engines differ on a loop whose body can match nothing, so patterns with repeated groups are left out.
  const pattern = random
    .patternOf(ALL_PIECES, atoms, random.UNICODE_ASSERTIONS)
    .filter(({ ours }) => !/[?*+}^$bB<>]\)[?*+{]|[?*}^$bB<>]\|.*\)[?+{]/.test(ours));
  const list = fc
    .array(random.textOf(ALL_PIECES, 3).filter(Boolean), { minLength: 70, maxLength: 70 })
    .map((texts) => ({ ours: texts.join('|'), js: texts.join('|') }));
  const property = fc.asyncProperty(
    fc.oneof(pattern, list),
    fc.array(random.textOf(ALL_PIECES), { maxLength: 12 }),
    flags,
    async ({ ours, js }, lines, options) => {
      const regex = reference(js, options, 'g');
      const found = await grep(lines.map((line) => `${line}\n`).join(''), {
        ...valuesOf([ours], options),
        invertMatch: false,
        onlyMatching: true,
      });
      assert.equal(
        found.text,
        lines.flatMap((line) => (line.match(regex) ?? []).filter(Boolean).map((part) => `${part}\n`)).join(''),
      );
    },
  );
  return fc.assert(property, seeded(150));
});

test(
  'a pattern with more states than the automaton holds, and lines longer than a piece, lose nothing',
  needsRe2,
  async () => {
    const [noise] = fc.sample(fc.array(fc.integer({ min: 0, max: 2 ** 30 }), { minLength: 6000, maxLength: 6000 }), {
      seed: 1,
      numRuns: 1,
      unbiased: true,
    });
    const lines = noise.map((bits) => bits.toString(2));
    lines.splice(3000, 0, `${'0'.repeat(700_000)}1${'0'.repeat(14)}`, '0'.repeat(300_000), `${'0'.repeat(300_000)}2`);
    for (const pattern of ['1[01]{14}$', '02', '[2-9]', '0{20}[12]']) {
      const regex = new RE2(pattern);
      await check(
        lines.map((text) => ({ text, end: '\n' })),
        { pattern: [pattern], invertMatch: false },
        { chunkBytes: 2 ** 22 },
        (text) => regex.test(text),
      );
    }
  },
);
