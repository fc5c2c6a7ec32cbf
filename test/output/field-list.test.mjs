// --list-fields.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parse } from 'csv-parse/sync';
import { jsonLines, zst } from '../support/data.mjs';
import { grep } from '../support/pipeline.mjs';
import { DATA, needs, Sandbox } from '../support/shell.mjs';

const many = (length, make) => Array.from({ length }, (_, n) => make(n));
const rowsOf = ({ stdout }) => stdout.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));
const list = (input, words = '', stderr = '') =>
  rowsOf(new Sandbox().expect(`zjgrep --list-fields --format jsonl ${words}`, { input, stderr }));

test('a row has the path, its share of the records, its types and an example', () => {
  const input = jsonLines(
    '{"id":1234567890123456789,"tags":[],"user":null,"n":1,"n":"last"}',
    { id: 2, tags: ['a', 'b'], user: { name: 'x'.repeat(50), ok: true } },
    { id: '3', tags: [null, 7] },
    '{"id":NaN}',
  );
  const box = new Sandbox({ a: zst(input) });
  box.expect('zjgrep --list-fields a', {
    stdout: [
      'id\t100%\tnumber,string\t1234567890123456789',
      'tags\t75%\tarray\t["a","b"]',
      'tags[]\t50%\tstring,number,null\ta',
      `user\t50%\tobject,null\t{"name":"${'x'.repeat(31)}...`,
      `user.name\t25%\tstring\t${'x'.repeat(40)}...`,
      'user.ok\t25%\tboolean\ttrue',
      'n\t25%\tstring\tlast\n',
    ].join('\n'),
  });
  assert.deepEqual(list(input)[2], { path: 'tags[]', share: 0.5, types: ['string', 'number', 'null'], example: 'a' });
  assert.deepEqual(parse(box.expect('zjgrep --list-fields --format csv a').stdout).slice(0, 2), [
    ['path', 'share', 'types', 'example'],
    ['id', '1', 'number,string', '1234567890123456789'],
  ]);
});

test('in every format, each path selects its share of the records', async () => {
  const odd = { 'a.b': 1, a: { b: 2, 'c d': [[{ '"': 1 }]] }, '': 1, 'é\u001b': 1, 'time(ms)': 1, 'x in y': 1, 0: 1 };
  const access = '::1 - - [10/Oct/2023:13:55:36 +0000] "GET / HTTP/1.1" 200 5';
  for (const [input, values, count] of [
    [jsonLines(odd, { z: 1 }), {}, 13],
    [jsonLines([1, { a: 2 }], [3]), {}, 3],
    ['id,First Name,a.b\n1,"Ann\nLee",\n2,Bob,x\n', {}, 3],
    ['id;price\n1;1,5\n2;\n', {}, 2],
    ['1 a=1 b.c="x y"\n2 a=2 {"d":{"e":1}}\n', {}, 4],
    ['[Event "x"]\n[White "a"]\n\n1. e4 *\n\n[Event "y"]\n\n*\n', {}, 3],
    [`${access}\n${access} "-" "curl"\n`, { inputFormat: 'access' }, 12],
    ['1 a b\n2 c d\n', { lineFormat: '<n> <_> <word>' }, 2],
  ]) {
    const words = `${values.inputFormat ? '--input-format access' : ''} ${values.lineFormat ? `--line-format '${values.lineFormat}'` : ''}`;
    const rows = list(input, words);
    assert.equal(rows.length, count, JSON.stringify(rows));
    for (const { path, share } of rows)
      assert.equal((await grep(input, { ...values, where: [`${path} exists`] })).selected, 2 * share, path);
  }
});

test('cells that spell numbers are numbers, and empty cells are null', () => {
  assert.deepEqual(
    list('n,code\n,007\n5,1e\n').map(({ types, example }) => [types, example]),
    [
      [['number', 'null'], 5],
      [['string'], '007'],
    ],
  );
});

test('real records have the paths and shares that jq finds', needs(DATA, 'jq', 'zstd'), () => {
  const file = `"${DATA}/simdjson/citm_records.jsonl.zst"`;
  const spell = 'map(if type == "number" then "[]" else "." + . end) | add[1:]';
  const program = `length as $all | map([paths | ${spell}] | unique[]) | group_by(.) | map({(.[0]): (length / $all)}) | add`;
  const box = new Sandbox();
  const wanted = JSON.parse(box.expect(`zstd -dc ${file} | jq -s '${program}'`).stdout);
  const rows = list('', file);
  assert.deepEqual(rows.map(({ path }) => path).sort(), Object.keys(wanted).sort());
  for (const { path, share } of rows) assert.ok(Math.abs(share - wanted[path]) < 0.001, path);
});

