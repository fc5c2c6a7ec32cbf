// The matcher must find the lines and the positions that RE2 finds, with every plan and with a table of any size.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { bytes, seeded } from '../support/data.mjs';
import { sizes } from '../support/patterns.mjs';
import { grep } from '../support/pipeline.mjs';
import { needsRe2 } from '../support/re2.mjs';
import { either, LETTERS, literalOf, matchesOf, OTHERS, patternsOver } from '../support/re2-reference.mjs';

const char = (text) => ({ text, bytes: Buffer.from(text) });
/** Cut, overlong, surrogate and too large sequences. No piece begins with a byte that could complete the one before. */
const INVALID = [
  '\xe9',
  '\xd0',
  '\xe6\x97',
  '\xf0\x9f\x98',
  '\xc0\xaf',
  '\xe0\x9f\xbf',
  '\xed\xa0\x80',
  '\xf4\x90\x80\x80',
  '\xff\x80',
].map((sequence) => Array.from(sequence, (byte) => ({ text: '\ufffd', bytes: bytes(byte) })));
const joined = (chars) => Buffer.concat(chars.map((each) => each.bytes));

/** A few words, from which both a pattern and its lines are made, so that the two often meet. */
const vocabularies = fc
  .uniqueArray(fc.constantFrom(...LETTERS, ...OTHERS), { minLength: 2, maxLength: 6 })
  .chain((chars) =>
    fc.array(fc.string({ unit: fc.constantFrom(...chars), minLength: 1, maxLength: 4 }), { minLength: 3 }),
  );

function linesOver(words, extra) {
  const spellings = words.flatMap((word) => [word, word, word.toUpperCase(), word.toLowerCase()]);
  const pieces = (texts) => fc.constantFrom(...texts).map((text) => Array.from(text, char));
  const piece = fc.oneof(
    { arbitrary: pieces(spellings), weight: 8 },
    { arbitrary: pieces([...LETTERS, ...OTHERS, ' ', ' ', ' ', '~'.repeat(40), ...extra]), weight: 5 },
    fc.constantFrom(...INVALID),
  );
  const line = fc.array(piece, { maxLength: 8 }).map((parts) => parts.flat());
  return fc.array(line, { maxLength: 30, size: 'max' });
}

function casesWith(extra) {
  return vocabularies.chain((words) => {
    const list = fc.array(fc.tuple(fc.constantFrom(...words), fc.constantFrom('', ...LETTERS, ...OTHERS)), {
      maxLength: 80,
      minLength: 1,
      size: 'max',
    });
    return fc.record({
      pattern: fc.oneof(
        { arbitrary: patternsOver(words), weight: 3 },
        list.map((pairs) => either(pairs.map((pair) => literalOf(pair.join(''))))),
      ),
      lines: linesOver(words, extra),
      ignoreCase: fc.boolean(),
      extent: fc.constantFrom('', '', '', 'wordRegexp', 'wordRegexp', 'lineRegexp'),
      // A table of one byte holds the fewest rows that work, and is emptied at nearly every step.
      limits: fc.constantFrom(
        {},
        {},
        { ZJTOOLS_AUTOMATON_BYTES: 1 },
        { ZJTOOLS_AUTOMATON_BYTES: 1, ZJTOOLS_NO_RE2: 1 },
      ),
      sizes,
    });
  });
}

async function search(input, { pattern, ignoreCase, extent, limits, sizes }, more) {
  Object.assign(process.env, limits);
  const found = await grep(
    input,
    { pattern: [pattern.ours], ignoreCase, [extent]: true, ignoreErrors: true, ...more },
    sizes,
  );
  for (const name of Object.keys(limits)) delete process.env[name];
  assert.ifError(found.error);
  return found.bytes.toString('latin1');
}

