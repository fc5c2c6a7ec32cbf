// What makes a pattern quicker to search for must not change the lines that it finds.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inLine, requiredSets } from '../../dist/shared/pattern/literals.js';
import { matcherFor } from '../../dist/shared/pattern/matcher.js';
import { parsePattern } from '../../dist/shared/pattern/parse.js';
import { Trial } from '../../dist/shared/pattern/trial.js';
import { grep } from '../support/pipeline.mjs';

const matcher = (source, extent = 'anywhere') => matcherFor({ sources: [source], fixed: false, fold: false, extent });

test('a leading repeat is cut to its least count, except where the match must be a whole word or line', () => {
  for (const [typed, enough] of [
    ['[\\w.-]{0,50}?key\\d', 'key\\d'],
    ['.*a?(b*c|d+)e+', '(c|d)e+'],
    ['\\d{3,9}x*y', '\\d{3}x*y'],
    ['(a*b)+c.', 'bc.'],
    ['\\ba*b', '\\ba*b'],
  ]) {
    assert.deepEqual(matcher(typed).branches, [parsePattern(enough, false)], typed);
    for (const extent of ['word', 'line'])
      assert.deepEqual(matcher(typed, extent).branches, [parsePattern(typed, false)]);
  }
  assert.deepEqual(matcher('.*error|\\s*fatal').texts, ['error', 'fatal']);
});

test('the literals for a class beyond ASCII pass each of its characters, with every prefilter', async () => {
  const chars = [];
  for (let code = 0x20; code <= 0x10ffff; code += code < 0x3000 ? 1 : 61)
    if (code >> 11 !== 0x1b) chars.push(String.fromCodePoint(code));
  const input = chars.map((char) => `${JSON.stringify({ t: char })}\n`).join('');
  for (const [ours, flags, theirs = ours] of [
    ['[😀-🙏]', ''],
    ['[а-я]', 'i'],
    ['[Ⱐ-Ɀ]', 'i'],
    ['[ހ-ࡿ]', ''],
    ['\\p{Han}', '', '\\p{sc=Han}'],
    ['[\\p{Greek}日]', 'i', '[\\p{sc=Greek}日]'],
  ]) {
    const ignoreCase = flags === 'i';
    assert.equal(requiredSets(parsePattern(ours, ignoreCase), inLine).length, 1, ours);
    const wanted = chars.filter((char) => new RegExp(theirs, `u${flags}`).test(char));
    for (const inField of [[], ['t']])
      for (const prefilter of [0, 1]) {
        const { text } = await grep(input, { pattern: [ours], ignoreCase, inField }, { prefilter });
        assert.equal(text, wanted.map((char) => `{"t":"${char}"}\n`).join(''), ours);
      }
  }
});

test('a class that may match ASCII or an invalid byte has no literals', () => {
  for (const source of ['[a-zа-я]', '[^\\x00-\\x7f]', '[\\x{3000}-\\x{ffff}]', '(?i)[\\x{2100}-\\x{21ff}]', '\\pL'])
    assert.deepEqual(requiredSets(parsePattern(source, false), inLine), [], source);
});

test('a trial keeps the holder unless the challenger is clearly faster, and then runs only the winner', () => {
  for (const [challengerSeconds, hasWon] of [
    [0.0005, true],
    [0.00095, false],
    [0.005, false],
  ]) {
    let clock = 0;
    let calls = [];
    const taking = (seconds) => (_, start) => {
      calls.push(seconds);
      clock += seconds;
      return start % 2 === 0;
    };
    const trial = new Trial(taking(0.001), taking(challengerSeconds), () => clock);
    for (let start = 0; start < 100; start++) assert.equal(trial.test(undefined, start), start % 2 === 0);
    calls = [];
    trial.test(undefined, 0);
    assert.deepEqual([trial.hasChallengerWon, calls], [hasWon, [hasWon ? challengerSeconds : 0.001]]);
  }
});

test('running backwards from each hit reads no stretch twice, and finds a match that begins before earlier hits', async () => {
  // Reading back to the line's start from each of a million hits would not end within the test's time.
  const hits = 'a son '.repeat(1_000_000);
  const lines = [`${hits}\n`, `X${hits}son1\n`, `X.${hits}son1\n`, 'Xsonson1\n', 'son X son son1\n'];
  for (let prefilter = 0; prefilter < 12; prefilter++) {
    const found = await grep(lines.join(''), { pattern: ['[A-Z][a-z ]*son\\d'] }, { prefilter, chunkBytes: 2 ** 25 });
    assert.ok(found.text === [lines[1], lines[3], lines[4]].join(''), `${prefilter}`);
  }
});