test('a map does not flood the list, and a wide record is listed whole', () => {
  const mapOf = (length, from, value) => Object.fromEntries(many(length, (n) => [`k${from + n}`, value]));
  const nested = jsonLines(...many(50, (n) => ({ map: { ...mapOf(100, 100 * n, { x: 1 }), total: 1 }, id: n })));
  const paths = list(nested, '', /^zjgrep: map has at least 5,001 keys, so only the 3 commonest are listed\n$/);
  assert.deepEqual(
    paths.map(({ path }) => path),
    ['map', 'map.total', 'map.k0', 'map.k0.x', 'map.k1', 'map.k1.x', 'id'],
  );
  const top = list(jsonLines(...many(1000, (n) => ({ [`k${n}`]: 1, id: n }))), '', /the top level has at least 1,001/);
  assert.deepEqual([top.length, top[0].path], [20, 'id']);
  assert.ok(list(jsonLines({ a: mapOf(90, 0, mapOf(90, 0, 1)) }), '', /a has at least 90 keys/).length < 300);
  assert.equal(list(jsonLines(mapOf(400, 0, 1))).length, 400);
  assert.equal(list(`{"a":${'['.repeat(50_000)}${']'.repeat(50_000)}}\n`).length, 32);
});

test('only the start of each input is read, and all the inputs make one table', () => {
  const box = new Sandbox({
    a: `${'{"a":1}\n'.repeat(1000)}{"late":1}\n`,
    'b.csv': `a,b\n${'1,x\n'.repeat(2000)}`,
    'c.csv': 'c,d\n',
  });
  box.expect('zjgrep --list-fields a b.csv c.csv', { stdout: 'a\t100%\tnumber\t1\nb\t50%\tstring\tx\n' });
  box.expect('zjgrep --list-fields -m 5000 a', { stdout: 'a\t99.9%\tnumber\t1\nlate\t0.1%\tnumber\t1\n' });
  box.expect('zjgrep --list-fields -e late a', { stdout: 'late\t100%\tnumber\t1\n' });
  box.expect(`zjgrep --list-fields < <(yes '{"a":1}')`, { stdout: 'a\t100%\tnumber\t1\n' });
  box.expect(`zjgrep --list-fields < <(yes 'a plain ${'line'.repeat(50)}')`, {
    status: 2,
    stdout: '',
    stderr: /--line-format/,
  });
  for (const words of ['-c', '-n', '--fields a', '--count-by a'])
    box.refuses(`zjgrep --list-fields ${words} a`, /--list-fields/);
});

test("on a terminal it is aligned, and a record's text stays text", needs('script'), () => {
  const box = new Sandbox({ a: jsonLines({ 名前: '\u001b[2J', score: '=1+1' }) });
  box.expect("script -qec 'zjgrep --list-fields a' /dev/null", {
    stdout: 'path   share  types   example\r\n名前   100%   string  \\x1b[2J\r\nscore  100%   string  =1+1\r\n',
  });
  box.expect('zjgrep --list-fields --format csv a', { stdout: /'=1\+1/, stderr: /put ' before 1 CSV cell/ });
});

test('the warning about an unknown key points to it, unless a key is near', () => {
  const box = new Sandbox({ a: '{"title":1}\n' });
  box.expect('zjgrep --where price=1 a', { status: 1, stderr: /zjgrep --list-fields shows them all/ });
  box.expect('zjgrep --where tit=1 a', { status: 1, stderr: /the nearest key is 'title'\n$/ });
});

test('every column of a wide table is listed, and so is every key of wide records', () => {
  for (const count of [501, 20_000]) {
    const names = many(count, (n) => `c${n}`);
    const paths = (input) => list(input).map(({ path }) => path);
    assert.deepEqual(paths(`${names}\n${`${names.map((_, n) => n)}\n`.repeat(3)}`), names);
    assert.deepEqual(paths(jsonLines(...many(3, () => Object.fromEntries(names.map((name) => [name, 1]))))), names);
  }
});

test('a path that is written into a pipe can be pasted', () => {
  const box = new Sandbox({ a: jsonLines({ 'a\\b': 1, 'c\td': 2, 'e"f': { 'g\\ h': 3 } }) });
  box.expect(
    `zjgrep --list-fields a | cut -f1 | while read -r path; do zjgrep --fields "$path" --format text a; done`,
    {
      stdout: '1\n2\n{"g\\\\\\\\ h":3}\n3\n',
    },
  );
});
