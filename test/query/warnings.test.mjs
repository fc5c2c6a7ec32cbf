// A query that cannot mean what its author thinks gets one warning, whose remedy works. A fine one gets none.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { shellWord } from '../../dist/shared/base/index.js';
import { buildQuery } from '../../dist/shared/options/query.js';
import { Selector, Survey } from '../../dist/shared/query/index.js';
import { Scope } from '../../dist/shared/simd/index.js';
import { jsonLines } from '../support/data.mjs';
import { needs, Sandbox } from '../support/shell.mjs';

const box = new Sandbox();

function survey(input, values) {
  const query = buildQuery(values, () => {});
  const scope = new Scope();
  const block = Buffer.concat([Buffer.from(input), Buffer.from('\n')]);
  const sample = new Survey(query, scope, new Map());
  sample.read(block);
  const { count, bad } = new Selector(query, false, scope).select(block);
  const result = { count, badLines: sample.badLines(bad), warnings: sample.conclude(count, bad).warnings };
  scope.release();
  return result;
}

function onlyWarning(input, values, wanted) {
  const { warnings } = survey(input, values);
  assert.equal(warnings.length, 1, JSON.stringify(warnings));
  assert.match(warnings[0].text, wanted);
  return warnings[0].text;
}

const where = (...conditions) => ({ where: conditions });
const EPOCHS = jsonLines({ t: 1709380939 }, { t: 1609380939 }, { t: null });
const SUBS = jsonLines({ sub: 'AskGardeners' }, { sub: 'other' });
const TITLES = jsonLines({ elo: 1, title: 'BOT' }, { elo: 2, title: 'GM' }, { elo: 3 }, { elo: 4 });
const LANGS = jsonLines({ langs: [] }, { langs: ['en'] }, { langs: ['de'] });

