import assert from 'node:assert/strict';
import { test } from 'node:test';
import { hex, rangesOf, toRegExp } from '../../dist/shared/pattern/char-ranges.js';
import { ByteWriter, Scope } from '../../dist/shared/simd/index.js';
import { seq } from '../support/data.mjs';
import { grep } from '../support/pipeline.mjs';
import { needs, Sandbox } from '../support/shell.mjs';

const MATCHES = [
  ['^\\w+$', 'naïve_日本', 'a b'],
  ['^\\d$', '٣', 'x'],
  ['a\\sb', 'a\u00a0b', 'a_b'],
  ['\\bcaf\\b', 'caf x', 'café'],
  ['x|\\bé', 'à é', 'àé'],
  ['\\<cat\\>', 'a cat.', 'concat'],
  ['^a{,2}b', 'aab', 'aaab'],
  ['^[[:alpha:]]+$', 'été', 'a1'],
  ['^[[:^upper:][:digit:]]$', 'é', 'É'],
  ['\\Qa/b.\\E', 'a/b.', 'a/bc'],
  ['a\\/b', 'a/b', 'ab'],
  ['{"a":[]1]}', '{"a":]}', '{"a":2}'],
  ['(?i)straße(?-i)X', 'STRAẞEX', 'straßex'],
  ['(?P<n>a)(?<n>b)', 'ab', 'ba'],
  ['\\p{Greek}\\x{e9}\\u00e9\\x41\\101', 'σééAA', 'sééAA'],
  ['^\\p{C}$', '\u0bc9', 'é'],
  ['^[\\P{C}]$', 'é', '\u{50000}'],
  ['^[^\\P{^Cn}]$', 'é', '\u{10ffff}'],
  ['^\\p{Emoji_Presentation}\\pL\\p{sc=Han}\\p{Co}$', '😀é𠀀\u{f1234}', 'xé𠀀\u{f1234}'],
  ['^[\\w\\W]$', '\u1c89', 'ab'],
  ['^a\\p{Cs}?$', 'a', 'ab'],
  ['(?i)^\\P{Lu}$', '1', 'é'],
  ['^.{1000}$', 'é-'.repeat(500), 'é-'.repeat(499)],
  ['^\\w{900}$', 'é'.repeat(900), 'é'.repeat(901)],
  ['^\\w{300}$', 'é'.repeat(300), 'é'.repeat(299)],
];
for (const [pattern, yes, no] of MATCHES) {
  test(`the pattern ${pattern}`, async () => {
    const { text, error } = await grep(`${no}\n${yes}\n${no}\n`, { pattern: [pattern] });
    assert.deepEqual([text, error], [`${yes}\n`, undefined]);
  });
}

test('classes and case follow one version of Unicode, whatever the age of a character', async () => {
  const chars = [
    0x1c89, 0x1c8a, 0x10d40, 0x10d50, 0x10d70, 0x1fae9, 0x2ebf0, 0x323b0, 0xbc9, 0xe0001, 0xe1001, 0x7fffe,
  ];
  const lines = [...chars, 0xe9, 0x31].map((code) => `${String.fromCodePoint(code)}\n`);
  const word = '\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}';
  const meanings = [
    ...['\\w', '[^\\W]', '\\b.\\b', '[[:word:]]'].map((ours) => [ours, `[${word}]`]),
    ...['\\W', '[\\W]', '[^\\w]', '[[:^word:]]'].map((ours) => [ours, `[^${word}]`]),
    ...['[\\w\\W]', '[\\d\\D]', '[\\pL\\PL]', '[[:print:][:^print:]]'].map((ours) => [ours, '.']),
    ...['\\p{C}', '\\p{Cn}', '\\P{Cn}', '\\p{So}', '\\p{Script=Han}', '\\p{LC}'].map((ours) => [ours, ours]),
    ['\\d', '\\p{Nd}'],
    ...['\u1c89', '\u1c89+', '[\u{10d50}-\u{10d55}]', '[^\u1c8a]', '\\p{Ll}'].map((ours) => [ours, ours, true]),
  ];
  for (const [ours, js, ignoreCase] of meanings) {
    const wanted = lines.filter((line) => new RegExp(`^${js}\n`, ignoreCase ? 'iu' : 'u').test(line));
    assert.equal((await grep(lines.join(''), { pattern: [ours], ignoreCase })).text, wanted.join(''), ours);
  }
});

