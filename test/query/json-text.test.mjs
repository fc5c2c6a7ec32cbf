// What a pattern sees in a line of JSON, how --and and --not narrow a selection, and how matches and names are printed.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { selectLines } from '../../dist/index.js';
import { jsonLines, seq, zst } from '../support/data.mjs';
import { indexed, listed, noise } from '../support/indexed.mjs';
import { grep } from '../support/pipeline.mjs';
import { needs, Sandbox } from '../support/shell.mjs';

const { raw } = String;
const WORD = { wordRegexp: true };
const ANY_CASE_WORD = { wordRegexp: true, ignoreCase: true };

/** Each has a line, a pattern and its options, whether that matches, and whether it does under --input-format lines. */
const CASES = [
  [raw`{"t":"hi\nSubject: x"}`, 'Subject', WORD, true, false],
  [raw`{"t":"a\nice"}`, 'nice', WORD, false, true],
  [raw`{"t":"a\nice"}`, 'nice', {}, false, true],
  [raw`{"t":"a\\nice"}`, 'nice', WORD, true, true],
  [raw`{"t":"caf\u00e9"}`, 'café', {}, true, false],
  [raw`{"t":"caf\u00e9"}`, 'caf', WORD, false, true],
  [raw`{"t":"caf\u00e9"}`, '00e9', {}, false, true],
  [raw`{"t":"\u0416\u0418\u0417\u041D\u042C"}`, 'жизнь', ANY_CASE_WORD, true, false],
  [raw`{"t":"а\nжизнь"}`, 'жизнь', ANY_CASE_WORD, true, false],
  [raw`{"t":"жизнь\u0044"}`, 'жизнь', ANY_CASE_WORD, false, true],
  [raw`{"t":"\ud83d\ude00"}`, '"😀"', {}, true, false],
  [raw`{"t":"\ud83d"}`, '"\ufffd"', {}, true, false],
  [raw`{"u":"http:\/\/a.b\/c"}`, 'http://a.b/c', { fixedStrings: true }, true, false],
  [raw`{"u":"\u003cb\u003e"}`, '<b>', {}, true, false],
  [raw`{"t":"a\tb"}`, raw`a\tb`, {}, true, false],
  [raw`{"t":"By\nJohn Johnson\n"}`, '[A-Z][a-z]+ [A-Z][a-z]+son', WORD, true, false],
  // A bare quote is always JSON's own.
  [raw`{"a":"\n","mode":62,"b":1}`, ',"mode":62,', {}, true, true],
  [raw`{"t":",\u0022mode\u0022:62,"}`, ',"mode":62,', {}, false, false],
  [raw`{"t":",\"mode\":62,"}`, ',"mode":62,', {}, false, false],
  [raw`{"t":"a\u005cb"}`, 'a..b', {}, true, false],
  // A line break is white space within the line.
  [raw`{"t":"a\r\nb"}`, raw`a\s+b`, {}, true, false],
  [raw`{"t":"a\nb"}`, '"a.b"', {}, true, false],
  [raw`{"t":"a\nb"}`, raw`a\nb`, {}, true, false],
  [raw`{"t":"a\u000bb"}`, raw`a\nb`, {}, false, false],
  [raw`{"t":"a\nb"}`, raw`a[^\n]*b`, {}, false, true],
  [raw`{"t":"a\nb\nc"}`, '^b|b$', {}, false, false],
  [raw`{"t":"a\nb\nc"}`, 'b', { lineRegexp: true }, false, false],
  [raw`{"t":"a\nb\nc"}`, '(?m)^b$', {}, true, false],
  [raw`{"t":"\u00e9\n"}`, raw`\{"t":"é\s"\}`, { lineRegexp: true }, true, false],
  // A pattern with a backslash spells the escapes itself, and the others beside it do not.
  [raw`{"t":"a\nb"}`, raw`a\\nb`, {}, true, true],
  [raw`{"t":"a\nb"}`, raw`a\nb`, { fixedStrings: true }, true, true],
  [raw`{"t":"a\nb"}`, raw`:"[^"\\]*"`, {}, false, false],
  [raw`{"t":"a\nice"}`, raw`nice\\{0}`, {}, true, true],
  [raw`{"t":"caf\u00e9"}`, 'x\\\\y\ncafé', {}, true, false],
  // These are records too.
  [raw`"a\nword"`, 'word', WORD, true, false],
  [raw`{"t":"a\nword"},`, 'word', WORD, true, false],
  [raw`{"t":"a\nword","n":NaN}`, 'word', WORD, true, false],
  [raw`10:00 C:\new F {"t":"a\nword"}`, raw`new.*\bword`, WORD, true, false],
  // These are not.
  [raw`C:\new\table`, 'new', WORD, true, true],
  [raw`{"path":"C:\new\dir"}`, 'new', WORD, true, true],
  [raw`{"t":"a\nword`, 'word', WORD, false, false],
  [raw`msg="caf\u00e9"`, 'café', {}, false, false],
];