/** The records, the query, the options that its warning must end in, and how many records those select. */
const RESPELLED = [
  [EPOCHS, where('t=2024-03-02'), "--where 't>=2024-03-02' --where 't<2024-03-03'", 1],
  [EPOCHS, where('t=2024-05'), "--where 't>=2024-05-01' --where 't<2024-06-01'", 0],
  [EPOCHS, where('t in 2020'), "--where 't>=2020-01-01' --where 't<2021-01-01'", 1],
  [EPOCHS, where('t!=2024-03-02'), "--where-any 't<2024-03-02' --where-any 't>=2024-03-03'", 1],
  [EPOCHS, where('t>=2023'), "--where 't>=2023-01-01'", 1],
  [EPOCHS, where('t<=20201231'), "--where 't<2021-01-01'", 1],
  [EPOCHS, where('t>=1700000000000'), "--where 't>=2023-11-14T22:13:20Z'", 1],
  ['{"t":"2024-03-02T10:00:00Z"}', where('t=2024-03-02'), "--where 't>=2024-03-02' --where 't<2024-03-03'", 1],
  ['{"t":"2024-03-02T10:00:00Z"}', where('t>2023'), "--where 't>=2024-01-01'", 1],
  ['{"t":20240302}', where('t>=2024-03'), "--where 't>=20240301'", 1],
  [
    `{"t":0}\n{"t":false}\n{"t":""}\n${EPOCHS}`,
    where('t=2024-03-02'),
    "--where 't>=2024-03-02' --where 't<2024-03-03'",
    1,
  ],
  ['{"t":"2019-12-31T10:00:00Z"}', where('t<=2019-12-31'), "--where 't<2020-01-01'", 1],
  [EPOCHS, where('t<=2020-12'), "--where 't<2021-01-01'", 1],
  [EPOCHS, where('t>2020-12-31'), "--where 't>=2021-01-01'", 1],
  ['{"t":"2019-12-31"}', where('t<=2019-12'), "--where 't<2020-01-01'", 1],
  ['{"t":20191231}', where('t<=2019-12'), "--where 't<=20191231'", 1],
  ['{"t":43830.5}', where('t<=2019-12-31'), "--where 't<43831'", 1],
  [EPOCHS, where('t in 2024-03-02,2020-12-31'), "--where 'day(t) in 2024-03-02,2020-12-31'", 2],
  [EPOCHS, { whereNot: ['t in 2024-03,2020-11'] }, "--where-not 'month(t) in 2024-03,2020-11'", 2],
  [TITLES, where('title!=BOT'), '--where-not title=BOT', 3],
  [TITLES, where('title != BOT'), "--where-not 'title = BOT'", 3],
  [TITLES, where('title!~^B'), "--where-not 'title~^B'", 3],
  [TITLES, { whereAny: ['title!=BOT'] }, '--where-not title=BOT', 3],
  [TITLES, where('title!=BOT', 'elo>2'), '--where-not title=BOT', 2, "--where 'elo>2'"],
  [TITLES, where('length(title)!=3'), "--where-not 'length(title)=3'", 3],
  [jsonLines({ i: ['X', 'Y'] }, { i: [] }), where('i[]!=X'), "--where-not 'i[]=X'", 1],
  [jsonLines({ i: ['X', 'Y'] }, { i: ['Y'] }), where('i[]!~X'), "--where-not 'i[]~X'", 1],
  [LANGS, where('langs=en'), "--where 'langs[]=en'", 1],
  [LANGS, { whereNot: ['langs in en,fr'] }, "--where-not 'langs[] in en,fr'", 2],
  [LANGS, { inField: ['langs'], pattern: ['en'] }, "--in-field 'langs[]'", 1, '-e en'],
  ['{"by":[{"the id":5}]}', where('by>1'), `--where 'by[]["the id"]>1'`, 1],
  ['{"user":{"name":"x"}}', where('user=x'), '--where user.name=x', 1],
  [SUBS, where('sub=askgardeners'), '-i', 1, '--where sub=askgardeners'],
  [SUBS, { whereAny: ['sub=other', 'sub=ASKGARDENERS'] }, '-i', 1, '--where sub=ASKGARDENERS'],
];
for (const [input, values, options, count, rest = ''] of RESPELLED) {
  test(`${Object.values(values).join(' ')} points to ${options}`, () => {
    const text = onlyWarning(input, values, /; /);
    assert.ok(text.endsWith(` ${options}`), text);
    box.expect(`zjgrep -c ${options} ${rest}`, { input, stdout: `${count}\n`, status: count > 0 ? 0 : 1 });
  });
}

test('!= gets no warning where a missing field is rare, is asked about, or is ruled out by the rest', () => {
  const rare = jsonLines(...Array(30).fill({ title: 'GM' }), {});
  assert.deepEqual(survey(rare, where('title!=BOT')).warnings, []);
  for (const values of [
    where('title!=null'),
    where('title!='),
    where('title!=BOT', 'title exists'),
    where('title!=BOT', 'elo<3'),
    { where: ['title!=BOT'], pattern: ['GM|BOT'] },
    { where: ['title!=BOT'], pattern: ['M'], inField: ['title'] },
    { where: ['title!=BOT'], invertMatch: true },
    { whereNot: ['title!=BOT'] },
    { whereAny: ['title!=BOT', 'elo>2'] },
  ])
    assert.deepEqual(survey(TITLES, values).warnings, [], JSON.stringify(values));
});

test('each of several != gets its warning, also if their paths are missing from the same records', () => {
  const input = jsonLines({ a: 'x', b: 'x' }, { a: 'y', b: 'y' }, {}, {});
  for (const second of ['a!=z', 'b!=x', 'b!~x']) {
    const advised = survey(input, where('a!=x', second)).warnings.map(({ text }) => /write (.*)/.exec(text)[1]);
    assert.equal(advised.length, 2);
    box.expect(`zjgrep -c ${advised.join(' ')}`, { input, stdout: '3\n' });
  }
});