test('the ranges of a class hold just the characters that JavaScript finds in it', () => {
  for (const name of ['Cn', 'Co', 'L', 'Default_Ignorable_Code_Point', 'Noncharacter_Code_Point']) {
    const ranges = rangesOf({ inside: `\\p{${name}}`, negated: false }, false);
    const ours = toRegExp(`[${ranges.map((range) => range.map(hex).join('-')).join('')}]`, 'u');
    const theirs = new RegExp(`\\p{${name}}`, 'u');
    for (let code = 0; code <= 0x10ffff; code = code === 0xd7ff ? 0xe000 : code + 1) {
      const char = String.fromCodePoint(code);
      if (ours.test(char) !== theirs.test(char)) assert.fail(`${name} at ${code.toString(16)}`);
    }
  }
});

const box = new Sandbox({
  text: 'a|b\nb\nÉté\na.c\nabc\n',
  'a.csv': 'id,name\n1,x\n2,y\n',
  'b.csv': 'id,name\r\n3,x\r\n',
  'c.csv': 'key\nx\n',
});

test('what RE2 cannot run, or would misread, is refused with the reason', () => {
  const refusals = {
    'a(?=b)': /look-around.*linear time.*--where/,
    '(?<!a)b': /look-around/,
    '(a)\\1': /back-references.*--where/,
    '[a-z&&[^b]]': /&& in a class/,
    '[\\w--\\d]': /-- in a class/,
    '[:alpha:]': /write \[\[:alpha:\]\]/,
    'a(b': /character 2.*never closed/,
    '*.log': /nothing comes before/,
    'a{1001}': /at most 1000/,
    '(a{100}){100}': /too large/,
    '((a{10}|b){11})+{10}': /too large/,
    '\\p{Klingon}': /unknown Unicode class/,
  };
  for (const [pattern, reason] of Object.entries(refusals)) box.refuses(['zjgrep', '-e', pattern, 'text'], reason);
});

test('what is syntax to grep or ripgrep, and text here, is warned of', () => {
  box.expect("zjgrep 'a\\|b' text", { stdout: 'a|b\n', stderr: /warning: \\\| matches the character/ });
  for (const pattern of ['\\`z', "z\\'"])
    box.expect(['zjgrep', pattern, 'text'], { status: 1, stderr: /^zjgrep: warning: [^\n]+\n$/ });
  for (const pattern of ['{ }', '[[]z[]]', '[][]', '[z[:digit:]]', "z\\'z", '[[(]z'])
    box.expect(['zjgrep', pattern, 'text'], { status: 1 });
});

test('a count with a space and a class in a class are refused, with both ways on', () => {
  const input = 'aa\nb\na{1, 2}\n[]\n';
  for (const [pattern, mended, found] of [
    ['a{1, 2}', 'a{1,2}', 'aa\na{1, 2}\n'],
    ['[a[b]]', '[ab]', 'aa\nb\na{1, 2}\n'],
    ['[[x-y][b[:digit:]]]', '[x-yb[:digit:]]', 'b\na{1, 2}\n'],
  ]) {
    const { stderr } = box.refuses(['zjgrep', pattern], /; write /, { input });
    assert.ok(mended.endsWith(/; write (\S+), or/.exec(stderr)[1]), stderr);
    box.expect(['zjgrep', mended], { input, stdout: found });
  }
  box.refuses(['zjgrep', '[z[^b]]'], /write one class/, { input });
  box.expect(['zjgrep', 'a\\{1, 2}'], { input, stdout: 'a{1, 2}\n' });
  box.expect(['zjgrep', '^[a\\[b]]'], { input, stdout: '[]\n' });
});

test("grep's basic syntax is warned of, unless the pattern shows that the characters are meant", () => {
  const input = 'x 123 id\nhttp://a\n';
  const basic = String.raw`[0-9]\{3\} 2\{1,\} [0-9]\+ \w\+\s.\+ \(id\) [ix]\?d https\?:// ix\?d`;
  for (const pattern of [...basic.split(' '), '3 \\+id', '\\(x 1\\)*23']) {
    const { stderr } = box.expect(['zjgrep', pattern], { input, status: 1, stderr: /as in grep -E; write/ });
    const signs = [...stderr.matchAll(/; write (\S+)(?: and (\S+))? for/g)].flatMap((match) => match.slice(1));
    const advised = pattern.replace(/\\(.)/g, (pair, sign) => (signs.includes(sign) ? sign : pair));
    box.expect(['zjgrep', advised], { input, stdout: box.expect(['grep', pattern], { input }).stdout });
  }
  const meant = String.raw`C\+\+ \+44 \d\+\d\d [0-9]\+0000 \.php\?id= /find\?q find\?q=a what\? main\(.*\) \(\d+\) \(\) \(x|y\) \{0\} \$\{1\} [(]id\)`;
  for (const pattern of [...meant.split(' '), '\\(estimated size .*\\)'])
    box.expect(['zjgrep', pattern], { input, status: 1 });
});

