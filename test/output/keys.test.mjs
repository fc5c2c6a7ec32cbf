// Keys with names, the keys minute(), week() and hash(), and the order of a count by time.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DuckDBInstance } from '@duckdb/node-api';
import { jsonLines } from '../support/data.mjs';
import { needs, Sandbox } from '../support/shell.mjs';

const POSTS = jsonLines(
  { id: 1, meta: { language: 'en' }, tags: ['a', 'b'], t: '2023-03-01' },
  { id: 2, meta: { language: 'fr' }, tags: [], t: '2023-01-01' },
  { id: 3, meta: { language: 'fr' }, t: '2023-01-09' },
);

async function duckdb(sql) {
  const connection = await (await DuckDBInstance.create(':memory:')).connect();
  return (await connection.runAndReadAll(sql)).getRowsJson().map((row) => `${row.join('\t')}\n`);
}

test('as names a column of --fields and of --count-by', needs('jq'), () => {
  const box = new Sandbox({ a: POSTS });
  box.same(
    `zjgrep --fields 'id,meta.language as lang , tags[0] AS "first, \\"tag\\"",["t"] as 日付' a`,
    `jq -c '{id, lang: .meta.language, "first, \\"tag\\"": .tags[0], "日付": .t}' a`,
  );
  box.expect(`zjgrep --fields 'month(t) as month,id as "=1+1"' -m1 --format csv a`, {
    stdout: "month,'=1+1\r\n2023-03,1\r\n",
  });
  for (const command of ['zjgrep', 'zfan -q'])
    box.expect(`${command} --count-by 'meta.language as lang' a`, {
      stdout: jsonLines({ lang: 'fr', count: 2 }, { lang: 'en', count: 1 }),
    });
});

test('a name serves --split-by and --cluster-by, and never hides another column', () => {
  const box = new Sandbox({ 'a.jsonl': POSTS });
  box.expect("zfan -q a.jsonl --split-by 'meta.language as lang' --fields 'id,meta.language as lang' -o out/");
  assert.deepEqual(box.list('out'), ['lang=en/a_filtered.jsonl', 'lang=fr/a_filtered.jsonl']);
  box.expect("zjgrep --fields 'meta.language as lang' --cluster-by lang a.jsonl | zjgrep -c --where lang=fr", {
    stdout: '2\n',
  });
  box.refuses("zjgrep --fields 'id as n' --cluster-by id a.jsonl", /those have no id/);
  for (const keys of ["--fields 'id as t,t'", "--fields 'id as x' --fields 't as x'", "--count-by 'id as count'"])
    box.refuses(`zjgrep ${keys} a.jsonl`, /would have two columns named/);
  box.refuses(`zjgrep --fields "id as 'n'" a.jsonl`, /write double quotes/);
  box.refuses(`zjgrep --fields 'id as ""' a.jsonl`, /the name is empty/);
  box.refuses("zfan a.jsonl --split-by t --fields 'id as T' -o b/", /have a field T, which DuckDB would replace/);
  box.refuses("zfan -q a.jsonl --split-by 't as id' -o c/", /have a field id, which DuckDB would replace/);
});

test('a field whose own name has "as" in it is never taken for another', () => {
  const box = new Sandbox({
    table: 'Same,Same as billing,Rate as of May\n1,yes,5\n',
    'alone.csv': 'n,Same as billing\n1,yes\n',
    json: jsonLines({ Same: 1, 'Same as billing': 'yes' }),
  });
  for (const input of ['table', 'alone.csv', 'json', '< alone.csv']) {
    const { stderr } = box.refuses(`zjgrep --fields 'Same as billing' ${input}`, /has a field Same as billing/);
    const [, forField] = /write (.*) for that field/.exec(stderr);
    box.expect(`zjgrep --fields '${forField}' ${input}`, { stdout: '{"Same as billing":"yes"}\n' });
  }
  box.expect(`zjgrep --fields 'Same as "billing"' json`, { stdout: '{"billing":1}\n' });
  box.expect("zjgrep --fields 'Rate as of May' table", { stdout: '{"Rate as of May":"5"}\n' });
  box.expect("zjgrep -c --where 'Same as billing=yes' table", { stdout: '1\n' });
});