test('!= gets its warning even if the sample has neither the path nor a record that the rest selects', () => {
  const input = jsonLines(...Array(1000).fill({ elo: 1 }), { elo: 2, title: 'GM' }, { elo: 2 });
  onlyWarning(input, where('title!=BOT', 'elo=2'), /1,000 of 1,000 sampled records; .*--where-not title=BOT$/);
});

test('<= with a date gets no warning where it loses nothing, or names an instant', () => {
  for (const [t, bound] of [
    ['2019-12-31', '2019-12-31'],
    ['2019-12-31T00:00:00Z', '2019-12-31'],
    [1577750400, '2019-12-31'],
    ['2019-12', '2019-12'],
    ['2019-12-30T10:00:00Z', '2019-12-31T00:00'],
  ])
    assert.deepEqual(survey(jsonLines({ t }), where(`t<=${bound}`)), { count: 1, badLines: 0, warnings: [] });
});

test('<= with a date gets its warning where the input opens with midnights, however many', () => {
  const days = Array.from({ length: 28 }, (_, day) => `2019-02-${String(day + 1).padStart(2, '0')}`);
  for (const [first, later, bound] of [
    [Array(80).fill(1575158400), 1577786400, '2019-12-31'],
    [Array(1200).fill(1575158400), 1577786400, '2019-12-31'],
    [Array(1200).fill('2019.12.01'), '2019.12.02', '2019-12'],
    [days, '2019-12-31 10:00', '2019-12-31'],
  ]) {
    const input = jsonLines(...[...first, later].map((t) => ({ t })));
    const [, advised] = /write (.*)/.exec(onlyWarning(input, where(`t<=${bound}`), /its first instant/));
    box.expect(`zjgrep -c ${advised}`, { input, stdout: `${first.length + 1}\n` });
  }
  for (const [times, bound] of [
    [Array(50).fill('2019-12-01'), '2019-12-31'],
    [Array(50).fill('2019-02'), '2019-12'],
    [days.map((day) => `${day}T00:00:00Z`), '2019-12-31'],
    [['2019-11-01', '2019-12-01'], '2019-12'],
  ])
    assert.deepEqual(survey(jsonLines(...times.map((t) => ({ t }))), where(`t<=${bound}`)).warnings, []);
});

test('years and partial dates among dates are quoted, with how each is read', () => {
  const input = jsonLines(...['2021-03-04', '2023', '2023-XX-XX'].map((date) => ({ date })));
  const fates = /"2023" are read as epochs, .* 1970, and those such as "2023-XX-XX" count as none; /;
  for (const values of [where('date>=2021-01-01'), where('year(date)>=2021'), { countBy: ['year(date)'] }]) {
    const [, advised] = /for a year write (.*?);/.exec(onlyWarning(input, values, fates));
    box.expect(`zjgrep -c ${advised}`, { input, stdout: '2\n' });
  }
  for (const odd of [2023, 20230501, '2023.??.??', '2023-05-XX', '2023-00-00'])
    assert.ok(onlyWarning(jsonLines({ d: '2021-03-04' }, { d: odd }), where('d>=2021-01'), /every/).includes(odd));
  onlyWarning(input, where('date>=2021'), /not every value of date is a number, .*"2021-03-04" count as none/);
  onlyWarning(jsonLines({ d: 2023 }), { countBy: ['year(d)'] }, /no sampled value .* 2023 are read as epochs/);
  assert.deepEqual(survey(jsonLines({ d: '2021.03.04' }, { d: '????.??.??' }), where('d>=2021-01')).warnings, []);
  assert.deepEqual(survey(jsonLines({ s: 60 }, { s: 1999 }), { countBy: ['hour(s)'] }).warnings, []);
});