test('a pattern sees the text of a JSON record, with every prefilter, and its bytes under --input-format lines', async () => {
  for (const [line, pattern, options, inText, inBytes] of CASES) {
    const count = async (more, prefilter) =>
      (await grep(`${line}\n`, { pattern: [pattern], ...options, ...more }, { prefilter })).selected;
    for (const prefilter of [undefined, ...Array(12).keys()])
      assert.equal(await count({}, prefilter), Number(inText), `${pattern} in ${line}, by ${prefilter}`);
    assert.equal(await count({ invertMatch: true }), Number(!inText), `-v ${pattern} in ${line}`);
    assert.equal(await count({ inputFormat: 'lines' }), Number(inBytes), `${pattern} in the bytes of ${line}`);
  }
});

test('a line that is longer than a piece of a scan is decoded too', async () => {
  const lines = ['\\nword', '\\nw\\u006frd', 'word', 'sword\\n'].map(
    (text) => `{"t":"${'x '.repeat(400_000)}${text}"}\n`,
  );
  for (const prefilter of [0, 1, 2]) {
    const found = await grep(lines.join(''), { pattern: ['word'], ...WORD }, { chunkBytes: 2 ** 22, prefilter });
    assert.ok(found.text === lines.slice(0, 3).join(''));
  }
});

test('the guard finds an escape at any distance from the backslash before it', async () => {
  // The scan skips to a backslash, reads on for 1 KiB in rounds of 64 bytes, and then skips again.
  const lines = Array.from({ length: 1200 }, (_, width) => raw`{"a":"\"${'x'.repeat(width)} w\u006frd"}`);
  const input = lines.map((line) => `${line}\n${'x'.repeat(1100)}\n`).join('');
  for (const pattern of ['word', 'word|a/b', 'word|a/b|a\tb'])
    for (const prefilter of [0, 1])
      for (const chunkBytes of [4096, 2 ** 22])
        assert.equal((await grep(input, { pattern: [pattern] }, { prefilter, chunkBytes })).selected, lines.length);
});

test('a list that is too large for an automaton sees the text too', async () => {
  const pattern = ['café', 'word', 'x'.repeat(1001)];
  const wanted = '["a\\nword"]\n["caf\\u00e9"]\n';
  const others = '["\\u00e9word"]\n["café\\u0073"]\n';
  for (const prefilter of [undefined, 0, 1])
    assert.equal((await grep(others + wanted, { pattern, ...WORD }, { prefilter })).text, wanted);
});

test('the counts on a dump in ASCII are those that jq finds in its decoded strings', needs('jq'), () => {
  const texts = ['From: a\nSubject: café', 'Subjects', 'Жизнь\tи смерть', 'a\nice day', 'nice', 'x/y'];
  const records = Array.from({ length: 30_000 }, (_, id) => ({ id, t: `${texts[id % 6]} ${texts[id % 5]}` }));
  const box = new Sandbox({ plain: jsonLines(...records) });
  box.expect('jq -ac . plain | zjcat --index --frame-size 64K > ascii.zst');
  for (const word of ['Subject', 'café', 'жизнь', 'nice'])
    box.same(`zjgrep -ciw ${word} ascii.zst`, `jq -r '.t | gsub("\\n"; " ")' plain | LC_ALL=C.UTF-8 grep -ciw ${word}`);
});

const POSTS = [
  { id: 1, sub: 'a', body: 'buy\nSPAM now' },
  { id: 2, sub: 'a', body: 'ham and eggs' },
  { id: 3, sub: 'spam', body: 'eggs, spammed' },
  { id: 4, sub: 'a' },
];
const posts = (...ids) => jsonLines(...ids.map((id) => POSTS[id - 1]));
const box = new Sandbox({ posts: posts(1, 2, 3, 4), 'more.zst': zst(posts(2)), blocked: 'spam\r\nh.m\r\n' });