test("week() and minute() equal DuckDB's, at the turn of every year of a cycle and in other zones", async () => {
  const turns = Array.from({ length: 400 }, (_, at) => Date.UTC(1980 + at, 0, 1) / 1000);
  const times = turns.flatMap((turn) => Array.from({ length: 20 }, (_, at) => turn + (at - 10) * 43_207));
  const box = new Sandbox({ 'a.jsonl': jsonLines(...times.map((t) => ({ t }))) });
  for (const [zone, seconds] of Object.entries({ UTC: 0, '+05:45': 20_700, '-11:00': -39_600 })) {
    const local = `make_timestamp((t + ${seconds}) * 1000000)`;
    const rows = await duckdb(
      `SELECT strftime(${local}, '%G-W%V'), strftime(${local}, '%Y-%m-%dT%H:%M') FROM '${box.path('a.jsonl')}'`,
    );
    box.expect(`zjgrep --timezone=${zone} --fields 'week(t),minute(t)' --format text a.jsonl`, {
      stdout: rows.join(''),
    });
  }
});

test('a week is a time, from its Monday to its Sunday', () => {
  const days = ['2020-12-27', '2020-12-28', '2021-01-03T23:59:59', '2021-01-04'];
  const box = new Sandbox({ a: jsonLines(...days.map((t) => ({ t }))), b: jsonLines({ t: '2021-01' }) });
  box.expect("zjcat --frame-size 1 --cluster-by 'week(t)' a > a.zst");
  const selections = {
    'week(t)=2020-W53': [1, 2],
    't=2020-W53': [1, 2],
    'week(t)>=2020-W53': [1, 2, 3],
    't<2021-W01': [0, 1, 2],
    'minute(t) exists': [2],
  };
  for (const [condition, lines] of Object.entries(selections))
    for (const input of ['a', 'a.zst'])
      box.expect(`zjgrep --ignore-errors --where '${condition}' --fields t --format text ${input} 2> /dev/null`, {
        stdout: lines.map((line) => `${days[line]}\n`).join(''),
      });
  box.refuses("zjgrep --where 't>2021-W53' a", /needs a number or an ISO date/);
  box.refuses("zjgrep --fields 'week(t)' b", /does not say which week it is/);
});

test('a count by time is in order of time, and then of count', () => {
  const record = (t, k = 'x') => ({ t, k });
  const box = new Sandbox({
    a: jsonLines(
      ...Array(3).fill(record('2023-03-01')),
      record('1969-12-31'),
      record('2023-01-01', 'a'),
      record('2023-01-01', 'c'),
      ...Array(2).fill(record('2023-01-02', 'b')),
      record(null),
    ),
    // Berlin's clocks went back from 03:00 to 02:00.
    fall: jsonLines(record('2023-10-29T01:10:00Z'), record('2023-10-29T01:10:00Z'), record('2023-10-29T00:30:00Z')),
    named: jsonLines({ 'time(ms)': 12 }, { 'time(ms)': 5 }, { 'time(ms)': 12 }),
  });
  const expect = (command, rows) =>
    box.expect(`zjgrep --format text ${command}`, { stdout: `${rows.join('\n').replaceAll(' ', '\t')}\n` });
  const months = [' x 1', '1969-12 x 1', '2023-01 b 2', '2023-01 a 1', '2023-01 c 1', '2023-03 x 3'];
  expect("--count-by 'month(t) as m,k' a", months);
  expect("--count-by 'week(t)' a", [' 1', '1970-W01 1', '2022-W52 2', '2023-W01 2', '2023-W09 3']);
  expect("--count-by 'k,year(t)' a", ['x 2023 3', 'b 2023 2', 'a 2023 1', 'c 2023 1', 'x  1', 'x 1969 1']);
  expect("--count-by 'time(t)' --timezone Europe/Berlin fall", [
    '2023-10-29T02:30:00+02:00 1',
    '2023-10-29T02:10:00+01:00 2',
  ]);
  expect("--count-by 'time(ms)' named", ['12 2', '5 1']);
});