test('lines that a container runtime split are named as that, also beyond the sample, and can be joined', () => {
  const line = (stream, mark, text) => `2024-06-01T10:00:00.5Z ${stream} ${mark} ${text}\n`;
  const split = line('stdout', 'P', '{"m":"a a ') + line('stderr', 'F', '{"m":"e"}') + line('stdout', 'F', ' bb"}');
  for (const whole of [0, 1, 1500]) {
    const input = line('stdout', 'F', '{"m":"x"}').repeat(whole) + split;
    const command = "zjgrep --where 'm~^a' --fields m";
    const { stderr } = box.expect(command, { input, status: 1, stderr: /runtime has split long lines/ });
    const [advised] = /--pre '.*'/.exec(stderr);
    box.expect(`${command} ${advised}`, { input, stdout: '{"m":"a a  bb"}\n' });
  }
});

test('a value that only looks like the typed one is shown, in a spelling that selects it', () => {
  for (const value of ['"café "', '"cafe\\u0301"', '"ｃａｆé"']) {
    const input = `{"name":${value}}`;
    assert.ok(onlyWarning(input, where('name=café'), /spaces or Unicode form/).endsWith(value));
    assert.equal(survey(input, where(`name=${value}`)).count, 1);
  }
});

test('values of the wrong kind are shown', () => {
  onlyWarning('{"t":"01/06/2024"}', where('t>=2024-01-01'), /no sampled value of t is a time.*"01\/06\/2024"/);
  onlyWarning('{"t":"01/06/2024"}', { fields: ['day(t)'] }, /is a time.*"01\/06\/2024"/);
  onlyWarning('{"t":[1709380939]}', { countBy: ['day(t)'] }, /write 'day\(t\[\]\)'/);
  onlyWarning('{"n":"1,200"}', where('n>5'), /is a number.*"1,200"/);
  onlyWarning('{"status":500}', where('status~^5'), /is a string.*500; .* = or >=/);
});

test('a value that cannot be read is shown, even among others that are selected', () => {
  const after = (good, odd) => jsonLines(...Array(50).fill({ v: good }), { v: odd });
  onlyWarning(after('2024-06-01 10:00 CDT', '2024-12-01 10:00 CST'), where('v>=2024-01'), /not every value.*CST/);
  onlyWarning(after(1717236000, '01/06/2024'), { countBy: ['day(v)'] }, /not every value.*01\/06\/2024/);
  onlyWarning(after('900', '1,200'), where('v>5'), /not every value of v is a number.*"1,200"/);
  for (const none of ['', 'N/A', '0000-00-00 00:00:00', false])
    assert.deepEqual(survey(after('2024-06-01', none), where('v>=2024-01')).warnings, []);
});

test('values of another type are warned of, among others that are read', () => {
  // journald writes a message with control characters as an array of bytes.
  const input = jsonLines({ M: 'ok' }, { M: [27, 111, 107] });
  for (const values of [where('M~ok'), where('M=ok'), { inField: ['M'], pattern: ['ok'] }])
    onlyWarning(input, values, /not every value of M .*\[27,111,107\]/);
  onlyWarning(jsonLines({ M: '404' }, { M: 404 }), where('M~^4'), /not every value of M is a string.*404/);
  onlyWarning(jsonLines({ n: 1 }, { n: { $numberLong: '5' } }), where('n>0'), /not every value of n is a number/);
  assert.deepEqual(survey(input, { whereAny: ['M=ok', 'M[]=27'] }).warnings, []);
});

test('an index hides no warning of a line that is not JSON', () => {
  const files = new Sandbox({ a: '{"s":500}\n{"s":503,"ua":"\\x22"}\n' });
  files.expect('zjcat --index --frame-size 1 a > a.zst');
  const { stdout, stderr } = files.expect("zjgrep --where 's>=500' --ignore-index a.zst", { stderr: /invalid JSON/ });
  files.expect("zjgrep --where 's>=500' a.zst", { stdout, stderr });
});

