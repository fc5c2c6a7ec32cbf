// However a text is escaped, a pattern must select and print what a plain reference finds in the decoded line.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { seeded } from '../support/data.mjs';
import { indexed } from '../support/indexed.mjs';
import { content, isRecord, PIECES, spell, spelling, textOf, unitsOf } from '../support/json-text.mjs';
import * as random from '../support/patterns.mjs';
import { cat, grep } from '../support/pipeline.mjs';
import { ROOT } from '../support/shell.mjs';

const same = (source) => ({ ours: source, js: source });
const ATOMS = [
  { ours: '.', js: '[^]' },
  ...random.UNICODE_ATOMS.slice(1),
  ...['\\n', '[^\\n]', '[a-n]', '[а-я]', '[😀-🙏]', '\\v'].map(same),
];
const piece = fc.constantFrom(...PIECES);
const word = fc.array(piece, { minLength: 1, maxLength: 2 }).map((parts) => same(parts.join('')));
const regex = random.patternOf(PIECES, ATOMS, random.UNICODE_ASSERTIONS);
/** A class before a literal, for which the automaton runs backwards from a hit. */
const withHead = fc
  .tuple(fc.constantFrom(...ATOMS), fc.constantFrom('', '+', '{2}'), word)
  .map(([atom, times, { ours }]) => ({ ours: `${atom.ours}${times}${ours}`, js: `(?:${atom.js})${times}${ours}` }));
const spellsEscapes = fc
  .constantFrom('\\\\n', '\\\\u00[eE]9', '"[^"\\\\]*"')
  .map((source) => ({ ...same(source), isRaw: true }));
const longWord = fc.array(piece, { minLength: 2, maxLength: 3 }).map((parts) => same(parts.join('')));
const patterns = fc.oneof(
  ...[word, withHead, regex].map((one) => fc.array(one, { minLength: 1, maxLength: 1 })),
  fc.array(fc.oneof(word, withHead, spellsEscapes), { minLength: 1, maxLength: 3 }),
  fc.constantFrom(12, 80).chain((length) => fc.array(longWord, { minLength: length, maxLength: length })),
);
const flags = fc.record({ ignoreCase: fc.boolean(), wordRegexp: fc.boolean() });
const contents = fc.array(content, { minLength: 30, maxLength: 30 });

const withoutEnd = (line) => line.replace(/\r?\n$/, '');
const sourcesOf = (some) => some.map(({ ours }) => ours);

function compile(some, { ignoreCase, wordRegexp }, more = '') {
  const source = some.map(({ js }) => js).join('|') || '(?!)';
  // V8 would also try an empty match inside a surrogate pair.
  const whole = `(?=[^]|$)(?<=^|[^])(?:${wordRegexp ? random.wholeWords(source) : source})`;
  return new RegExp(whole, `u${ignoreCase ? 'i' : ''}${more}`);
}

/** Returns a test of a line, with its terminator. */
function reference(some, options) {
  const [raw, decoded] = [true, undefined].map((kind) =>
    compile(
      some.filter(({ isRaw }) => isRaw === kind),
      options,
    ),
  );
  return (line) => raw.test(withoutEnd(line)) || decoded.test(textOf(withoutEnd(line)));
}

test('every spelling of the same records gives one answer, with every prefilter and with -v', async () => {
  let selected = 0;
  const property = fc.asyncProperty(
    contents,
    fc.array(spelling, { minLength: 3, maxLength: 3 }),
    patterns,
    flags,
    random.sizes,
    async (given, spellings, some, options, sizes) => {
      const matches = reference(some, options);
      const answers = [];
      for (const [index, each] of spellings.entries()) {
        const lines = spell(given, each);
        const invertMatch = index === 1;
        const wanted = lines.flatMap((line, at) => (matches(line) !== invertMatch ? `${at + 1}:${line}` : []));
        for (const prefilter of [
          undefined,
          ...Array.from({ length: 4 }, (_, at) => (sizes.prefilter ?? 0) + 4 * index + at),
        ]) {
          const values = { ...options, pattern: sourcesOf(some), invertMatch, lineNumber: true };
          const chunkBytes = prefilter === undefined ? Math.max(64, sizes.chunkBytes) : 2 ** 16;
          const found = await grep(lines.join(''), values, { chunkBytes, prefilter });
          assert.deepEqual([found.error, found.text, found.selected], [undefined, wanted.join(''), wanted.length]);
        }
        // What stands before a log's record is not decoded.
        answers.push(lines.filter((line, at) => isRecord(given[at]) && /^[[{]/.test(line)).map(matches));
        selected += invertMatch ? 0 : wanted.length;
      }
      if (!some.some(({ isRaw }) => isRaw)) for (const answer of answers) assert.deepEqual(answer, answers[0]);
    },
  );
  await fc.assert(property, { ...seeded(150), endOnFailure: true });
  assert.ok(selected > 0);
});

test('--input-format lines matches the bytes as they are', () => {
  const property = fc.asyncProperty(contents, spelling, patterns, flags, async (given, each, some, options) => {
    const lines = spell(given, each);
    const raw = compile(some, options);
    const found = await grep(lines.join(''), { ...options, pattern: sourcesOf(some), inputFormat: 'lines' });
    assert.equal(found.text, lines.filter((line) => raw.test(withoutEnd(line))).join(''));
  });
  return fc.assert(property, { ...seeded(60), endOnFailure: true });
});

/** The spans of a line's source that hold the matches in its text. */
function spansOf(line, global) {
  const units = unitsOf(line);
  const owners = units.flatMap(({ text }, index) => Array(text.length).fill(index));
  const sourceUpTo = (index) => units.slice(0, index).reduce((sum, { source }) => sum + source.length, 0);
  const spans = [];
  for (const { 0: match, index } of textOf(line).matchAll(global)) {
    const span = match && [sourceUpTo(owners[index]), sourceUpTo(owners[index + match.length - 1] + 1)];
    // The two characters of \" may come from one escape, which is printed once.
    if (span && span[0] >= (spans.at(-1)?.[1] ?? 0)) spans.push(span);
  }
  return spans;
}

test('-o, -b and colour give the source of each match', () => {
  // Engines differ on a loop whose body can match nothing, so patterns with repeated groups are left out.
  const simple = regex.filter(({ ours }) => !/[?*+}^$bB<>]\)[?*+{]|[?*}^$bB<>]\|.*\)[?+{]/.test(ours));
  const pattern = fc.oneof(word, withHead, simple);
  const property = fc.asyncProperty(contents, spelling, pattern, flags, async (given, each, one, options) => {
    const lines = spell(given, each);
    const global = compile([one], options, 'g');
    let [offset, parts, coloured] = [0, '', ''];
    for (const line of lines) {
      let painted = '';
      let at = 0;
      for (const [from, to] of spansOf(withoutEnd(line), global)) {
        parts += `${offset + Buffer.byteLength(line.slice(0, from))}:${line.slice(from, to)}\n`;
        painted += `${line.slice(at, from)}\x1b[01;31m\x1b[K${line.slice(from, to)}\x1b[m\x1b[K`;
        at = to;
      }
      if (textOf(withoutEnd(line)).search(global) >= 0) coloured += painted + line.slice(at);
      offset += Buffer.byteLength(line);
    }
    const print = async (more) => (await grep(lines.join(''), { ...options, pattern: [one.ours], ...more })).text;
    assert.equal(await print({ onlyMatching: true, byteOffset: true }), parts);
    assert.equal(await print({ color: 'always' }), coloured);
  });
  return fc.assert(property, { ...seeded(200), endOnFailure: true });
});

