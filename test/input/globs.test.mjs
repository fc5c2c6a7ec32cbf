// Globs find what bash finds.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { expandBraces } from '../../dist/shared/input/find/braces.js';
import { UNIX, WINDOWS } from '../../dist/shared/input/find/platform.js';
import { expandOperands } from '../../dist/shared/input/index.js';
import { findInputs } from '../../dist/zfan/inputs.js';
import { RUNS, seeded } from '../support/data.mjs';
import { Sandbox } from '../support/shell.mjs';

const sequence = (pieces, maxLength) => fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength });

/** The words that bash makes of each text. */
function bashWords(box, texts) {
  const script = texts.map((text) => `printf '%s\\0' ${text}; printf '\\1'`).join('\n');
  const { stdout } = box.expect('bash -O extglob -O globstar -O nullglob', { input: script });
  return stdout.split('\x01').map((words) => words.split('\0').filter(Boolean));
}

test('generated globs find the files that bash finds', () => {
  const names = [
    'a',
    'b',
    'ab',
    'A',
    '1',
    '12',
    'a.b',
    '.a',
    'é',
    '😀',
    'a b',
    '(a)',
    'a+',
    '!a',
    'a|b',
    '$',
    '[a]',
    '^',
    '"a"',
    '-a',
    '\na',
  ];
  const folders = ['', 'd/', 'd1/', 'd2/', '.d/', 'd (1)/', 'd1/e/', 'd1/e/d/', 'd1/.e/'];
  const box = new Sandbox(Object.fromEntries(folders.flatMap((folder) => names.map((name) => [folder + name, '']))));
  const wild = [
    '*',
    '*',
    '*',
    '?',
    '?',
    '[ab]',
    '[!a]',
    '[^1]',
    '[a-d]',
    '[0-9]',
    '[[:digit:]]',
    '[]a]',
    "['(|$']",
    '[é😀]',
    '{a,b}',
    '{,?}',
    '{1..12}',
    '@(a|1)',
    '+(a|b)',
    '?(a|b)',
    '*(1|2)',
  ];
  // Text that bash needs quoted, and that we take as it is.
  const quoted = [' ', '(a)', '|', '$', '"', '^'].map((text) => `'${text}'`);
  const name = sequence([...wild, ...quoted, 'a', 'b', '1', '.', 'é', '😀', '-', 'a+', '!a'], 3).map((pieces) =>
    pieces.join(''),
  );
  const folder = fc.constantFrom(
    'd/',
    'd?/',
    '*/',
    '**/',
    '?/',
    'd[12]/',
    '{d,d?}/',
    '{d1/e,d2}/',
    'e/',
    '.*/',
    "d' ('?')'/",
  );
  const globs = fc
    .sample(fc.tuple(fc.array(folder, { maxLength: 2 }), name), seeded(1500))
    .map((parts) => parts.flat().join(''))
    .filter((glob) => !/[*?+]'\(|\.\.(?!1)|(^|\/)(\.|\{,\?\})+$/.test(glob))
    .concat('!(a)', '!(a|b)', '!(a).b', 'd/!(*.b)', '**', 'd1/**', '*/../a?');
  const files = new Set(box.list());
  process.chdir(box.directory);
  let matched = 0;
  const wrong = [];
  bashWords(box, globs).forEach((words, index) => {
    const glob = globs[index]?.replaceAll("'", '');
    if (glob === undefined || files.has(glob) || glob === '-') return;
    const wanted = [...new Set(words.map((word) => word.replace(/^[^/]*\/\.\.\//, '')))]
      .filter((word) => files.has(word))
      .sort();
    const found = findInputs({ input: [glob] }, UNIX).files.map(({ path }) => path);
    if (found.join() !== wanted.join()) wrong.push({ glob, found, wanted });
    if (wanted.length > 0) matched++;
  });
  assert.deepEqual(wrong.slice(0, 3), [], wrong.map(({ glob }) => glob).join('   '));
  assert.ok(matched > 300 * RUNS, `only ${matched} globs matched`);
});

test('generated groups, nested and repeated, match the names that bash matches', () => {
  const names = ['R1', 'R2', 'R10', 'R', '1', '10', '1.1', 'R.1', 'R.1.10', 'RR1', 'R1R1', 'R.', '2R', '.R', '.1'];
  const box = new Sandbox(Object.fromEntries(names.map((name) => [name, ''])));
  const { glob } = fc.letrec((tie) => ({
    glob: fc.array(tie('piece'), { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join('')),
    piece: fc.oneof({ maxDepth: 3 }, fc.constantFrom('R', '1', '10', '.', '?', '[0-9]', '[!1]'), tie('group')),
    group: fc
      .tuple(fc.constantFrom(...'@?*+!'), fc.array(tie('glob'), { minLength: 1, maxLength: 2 }))
      .map(([sign, branches]) => `${sign}(${branches.join('|')})`),
  }));
  // bash itself goes wrong with a star before a group, and its rule for a leading dot in groups differs by version.
  const globs = [...fc.sample(glob, seeded(1200)), '!(R1)', 'R*(.+([0-9]))', '*R*1*R*1*'].filter((each) =>
    /[(*]/.test(each),
  );
  const visible = (found) => found.filter((name) => name[0] !== '.').sort();
  process.chdir(box.directory);
  const wanted = bashWords(box, globs).map(visible);
  assert.ok(wanted.filter((found) => found.length > 0).length > 300 * RUNS);
  for (const [index, each] of globs.entries()) {
    const found = (values) => visible(findInputs(values, UNIX).files.map(({ relative }) => relative));
    assert.deepEqual(found({ input: [each] }), wanted[index], each);
    assert.deepEqual(found({ input: ['.'], include: [each] }), wanted[index], each);
    const others = visible(names).filter((name) => !wanted[index].includes(name));
    assert.deepEqual(found({ input: ['.'], include: ['*'], exclude: [each] }), others, each);
  }
});

test('a glob of many stars or repeats is answered on a long name', () => {
  const box = new Sandbox({ [`in/${'a'.repeat(100)}`]: 'x\n', [`in/${'a'.repeat(99)}b`]: 'y\n' });
  for (const glob of ['*a*a*a*a*a*a*a*a*b', '+(+(a|aa)|a)b', '*(!(b)|a)b'])
    box.expect(`zfan -q in --include '${glob}' -o -; zjgrep -rh --include '${glob}' . in`, { stdout: 'y\ny\n' });
});

test('braces expand as in bash', () => {
  const pieces = [
    'a',
    '{a,b}',
    '{,x}',
    '{a,{b,c}d}',
    '{1..3}',
    '{08..11}',
    '{3..-2}',
    '{-02..2..2}',
    '{1..10..4}',
    '{e..a..2}',
    '{x}',
    '{1..b}',
    '{{1,2}}',
  ];
  const texts = [
    ...fc.sample(sequence(pieces, 3), seeded(200)).map((each) => each.join('')),
    '{0001..2000}',
    'a{b',
    '{a{1,2}',
  ];
  const wanted = bashWords(new Sandbox(), texts);
  for (const [index, text] of texts.entries())
    assert.deepEqual(expandBraces(text).filter(Boolean), wanted[index], text);
  assert.throws(() => expandBraces('{1..9999}{1..9999}'), /over 1,000,000 names/);
});

test('on Windows, operands are expanded, with either separator and in any case', () => {
  process.chdir(new Sandbox({ 'up/A.ZST': '', 'up/b.zst': '', 'up/c.txt': '', '[x].zst': '', 'x.zst': '' }).directory);
  const operands = ['up\\*.zst', '-', '[x].zst', 'none\\*.zst', 'U?/c.*'];
  assert.deepEqual(expandOperands(operands, WINDOWS), [
    'up/A.ZST',
    'up/b.zst',
    '-',
    '[x].zst',
    'none\\*.zst',
    'up/c.txt',
  ]);
  assert.deepEqual(expandOperands(operands, UNIX), operands);
  const found = (values, platform) => findInputs(values, platform).files.map(({ path }) => path);
  for (const values of [{ input: ['up\\*.zst'] }, { input: ['up'], include: ['*.zst'] }]) {
    assert.deepEqual(found(values, WINDOWS), ['up/A.ZST', 'up/b.zst']);
    assert.deepEqual(found(values, UNIX), ['up/b.zst']);
  }
});

test('**.zst goes into folders, and (a|b) is a choice', () => {
  const box = new Sandbox({ 'd/a1.zst': '', 'd/b1.zst': '', 'd/c1.zst': '', 'd/e/f/g.zst': '', 'd/e/h.gz': '' });
  const found = (glob) => findInputs({ input: [box.path(glob)] }).files.map(({ relative }) => relative);
  assert.deepEqual(found('d/**.zst'), ['a1.zst', 'b1.zst', 'c1.zst', 'e/f/g.zst']);
  assert.deepEqual(found('d/(a|b)?.zst'), ['a1.zst', 'b1.zst']);
});

test('an --include or --exclude with a slash is refused, since it could match no name', () => {
  assert.throws(() => findInputs({ input: ['.'], include: ['*.zst', '2023/*.gz'] }), /--include 2023.*no slash/);
  assert.throws(() => findInputs({ input: ['.'], exclude: ['old/*'] }), /--exclude old.*no slash/);
});