test('-o takes the first alternative that matches, also beside a long list', () => {
  box.expect("zjgrep -o -e 'ab.' -e ab -f <(seq 100 170) <<< abc", { stdout: 'abc\n' });
  box.expect("zjgrep -o -f <(seq 100 170; echo '100.') <<< 100x", { stdout: '100\n' });
});

test('-e repeats, a newline separates patterns, and -E and -a change nothing', () => {
  box.expect("zjgrep -Ea -e ^b -e $'éT\\nabc' -i text", { stdout: 'b\nÉté\nabc\n' });
  box.expect('zjgrep --fixed-strings --line-regexp --regexp a.c text', { stdout: 'a.c\n' });
  box.expect("zjgrep -o 'a|ab' <<< ab", { stdout: 'a\n' });
});

test('-f reads lists as people save them, skips blank lines, and makes every operand a file', () => {
  const list = '\ufeffÉté\r\n\r\nabc\r\n';
  for (const saved of [Buffer.from(list), Buffer.from(list, 'utf16le')]) {
    box.write('list', saved);
    box.expect('zjgrep -f list text text', { stdout: 'text:Été\ntext:abc\n'.repeat(2) });
  }
  box.expect('zjgrep --file /dev/null text', { status: 1, stdout: '', stderr: /list is empty/ });
  box.expect("zjgrep -f <(printf 'abc\\n \\n') text", { stdout: 'abc\n', stderr: /spaces or tabs/ });
  box.expect('zjgrep nothing text', { status: 1, stdout: '' });
});

test('tens of thousands of patterns select what grep selects', () => {
  box.write('ids', seq(930_000, 900_000).replaceAll('7', '70'));
  box.same('seq 800000 3 9999999 | zjgrep -F -f ids', 'seq 800000 3 9999999 | grep -F -f ids');
  box.same("seq 99999 | zjgrep -f <(seq 100 400 | sed 's/.*/^9&.$/')", 'seq 91000 94009');
});

test('--header passes the first line uncounted, and merged output has it once', () => {
  box.expect('zjgrep -h --header x a.csv b.csv', { stdout: 'id,name\n1,x\n3,x\r\n' });
  box.expect('zjgrep --header -c . a.csv', { stdout: '2\n' });
  box.expect('zjgrep --header name a.csv', { status: 1, stdout: 'id,name\n' });
  box.expect('zjgrep -h --header x a.csv c.csv', {
    stdout: 'id,name\n1,x\nx\n',
    stderr: /c.csv: warning: its header differs/,
  });
  box.expect('zfan -q --header -e y a.csv b.csv -o out');
  assert.deepEqual([box.list('out'), box.read('out/a_filtered.csv')], [['a_filtered.csv'], 'id,name\n2,y\n']);
});

test('-q, -l and -m stop reading early', () => {
  box.expect('zjgrep -q y < <(yes)', { stdout: '' });
  box.expect('zjgrep -l y < <(yes)', { stdout: '(standard input)\n' });
  box.expect('zjgrep --max-count 2 y < <(yes)', { stdout: 'y\ny\n' });
  box.expect('zfan -q -m 2 - < <(yes)', { stdout: 'y\ny\n' });
});

test('-o with --in-field prints the decoded matches, one on each line', () => {
  box.write(
    'posts',
    '{"a":"\\u0416\\u0438\\u0437\\u043d\\u044c","b":["жизнь\\nи\\\\",null]}\n{"c":"жизнь"}\n{"a":"\\u001b[2J"}\n',
  );
  box.expect("zjgrep -oinb жизнь --in-field 'a,b[]' posts", { stdout: '1:0:Жизнь\n1:0:жизнь\n' });
  box.expect("zjgrep -o '(?s)ь.+' --in-field 'b[]' posts", { stdout: 'ь\\nи\\\\\n' });
  box.refuses('zjgrep -o --where a=b posts', /-o needs a pattern/);
});

test('on a terminal, a decoded match cannot steer it', needs('script'), () => {
  box.write('escape', '{"a":"\\u001b[2J"}\n');
  box.expect(`script -qec 'zjgrep --color=never -o .+ --in-field a escape' /dev/null`, { stdout: '\\x1b[2J\r\n' });
});

test('offsets of ten digits and more are written whole', () => {
  const out = new ByteWriter(new Scope());
  const numbers = [0, 9, 10, 999_999_999, 1e9, 1e9 + 7, 2 ** 32, 123_000_000_045, Number.MAX_SAFE_INTEGER];
  for (const number of numbers) out.digits(number);
  assert.equal(out.take().toString(), numbers.join(''));
});

test('an empty list matches no field, so -v selects every record', () => {
  box.expect(`zjgrep -v -f /dev/null --in-field a <<< '{"a":"x"}'`, { stdout: '{"a":"x"}\n', stderr: /list is empty/ });
});