test('a path that no record has gets the nearest, even when lines were selected', () => {
  const input = jsonLines(...Array(300).fill({ author: 'a', to: [{ id: 1 }], 'x y': { level: 1 } }), { title: 'rare' });
  const nearest = { autor: 'author', 'to.id': 'to[].id', 'author[]': 'author', level: '["x y"].level', titel: 'title' };
  for (const [typed, meant] of Object.entries(nearest)) {
    for (const values of [
      { fields: [typed] },
      { whereNot: [`${typed}=z`] },
      { whereAny: ['author=a', `${typed} exists`] },
    ])
      assert.ok(onlyWarning(input, values, /none of the first 301 records/).endsWith(`the nearest key is '${meant}'`));
    assert.deepEqual(survey(input, { fields: [meant] }).warnings, []);
  }
  onlyWarning(input, where('to.0.id=1'), /in brackets, as in 'to\[0\].id'$/);
  onlyWarning(input, { fields: ['unheard_of'] }, /the nearest key/);
});

test('a field that is not UTF-8 points to --encoding', () => {
  const input = Buffer.from('{"id":1,"name":"caf\xe9"}', 'latin1');
  onlyWarning(input, { where: ['id=1'], fields: ['name'] }, /--encoding windows-1252$/);
  assert.deepEqual(survey(input, { fields: ['id'] }).warnings, []);
  box.expect('zjgrep --where id=1 --fields name --encoding windows-1252', { input, stdout: '{"name":"café"}\n' });
});

/** The input, what the warning says of it, and the condition before and after its --pre. */
const CONVERTED = [
  ['{"k":"a"}{"k":"b"} {"k":"c"}', /no newline between/],
  ['{"k":"a"}\0{"k":"b"}\0', /NULs between/],
  ['{"k":"b"}\n{"k":"b"}\n{"k":"a"}{"k":"b"}', /skipped at least 1 line.*no newline between/],
  ['{"k":"b"},{"k":"a"}', /share a line/],
  ['[{"k":"b"},{"k":"a"},\n{"k":"b"}]', /share a line/],
  ['{"total":2,"rows":[\n{"k":"b"},\n{"k":"a"}]}', /array of one document/],
  [JSON.stringify('{"k":"a"}'), /each record is a string/],
  ["{'k': 'a', 'n': None}\n{'k': 'b'}", /Python/],
  ['INFO {"k":"a"} in 5 ms', /text after/],
  [JSON.stringify([{ k: 'a' }, { k: 'b' }], null, 2), /one JSON array/],
  [JSON.stringify({ k: 'a' }, null, 2), /pretty-printed/],
  ['[{"k":"a"},{"k":"b"}]', /one document.*write k and/],
  ['{"Records":[{"k":"a"},{"k":"b"}]}', /one document.*write k and/],
  [jsonLines({ log: '{"k":"a"}\n' }, { log: 'plain' }), /log is a string.*--in-field log,/, 'log.k=a'],
  [jsonLines({ "it's $(x)": '{"k":"a"}' }), /is a string/, 'k=a', `["it's $(x)"].k=a`],
];
for (const [input, looks, before = 'k=a', after = before] of CONVERTED) {
  test(`the --pre for ${JSON.stringify(input.slice(0, 30))} works`, needs('jq', 'python3'), () => {
    const [, command] = /--pre (.*)$/.exec(onlyWarning(input, where(before), looks));
    const { count, warnings } = survey(box.expect(`sh -c ${command}`, { input }).bytes, where(after));
    assert.deepEqual([count, warnings], [1, []]);
  });
}