test('--and, --not and --not-file narrow patterns and conditions', () => {
  for (const [words, ids] of [
    ['eggs --and ham', [2]],
    ['--and eggs --and spam', [3]],
    ['eggs --not ham', [3]],
    ['--not ham --not SPAM', [3, 4]],
    ['-iwF --not-file blocked', [2, 4]],
    ['-iw --not-file blocked --not 4', []],
    ['-iwF --not-file blocked --in-field body', [2, 3, 4]],
    ['-iwF --not-file blocked --where sub=a', [2, 4]],
    ['-iwF --not-file blocked --where sub=a -v', [1, 3]],
    ['-x --not a --in-field sub', [3]],
  ])
    box.expect(`zjgrep ${words} posts`, { stdout: posts(...ids), status: ids.length > 0 ? 0 : 1 });
  box.refuses("zjgrep --not '(' posts", /never closed/);
  box.refuses('zjgrep --not-file missing posts', /missing: no such file/);
  box.refuses('zjgrep --not spam --in-field bdy posts', /nearest key is 'body'/);
  box.refuses('zjgrep -o --and eggs posts', /-o needs a pattern/);
  box.expect('zjgrep -o eggs --and ham posts', { stdout: 'eggs\n' });
});

test('an index skips frames for --and, and none for --not', async () => {
  const lines = ['one', 'one\ntwo', 'three'].map((text, seed) => jsonLines({ text, pad: noise(2000, seed + 1) }));
  const file = indexed(lines.join(''), { frameSize: 1 });
  for (const [values, wanted, skips] of [
    [{ and: ['one', 'two'] }, lines[1], true],
    [{ not: ['two'] }, lines[0] + lines[2], false],
    [{ pattern: ['one'], not: ['two'] }, lines[0], true],
  ]) {
    const { text, bytesSkipped } = await grep(file, { ...values, ...WORD }, { seekable: true });
    assert.deepEqual([text, bytesSkipped > 0], [wanted, skips]);
  }
});

test('--and and --not judge a record of several lines as a whole', () => {
  const input = '1 error\n  in a\n2 error\n  in b\n3 fine\n  in a\n';
  box.expect("zjgrep --record-start '^\\d' error --and 'in a'", { input, stdout: '1 error\n  in a\n' });
  box.expect("zjgrep --record-start '^\\d' -c --not 'in a'", { input, stdout: '1\n' });
  box.write('rows.csv', 'id,text\n1,"a\nb"\n2,c\n');
  box.expect('zfan -q -o - --not b rows.csv', { stdout: 'id,text\n2,c\n' });
});

test('--not sees through the escapes of a table, with every prefilter and with -v', async () => {
  const zeek = '#separator \\x09\n#fields\tid\turi\n#types\tcount\tstring\n';
  for (const [head, kept, excluded, inField, word] of [
    ['#Version: 1.0\n#Fields: id cs(User-Agent)\n', '1\tok\n', '2\tBad%20Bot\n', '[1]', 'Bad Bot'],
    ['#Version: 1.0\n#Fields: id cs(User-Agent)\n', '1 ok\n', '2 Bad+Bot\n', '[1]', 'Bad Bot'],
    [zeek, '1\t/ok\n', '2\t/caf\\xc3\\xa9\n', 'uri', 'café'],
    ['id\tjson\n', '1\t{"k":"ok"}\n', '2\t{"k":"caf\\u00e9"}\n', 'k', 'café'],
  ])
    for (const prefilter of [0, 1, 2])
      for (const invertMatch of [false, true]) {
        const values = { not: [word], inField: [inField], invertMatch };
        const { text, selected } = await grep(head + kept + excluded, values, { prefilter, name: 'a.tsv' });
        assert.ok(selected === 1 && text.endsWith(invertMatch ? excluded : kept), excluded);
      }
});

test('a list of 100,000 texts leaves the lines that grep -v leaves', () => {
  const numbers = new Sandbox({ list: seq(300_000, 200_001), all: seq(400_000) });
  numbers.same('zjgrep -wF --not-file list all', 'grep -vwFf list all');
  numbers.same(
    'zjgrep -wF -e 7 -e 200007 -e 300007 --not-file list all',
    "grep -wE '7|[23]00007' all | grep -vwFf list",
  );
});