test('lines and the offsets of matches are those of RE2', needsRe2, () => {
  const property = fc.asyncProperty(casesWith(['\rx']), fc.constantFrom('\n', '\r\n'), async (given, terminator) => {
    const matchesIn = matchesOf(given.pattern, given);
    const wanted = { input: '', lines: '', matches: '' };
    for (const chars of given.lines) {
      const part = (start, end) => joined(chars.slice(start, end)).toString('latin1');
      const matches = matchesIn(chars.map(({ text }) => text));
      if (matches.length > 0) wanted.lines += part() + terminator;
      for (const [start, end] of matches)
        if (end > start) wanted.matches += `${wanted.input.length + part(0, start).length}:${part(start, end)}\n`;
      wanted.input += part() + terminator;
    }
    const input = bytes(wanted.input);
    assert.equal(await search(input, given), wanted.lines);
    assert.equal(await search(input, given, { onlyMatching: true, byteOffset: true }), wanted.matches);
  });
  return fc.assert(property, seeded(200));
});

test('in a field, lines and matches are those of RE2 on the decoded string, however it is escaped', needsRe2, () => {
  const escaped = (text, toCase) =>
    text.replace(/./gs, (unit) => `\\u${toCase(unit.charCodeAt(0).toString(16).padStart(4, '0'))}`);
  const plain = (text) => JSON.stringify(text).slice(1, -1);
  const python = (text) => (text < '\x80' ? plain(text) : escaped(text, String));
  const WRITERS = [
    plain,
    python,
    (text) => (text < '\x80' ? plain(text) : escaped(text, (digits) => digits.toUpperCase())),
    (text) => escaped(text, String),
    (text, index) => (index % 2 ? plain(text) : python(text)),
    (text, index) => (index % 3 ? python(text) : escaped(text, String)),
  ];
  const asText = (latin1) => latin1.replace(/[\\\t\r\n]/g, (control) => plain(control));
  const writers = fc.array(fc.constantFrom(...WRITERS), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(casesWith(['\n', '\t', '\r']), writers, async (given, writers) => {
    const matchesIn = matchesOf(given.pattern, given);
    const wanted = { input: '', lines: '', matches: '' };
    given.lines.forEach((chars, number) => {
      const write = (each, index) =>
        each.bytes.equals(Buffer.from(each.text)) ? char(writers[number % writers.length](each.text, index)) : each;
      const line = `{"t":"${joined(chars.map(write)).toString('latin1')}"}\n`;
      const matches = matchesIn(chars.map(({ text }) => text));
      if (matches.length > 0) wanted.lines += line;
      for (const [start, end] of matches)
        if (end > start) wanted.matches += `${asText(joined(chars.slice(start, end)).toString('latin1'))}\n`;
      wanted.input += line;
    });
    const input = bytes(wanted.input);
    assert.equal(await search(input, given, { inField: ['t'] }), wanted.lines);
    assert.equal(await search(input, given, { inField: ['t'], onlyMatching: true }), wanted.matches);
  });
  return fc.assert(property, seeded(160));
});

test('a list that is too large for an automaton finds the same, beside other patterns too', () => {
  // One text of over 1,000 characters makes a list large, and occurs in no line.
  const property = fc.asyncProperty(casesWith([]), fc.nat(), async (given, place) => {
    const input = Buffer.concat(given.lines.flatMap((chars) => [joined(chars), bytes('\n')]));
    const sources = given.pattern.ours.includes('(') ? [given.pattern.ours] : given.pattern.ours.split('|');
    const pattern = sources.toSpliced(place % (sources.length + 1), 0, 'z'.repeat(1001));
    for (const more of [{}, { onlyMatching: true, byteOffset: true }])
      assert.equal(await search(input, given, { ...more, pattern }), await search(input, given, more));
  });
  return fc.assert(property, seeded(60));
});

test('more kinds of character than the lanes have symbols for are told apart', async () => {
  const chars = Array.from({ length: 400 }, (_, index) => String.fromCodePoint(0x4e00 + 7 * index));
  const pattern = chars.map((first, index) => `${first}[${chars[(index * 31) % 400]}]`).join('|');
  const lines = chars.flatMap((first) => chars.slice(0, 100).map((second) => `${first}${second}\n`));
  const regex = new RegExp(pattern, 'u');
  for (const prefilter of [0, 1]) {
    const { text } = await grep(lines.join(''), { pattern: [pattern] }, { prefilter, chunkBytes: 2 ** 16 });
    assert.equal(text, lines.filter((line) => regex.test(line)).join(''));
  }
});