test('--and and --not narrow the selection, in lines and in fields, beside a condition', () => {
  const words = fc.array(
    fc.oneof(
      word,
      word,
      withHead.filter(({ ours }) => ours[0] !== '.'),
    ),
    { maxLength: 2 },
  );
  const query = fc.record({
    main: words,
    and: words,
    not: words,
    invertMatch: fc.boolean(),
    inField: fc.constantFrom(undefined, ['t'], ['t,k']),
    where: fc.constantFrom(undefined, ['t~[^a]{5}']),
  });
  const records = contents.map((given) => given.map((each) => ({ ...each, shape: 0 })));
  const property = fc.asyncProperty(
    records,
    spelling,
    query,
    flags,
    random.sizes,
    async (given, each, asked, options, sizes) => {
      const { main, and, not, invertMatch, inField, where } = asked;
      fc.pre(main.length + and.length + not.length > 0);
      const lines = spell(given, each);
      const isWanted = (line) => {
        const { t, k } = JSON.parse(line);
        const fields = (inField?.[0] === 't' ? [t] : [t, k[0]]).map((text) => text.toWellFormed());
        const has = (some) =>
          inField ? fields.some((text) => compile(some, options).test(text)) : reference(some, options)(line);
        const meetsCondition = !where || /[^a]{5}/u.test(t);
        return meetsCondition && (main.length === 0 || has(main)) && and.every((one) => has([one])) && !has(not);
      };
      const [pattern, ands, nots] = [main, and, not].map((some) => (some.length > 0 ? sourcesOf(some) : undefined));
      const values = { ...options, pattern, and: ands, not: nots, invertMatch, inField, where };
      const found = await grep(lines.join(''), values, {
        ...sizes,
        readBytes: Infinity,
        chunkBytes: Math.max(64, sizes.chunkBytes),
      });
      const wanted = lines.filter((line) => isWanted(line) !== invertMatch);
      assert.deepEqual([found.error, found.text, found.selected], [undefined, wanted.join(''), wanted.length]);
    },
  );
  return fc.assert(property, { ...seeded(400), endOnFailure: true });
});

/** Each was written by that release's `zjcat --index --frame-size 1K`, from lines of json-text.mjs, with padding. */
const STORED = ['19d8193', '904f8bf'].map((commit) =>
  readFileSync(join(ROOT, `test/fixtures/index-escapes-${commit}.jsonl.zst`)),
);

test('an index of any release rules out no frame whose text matches', async () => {
  const { text } = await cat(STORED[0], {});
  const lines = text.split(/(?<=\n)/);
  for (const file of [...STORED, indexed(text, { frameSize: 1024 })]) {
    let skipping = 0;
    const phrase = fc.array(piece, { minLength: 2, maxLength: 4 }).map((parts) => [same(parts.join(''))]);
    const fromText = fc
      .tuple(
        fc.constantFrom(...lines.filter((line) => !line.startsWith('{"pad"'))),
        fc.nat(),
        fc.integer({ min: 1, max: 3 }),
      )
      .map(([line, at, count]) => {
        const parts = textOf(line).match(/[^\s\\"[\]{}\ufffd]+|\s/gu);
        const taken = parts.slice(at % parts.length).slice(0, count);
        return [same(taken.join('').replace(/\s/g, '\\s'))];
      });
    const property = fc.asyncProperty(fc.oneof(phrase, fromText, fromText), flags, async (some, options) => {
      const found = await grep(file, { ...options, pattern: sourcesOf(some) }, { seekable: true });
      assert.equal(found.text, lines.filter(reference(some, options)).join(''));
      skipping += Number(found.bytesSkipped > 0);
    });
    await fc.assert(property, { ...seeded(120), endOnFailure: true });
    assert.ok(skipping > 0);
  }
});
