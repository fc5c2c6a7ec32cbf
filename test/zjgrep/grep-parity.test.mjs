// zjgrep against GNU grep -E, over generated combinations of their flags.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseArguments } from '../../dist/shared/cli/argv.js';
import { options } from '../../dist/zgrep/command.js';
import { seeded, zst } from '../support/data.mjs';
import { sizes, textOf } from '../support/patterns.mjs';
import { grep } from '../support/pipeline.mjs';
import { Sandbox } from '../support/shell.mjs';

const isGnu = /GNU grep/.test(spawnSync('grep', ['--version'], { encoding: 'utf8' }).stdout ?? '');
const gnu = { skip: !isGnu && !process.env.CI && 'needs GNU grep' };

// No alternative here begins another, so leftmost-first and leftmost-longest agree.
const pattern = fc.constantFrom(
  'ab',
  'a.c',
  '^c',
  'b$',
  'é|1+',
  '[[:digit:]]{2}',
  '\\<ab\\>',
  'nothing',
  '',
  'a{,2}b',
  'AB',
  '^$',
);
const line = textOf(['a', 'b', 'c', 'ab', ' ', 'é', '1', 'x', 'x'], 5);
/** Some lines are JSON with escapes, which grep sees as they are written. */
const content = fc
  .tuple(
    fc.array(
      fc.oneof(
        line,
        line,
        line.map((text) => `["\\u0061${text}\\b"]`),
      ),
      { maxLength: 30, size: 'max' },
    ),
    fc.constantFrom('\n', ''),
  )
  .map(([lines, end]) => lines.join('\n') + end);
const AS_GREP = ['--input-format', 'lines'];
const LINE_FLAGS = [
  '-i',
  '-v',
  '-w',
  '-x',
  '-F',
  '-n',
  '-b',
  '-o',
  '-A1',
  '-A3',
  '-B2',
  '-B9',
  '-C1',
  '-C0',
  '-2',
  '-m1',
  '-m3',
  '--color=always',
];

test('lines, context, offsets and colours are as in grep, across block edges', gnu, () => {
  const box = new Sandbox();
  const property = fc.asyncProperty(
    pattern,
    content,
    fc.shuffledSubarray(LINE_FLAGS, { maxLength: 4 }),
    sizes,
    async (source, text, flags, edges) => {
      // grep gives up at once on a selection that it can see is empty, and its -w takes an empty match beside a word.
      fc.pre(
        !(source === '' && (flags.includes('-v') || flags.includes('-w'))) &&
          !(flags.includes('-w') && flags.includes('-x')),
      );
      const argv = [...flags, '-e', source];
      const found = await grep(text, parseArguments(options, [...AS_GREP, ...argv]).values, edges);
      assert.equal(found.text, box.run(['grep', ...(flags.includes('-F') ? [] : ['-E']), ...argv], text).stdout);
    },
  );
  return fc.assert(property, seeded(500));
});

test('names, counts, lists and the status are as in grep', gnu, () => {
  const flags = fc.shuffledSubarray(
    ['-c', '-l', '-L', '-q', '-s', '-H', '-h', '-Z', '--label=in', '-m0', '-v', '-n', '-A1', '-m1', '--color=always'],
    { maxLength: 4 },
  );
  const files = fc.shuffledSubarray(['a', 'b', 'c', '-', 'missing']);
  const property = fc.property(
    pattern.filter(Boolean),
    fc.array(content, { minLength: 4, maxLength: 4 }),
    flags,
    files,
    (source, [a, b, c, stdin], given, names) => {
      const argv = [...given, source, ...names];
      const wanted = new Sandbox({ a, b, c }).run(['grep', '-E', ...argv], stdin);
      const found = new Sandbox({ a: zst(a), b, c: zst(c) }).run(['zjgrep', ...AS_GREP, ...argv], zst(stdin));
      assert.deepEqual(
        [found.stdout, found.status, found.stderr !== ''],
        [wanted.stdout, wanted.status, wanted.stderr !== ''],
      );
    },
  );
  fc.assert(property, seeded(90));
});

test('-R and --exclude-dir find the files that grep finds', gnu, () => {
  const names = ['top', 'a/one', 'a/old/two', 'a/old2/three', 'b/old/deep/four', 'b/.git/five', 'far/six'];
  const box = new Sandbox(Object.fromEntries(names.map((name) => [`tree/${name}`, 'x\n'])));
  box.expect('ln -s ../far tree/a/link; ln -s ../top tree/b/alias');
  for (const words of [
    '-R x tree',
    '-R x',
    '-R -r x tree/a',
    '-R --include alias x tree',
    '-R --exclude-dir link x tree',
    '-r --exclude-dir old x tree',
    '-r --exclude-dir old/ x tree',
    "-r --exclude-dir 'old*' --exclude-dir=.git x",
    "-r --exclude-dir '.*' x tree",
    '-r --exclude-dir a/old x tree/a/old tree/b',
    '-r --exclude-dir a/old x tree',
    '-r --exclude-dir a x tree/a tree/top',
    '-r --exclude-dir a x tree/a/',
    '-r --exclude-dir top x tree',
  ])
    box.same(`zjgrep ${words} | sort`, `grep ${words} | sort`);
  box.expect('ln -s .. tree/a/loop; zjgrep -Rl x tree/a | grep -c loop/a/', { status: 1, stdout: '0\n' });
  box.expect('ln -s nowhere tree/far/broken; zjgrep -R x tree/far', {
    status: 2,
    stdout: 'tree/far/six:x\n',
    stderr: /broken/,
  });
});

test('-P matches as grep -P does, or refuses the pattern', gnu, () => {
  const box = new Sandbox({ a: '<b>bold</b>\nb 12\nab+\naab\n\\<\n\\v\nb}}\n' });
  for (const source of [
    '\\d{2}$',
    '\\<\\/b\\>',
    '[\\<]b',
    '\\\\<',
    '\\Q\\<\\E',
    'a+?b',
    'b\\++',
    '[*+]+',
    '\\\\v',
    '}+',
  ])
    box.same(['zjgrep', '-oP', source, 'a'], ['grep', '-oP', source, 'a']);
  box.same(['zjgrep', '-P', '^\\p{L}+$', 'a'], ['grep', '-P', '^\\p{L}+$', 'a']);
  for (const source of ['a*+a', 'a{1,2}+b', '\\v', '[a\\v]', '(?<=a)b', 'a\\Kb', '(a)\\1'])
    box.refuses(['zjgrep', '-P', source, 'a'], /RE2 has no|linear time/);
});