test('a line that is not UTF-8 is unread only if a pattern beyond ASCII leaves it open', () => {
  const input = Buffer.from('caf\xe9 one\nplain two\n', 'latin1');
  box.expect('zjgrep -c one --and café', { input, stdout: '0\n', status: 2, stderr: /not UTF-8/ });
  box.expect('zjgrep -c one --not café', { input, stdout: '1\n', status: 2, stderr: /not UTF-8/ });
  box.expect('zjgrep two --not café', { input, stdout: 'plain two\n' });
  box.expect('zjgrep --not one --not café', { input, stdout: 'plain two\n' });
});

test('zfan, its config and the library take them, and --resume tells them apart', async () => {
  const run = 'zfan -q posts -o out --report report --resume -iF';
  box.expect(`${run} --not-file blocked; cat out/*`, { stdout: posts(2, 4) });
  for (const other of ['-f blocked', '--not-file blocked --not x', '--not-file blocked --and x'])
    box.refuses(`${run} ${other}`, /settings/);
  box.write('query.toml', "pattern = 'eggs'\nand = ['sub']\nnot = 'ham'\n");
  box.expect('zfan -q --config query.toml --not none posts -o -', { stdout: posts(3), stderr: /using query.toml/ });
  const lines = await listed(
    selectLines(box.path('posts'), { and: '"a"', not: ['SPAM'], notFile: box.path('blocked') }),
  );
  assert.equal(`${lines.join('\n')}\n`, posts(4));
});

test('records that are selected by field have no file name, unless -H is given', () => {
  for (const words of ['--where id=2', '--where-any id=2', "--where-not 'id!=2'", 'ham --in-field body']) {
    box.expect(`zjgrep ${words} posts more.zst`, { stdout: posts(2, 2) });
    box.expect(`zjgrep -H ${words} posts more.zst`, { stdout: `posts:${posts(2)}more.zst:${posts(2)}` });
    box.expect(`zjgrep -c ${words} posts more.zst`, { stdout: 'posts:1\nmore.zst:1\n' });
  }
  box.expect('zjgrep -r --include more.zst --where id=2', { stdout: posts(2) });
  box.expect('zjgrep ham --and eggs posts more.zst', { stdout: `posts:${posts(2)}more.zst:${posts(2)}` });
});

test('colour shows the matches of --in-field, --and and ~, where they are written', async () => {
  const access = (path, agent) =>
    `1.2.3.4 - - [01/Jun/2024:10:00:00 +0000] "GET ${path} HTTP/1.1" 200 5 "-" "${agent}"`;
  for (const [marked, values, head = ''] of [
    [raw`{"a":"café","b":"\"<caf\u00e9>\" <café>"}`, { pattern: ['café'], inField: ['b'] }],
    [raw`{"a":["x<y>",1<2>],"b":"<y>\n<y>"}`, { pattern: ['y|2'], inField: ['b,a'] }],
    [raw`{"a":"<x>y","b":"x<y>","c":"z"}`, { where: ['b~y'], whereAny: ['a~x', 'c=z'], whereNot: ['c~q'] }],
    [raw`{"a":"<one>\n<two>"}`, { pattern: ['one'], and: ['two'], not: ['three'] }],
    [raw`{"a":"<ab>c"}`, { pattern: ['ab'], where: ['a~bc'] }],
    [raw`{"a":"<x\ny> <caf\u00e9>"}`, { pattern: ['café', raw`x\\ny`] }],
    [raw`a=x b="say \"<x>\"\n<x>"`, { where: ['b~x'] }],
    ['x,"a ""<x>"", <x>"', { where: ['b~x'] }, 'a,b\n'],
    ['x,"a <x""y>"', { where: ['b~x"y'] }, 'a,b\n'],
    [raw`msg="x\n<n>ice \u00e9\ud83d\ude00 <n>"`, { where: ['msg~n'] }],
    [access(raw`/a\x22x<22>/\xC3\xA9<22>`, 'a'), { where: ['path~22'] }],
    [access(raw`/\xE9<b\x22>`, 'a'), { where: ['path~b"$'] }],
    [access('/<bot>', raw`a \"bot\"`), { where: ['path~bot'] }],
    [access('/bot', raw`a \"<bot>\"`), { where: ['agent~bot'] }],
  ]) {
    const { text, error } = await grep(`${head}${marked.replace(/[<>]/g, '')}\n`, { ...values, color: 'always' });
    assert.ifError(error);
    assert.equal(text.replaceAll('\x1b[01;31m\x1b[K', '<').replaceAll('\x1b[m\x1b[K', '>'), `${head}${marked}\n`);
  }
});