/** From Python's mmh3.hash(text, signed=False). No release may give others. */
const MURMUR = {
  '': 0,
  a: 0x3c2569b2,
  ab: 0x9bbfd75f,
  abc: 0xb3dd93fa,
  test: 0xba6bd213,
  hello: 0x248bfa47,
  62: 0x197e48e7,
  '62.0': 0xdd8876bb,
  true: 0x34edcf72,
  café: 0x241c0f08,
  '日本語😀': 0x1f065f21,
  'a"b\\\n': 0xcc67dade,
  'The quick brown fox jumps over the lazy dog': 0x2e4ff723,
};
const fractionOf = (text) => `0.${String((BigInt(MURMUR[text]) * 10n ** 10n) >> 32n).padStart(10, '0')}`;

test("hash() is MurmurHash3 of a value's text, however that is written", () => {
  const texts = Object.keys(MURMUR);
  const escaped = (text) => text.replace(/[\s\S]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const box = new Sandbox({
    plain: jsonLines(...texts.map((id) => ({ id }))),
    escaped: jsonLines(...texts.map((id) => `{ "id" : "${escaped(id)}" }`)),
    'table.csv': `n,id\n${texts.map((id) => `1,"${id.replaceAll('"', '""')}"\n`).join('')}`,
    bare: jsonLines('{"id":62}', '{"id":62.0}', '{"id":true}', '{"id":null}', '{}'),
    pairs: 'n=1 id=62\n',
    latin1: Buffer.from('{"id":"café"}\n', 'latin1'),
  });
  const expect = (input, fractions, node = 'node') =>
    box.expect(`${node} "$(command -v zjgrep)" --fields 'hash(id)' --format text ${input}`, {
      stdout: `${fractions.join('\n')}\n`,
    });
  for (const input of ['plain', 'escaped', 'table.csv']) expect(input, texts.map(fractionOf));
  expect('escaped', texts.map(fractionOf), 'node --jitless --no-warnings 2> /dev/null');
  expect('bare', [...['62', '62.0', 'true'].map(fractionOf), '', '']);
  expect('pairs', [fractionOf('62')]);
  expect('--encoding latin1 latin1', [fractionOf('café')]);
  box.refuses("zjgrep --where 'hash(id)<1' latin1", /is not UTF-8/, { stdout: '' });
});

test('hash() draws a sample of about the share that is asked for, and refuses what has several spellings', () => {
  const box = new Sandbox({
    a: jsonLines(...Array.from({ length: 50_000 }, (_, id) => ({ id }))),
    odd: jsonLines({ id: [1] }, { id: { $oid: 'a' } }),
  });
  const count = (options) => Number(box.expect(`zjgrep -c ${options} a`).stdout);
  box.write('gaps.csv', 'n,id\n1,\n2,hello\n');
  assert.equal(box.expect("zjgrep -c --where 'hash(id)<0.2' --where 'id!=' gaps.csv").stdout, '1\n');
  // Five standard deviations.
  assert.ok(Math.abs(count("--where 'hash(id)<0.01'") - 500) < 112);
  assert.equal(count("--where 'hash(id)<0.3'") + count("--where 'hash(id)>=0.3'"), 50_000);
  box.refuses("zjgrep --where 'hash(id)<1' odd", /cannot read 2 records: .* for hash\(id\), which is an array/);
  box.expect("zjgrep --where 'hash(id.$oid)<0.5' odd", { stdout: jsonLines({ id: { $oid: 'a' } }) });
});
