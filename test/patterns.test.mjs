import assert from 'node:assert/strict';
import { test } from 'node:test';
import { seq } from './support/data.mjs';
import { grep } from './support/pipeline.mjs';
import { Sandbox } from './support/shell.mjs';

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
  ['^.{1000}$', 'é-'.repeat(500), 'é-'.repeat(499)],
  ['^\\w{300}$', 'é'.repeat(300), 'é'.repeat(299)],
];
for (const [pattern, yes, no] of MATCHES) {
  test(`the pattern ${pattern}`, async () => {
    const { text, error } = await grep(`${no}\n${yes}\n${no}\n`, { pattern: [pattern] });
    assert.deepEqual([text, error], [`${yes}\n`, undefined]);
  });
}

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
    '\\p{Klingon}': /unknown Unicode class/,
  };
  for (const [pattern, reason] of Object.entries(refusals)) box.refuses(['zjgrep', pattern, 'text'], reason);
});

test('what is syntax to grep or ripgrep, and text here, is warned of', () => {
  box.expect("zjgrep 'a\\|b' text", { stdout: 'a|b\n', stderr: /warning: \\\| matches the character/ });
  for (const pattern of ['z{1, 2}', '[[x-y][z]]', '[z[^b]]', '\\`z', "z\\'"])
    box.expect(['zjgrep', pattern, 'text'], { status: 1, stderr: /^zjgrep: warning: [^\n]+\n$/ });
  for (const pattern of ['{ }', '[[]z[]]', '[][]', '[z[:digit:]]', "z\\'z", '[[(]z'])
    box.expect(['zjgrep', pattern, 'text'], { status: 1 });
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
