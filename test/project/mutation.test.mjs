// Our own parsers on mutated input: a right answer or an error of ours, never a crash, a hang or wrong bytes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { createReader } from '../../dist/index.js';
import { ZjError } from '../../dist/shared/base/index.js';
import { parseArguments } from '../../dist/shared/cli/argv.js';
import { describe } from '../../dist/shared/index/index.js';
import { inputOf, lookUp } from '../../dist/shared/input/index.js';
import { options as zfanOptions } from '../../dist/zfan/options.js';
import { options as zjgrepOptions } from '../../dist/zgrep/command.js';
import { seeded, seq, skippable, zst } from '../support/data.mjs';
import { cat, grep } from '../support/pipeline.mjs';
import { needsRe2, RE2 } from '../support/re2.mjs';
import { Sandbox } from '../support/shell.mjs';

const box = new Sandbox({ text: seq(3000) });
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });

function mutate(original, changes, start = 0) {
  const copy = Buffer.from(original);
  for (const [at, byte] of changes) copy[start + (at % (copy.length - start))] = byte;
  return copy;
}

async function ownErrorsOnly(action) {
  try {
    const error = (await action())?.error;
    if (error) throw error;
  } catch (error) {
    assert.ok(error instanceof ZjError && error.code !== 'INTERNAL', error.stack);
  }
}

test('frame and member headers', () => {
  const seeds = [
    Buffer.concat([skippable('ab'), zst('aaaaaaaaaaaaaaaa\n'), zst('b\n', { contentSizeFlag: false })]),
    Buffer.concat([gzipSync('a\n'), gzipSync('b\n')]),
  ];
  const property = fc.asyncProperty(
    fc.constantFrom(...seeds),
    edits,
    fc.constantFrom(2, 2 ** 20),
    async (seed, changes, chunkBytes) => {
      box.write('mutant.zst', mutate(seed, changes));
      await ownErrorsOnly(() => cat(mutate(seed, changes), { maxOutput: 2 ** 22 }, { chunkBytes }));
      await ownErrorsOnly(() => describe(inputOf(lookUp(box.path('mutant.zst'))), {}, () => {}));
    },
  );
  return fc.assert(property, seeded(1500));
});

test('a wrong seek table gives the right bytes or an error', () => {
  const file = box.expect('zjcat --frame-size 1500 text').bytes;
  const count = file.readUInt32LE(file.length - 9);
  const table = file.length - 17 - 8 * count;
  const entryAt = (index) => table + 8 + 8 * (index % (count - 1));
  /** Lies that keep the table consistent: an entry swallows the next, or bytes move between two. */
  const lie = fc.tuple(fc.nat(), fc.constantFrom('swallow', 0, 4)).map(([index, kind]) => {
    const copy = Buffer.from(file);
    const at = entryAt(index) + (kind === 4 ? 4 : 0);
    const moved = kind === 'swallow' ? copy.readUInt32LE(at + 8) : 5;
    copy.writeUInt32LE(copy.readUInt32LE(at) + moved, at);
    copy.writeUInt32LE(copy.readUInt32LE(at + 8) - moved, at + 8);
    return kind === 'swallow' ? copy.fill(0, at + 8, at + 16) : copy;
  });
  const property = fc.asyncProperty(
    fc.oneof(
      lie,
      edits.map((changes) => mutate(file, changes, table)),
    ),
    fc.nat(13_000),
    async (mutant, skipBytes) => {
      box.write('mutant.zst', mutant);
      const pieces = await createReader(box.path('mutant.zst'), { skipBytes, bytes: 100 }).toArray();
      assert.equal(pieces.join(''), seq(3000).slice(skipBytes, skipBytes + 100));
    },
  );
  return fc.assert(property, seeded(400));
});

test('patterns: what RE2 takes as it stands means the same to us, or is refused', needsRe2, () => {
  const tokens = [
    ...'ab1()[]{}|*+?^$.-,\\:',
    '(?i)',
    '(?:',
    '(?s)',
    '\\Q',
    '\\E',
    '{2}',
    '{0}',
    '[^',
    '\\x61',
    '\\pL',
    '\\b',
    '\\w',
    '[:alpha:]',
    '\\z',
  ];
  const lines = ['', 'a', 'ab', 'b1', 'A-B', 'aa,bb', '{a}', '[]', 'a|b', '^$', '\\', '(1)', 'a:b*'];
  const property = fc.asyncProperty(fc.array(fc.constantFrom(...tokens), { maxLength: 8 }), async (parts) => {
    const source = parts.join('');
    let found;
    await ownErrorsOnly(async () => {
      found = await grep(`\n${lines.join('\n')}\n`, { pattern: [source] });
      return found;
    });
    let regex;
    try {
      regex = new RE2(source);
    } catch {
      return;
    }
    // The binding rewrites escapes even inside \Q, and RE2 reads {,n} as text and lets a quantifier reach back over a flag.
    if (!found || /\{,|\\Q.*\\|\(\?.\)[*+?{]/.test(source)) return;
    assert.equal(
      found.text,
      ['', ...lines]
        .filter((line) => regex.test(line))
        .map((line) => `${line}\n`)
        .join(''),
    );
  });
  return fc.assert(property, seeded(2000));
});

test('conditions and paths', () => {
  const text = fc
    .array(fc.constantFrom(...'a1.[]"\\=!<>~, -', ' in ', ' exists', '2023-01-01', '1e999999'), { maxLength: 8 })
    .map((parts) => parts.join(''));
  const property = fc.asyncProperty(text, fc.constantFrom('where', 'fields'), (given, key) =>
    ownErrorsOnly(() => grep('{"a":[1,{"a":"1"}]}\n', { [key]: [given] })),
  );
  return fc.assert(property, seeded(1500));
});

test('arguments', () => {
  const word = fc
    .array(
      fc.constantFrom(
        '-',
        '--',
        '=',
        'no-',
        'e',
        'A',
        'i',
        '3',
        '0',
        'zstd',
        'color',
        'memory',
        '__proto__',
        '_',
        '😀',
        '',
      ),
      { maxLength: 4 },
    )
    .map((parts) => parts.join(''));
  const property = fc.asyncProperty(
    fc.constantFrom(zjgrepOptions, zfanOptions),
    fc.array(word, { maxLength: 4 }),
    fc.array(word),
    (table, words, operands) =>
      ownErrorsOnly(() => {
        assert.deepEqual(parseArguments(table, ['-e', words[0] ?? '', '--', ...operands]), {
          values: { pattern: [words[0] ?? ''] },
          operands,
          order: ['pattern'],
        });
        parseArguments(table, words);
      }),
  );
  return fc.assert(property, seeded(2000));
});