test('plain text is shown, and its lines are counted', () => {
  const input = '2024-06-01 10:00:00,123 INFO started\n\nstopped';
  onlyWarning(input, where('k=a'), /lines look like "2024-06-01 .*-e/);
  assert.equal(survey(input, where('k=a')).badLines, 2);
});

test('a query that is fine and matches nothing gets no warning', () => {
  const input = jsonLines(
    { sub: 'news', n: 2024, t: 1709380939, day: '2024-03-02', iso: '2024-03-02T10:00:00Z', tags: [], gone: null },
    { sub: 'a,b', n: 7, t: null, day: 'N/A', tags: ['x'], mixed: ['x'], none: [] },
    { mixed: 'x', user: { id: 1 } },
  );
  const conditions = [
    ...['sub=science', 'sub=x,y', 'sub in x,y', 'sub=', 'sub~^NEWS', 'n=2023', 'n>2030', 'n="8"'],
    ...[
      't=1709380940',
      't>1809380939',
      't<5',
      't>=2025-01',
      'day=2024-03-03',
      'day<2020-01-01',
      'tags[]=y',
      'none[]=y',
    ],
    ...[
      'iso=2024-03-02T11:00:00Z',
      'gone=x',
      'gone>5',
      'error exists',
      'user=null',
      'user.id=2',
      'tags[3]=x',
      'gone.id=1',
    ],
  ];
  for (const condition of conditions) {
    const { count, warnings } = survey(input, where(condition));
    assert.deepEqual([count, warnings], [0, []], condition);
    assert.deepEqual(survey(input, { whereNot: [condition] }).warnings, [], condition);
  }
  const others = [{ inField: ['sub,title'], pattern: ['news'] }, { fields: ['gone,day(t),tags,none[].x'] }];
  for (const values of [...others, where('user!=null')]) assert.deepEqual(survey(input, values).warnings, []);
});

test('inputs with the same problem share its topic', () => {
  const topics = [EPOCHS, '{"t":1509380939}'].map((input) => survey(input, where('t=2024-03-02')).warnings[0].topic);
  assert.equal(topics[0], topics[1]);
});

test('a word for the shell stays text', () => {
  const words = ['', 'a b', "it's", "'$(false)'", "'`false`'", "'\\", "'\\0' $/", '"\'"', "'!x", '*', '~'];
  box.expect(`printf '%s\\n' ${words.map(shellWord).join(' ')}`, { stdout: `${words.join('\n')}\n` });
});

test('a key that only some inputs have gets no warning, unless the others spell it a little differently', () => {
  const files = new Sandbox({ a: '{"n":1}\n', b: '{"n":1,"error":"x"}\n', c: '{"Error":"x"}\n' });
  files.expect('zjgrep --where error=y a b a 2>&1', { stdout: '', status: 1 });
  files.expect('zjgrep --where errur=y a b 2>&1 | grep -c warning', { stdout: '1\n', status: 1 });
  files.expect('zjgrep --where error=y b c 2>&1 | grep -c "nearest key is \'Error\'"', { stdout: '1\n', status: 1 });
});

test('after many clean inputs only a few records are sampled, but an input of another kind is still noticed', () => {
  const many = (record, length = 500) => jsonLines(...Array(length).fill(record));
  const clean = many({ id: 1, n: 5 });
  const files = new Sandbox({
    clean,
    renamed: many({ id: 1, N: 5 }),
    retyped: many({ id: 1, n: '5 kg' }),
    'late-in-same': `${clean}{"id":1,"n":"1,234"}\n`,
    'late-in-other': `${many({ id: 1, n: 5, more: 0 })}{"id":1,"n":"1,234"}\n`,
  });
  const stderrAfter = (cleanCount, names) =>
    String(files.run(`zjgrep -j1 -c --where 'n>1' ${'clean '.repeat(cleanCount)}${names}`).stderr);
  for (const name of ['renamed', 'retyped', 'late-in-other'])
    assert.match(stderrAfter(20, name), new RegExp(`^zjgrep: warning: ${name}: |^zjgrep: ${name}: `), name);
  assert.match(stderrAfter(3, 'late-in-same'), /1,234/);
  assert.equal(stderrAfter(20, 'late-in-same'), '');
  // A warning ends the trust in its kind.
  assert.match(stderrAfter(20, 'retyped late-in-same'), /2 files/);
});
