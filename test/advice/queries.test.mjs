// A query that is probably not what its author meant gets one hint, whose remedy works. A fine one gets none.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { shellWord } from '../../dist/shared/base/index.js';
import { jsonLines } from '../support/data.mjs';
import { grep } from '../support/pipeline.mjs';
import { needs, Sandbox } from '../support/shell.mjs';

const box = new Sandbox();

async function onlyWarning(input, values, wanted) {
  const { warnings, error } = await grep(input, values);
  assert.ifError(error);
  assert.equal(warnings.length, 1, JSON.stringify(warnings));
  assert.match(warnings[0], wanted);
  return warnings[0].replace(/ \(guessed .*/, '');
}

async function silentCount(input, values) {
  const { selected, warnings, error } = await grep(input, values);
  assert.deepEqual([warnings, error], [[], undefined], JSON.stringify(values));
  return selected;
}

const where = (...conditions) => ({ where: conditions });
const EPOCHS = jsonLines({ t: 1709380939 }, { t: 1609380939 }, { t: null }, { t: 0 }, { t: false });
const SUBS = jsonLines({ sub: 'AskGardeners' }, { sub: 'other' });

test('a time in digits that is compared as a number gets a spelling that is a time', async () => {
  for (const [input, typed, mended, count] of [
    [EPOCHS, 't>=2023', 't>=2023-01-01', 1],
    [EPOCHS, 't > 2020', 't > 2020-12-31', 1],
    [EPOCHS, 't<=20201231', 't<=2020-12-31', 2],
    [EPOCHS, 't>=1700000000000', 't>=2023-11-14T22:13:20Z', 1],
    [EPOCHS, 't in 2020', 'year(t) in 2020', 1],
    ['{"t":20190501}\n{"t":20240501}', 't>=2023', 't>=2023-01-01', 1],
    ['{"t":"2024-03-02T10:00:00Z"}', 't=20240302', 't=2024-03-02', 1],
  ]) {
    const text = await onlyWarning(input, where(typed), /compared as a number/);
    assert.ok(text.endsWith(`write ${shellWord(mended)}`), text);
    assert.equal(await silentCount(input, where(mended)), count);
  }
});

test('each value that the records have in another case gets a hint', async () => {
  for (const values of [
    where('sub=askgardeners'),
    where('sub in other,ASKGARDENERS'),
    { whereNot: ['sub=askgardeners'] },
  ]) {
    await onlyWarning(SUBS, values, /"AskGardeners", which differs .* only in case; add -i$/);
    assert.ok((await silentCount(SUBS, { ...values, ignoreCase: true })) > 0);
  }
  assert.equal((await grep(SUBS, where('sub in Other,askgardeners'))).warnings.length, 2);
  const long = Array.from({ length: 100 }, (_, at) => `x${at}`);
  await onlyWarning(SUBS, where(`sub in ${long},askgardeners`), /only in case/);
  assert.equal(await silentCount(`${SUBS}{"sub":"Other"}`, where('sub=other')), 1);
});

test('a key that has only objects gets a member', async () => {
  const input = '{"user":{"the name":"x"}}\n{"user":null}';
  for (const values of [where('user=x'), where('user~x'), { inField: ['user'], pattern: ['x'] }])
    await onlyWarning(input, values, /as in 'user\["the name"\]'$/);
  assert.equal(await silentCount(input, where('user["the name"]=x')), 1);
});

test('lines that a container runtime split are named as that, also beyond the sample, and can be joined', () => {
  const line = (stream, mark, text) => `2024-06-01T10:00:00.5Z ${stream} ${mark} ${text}\n`;
  const split = line('stdout', 'P', '{"m":"a a ') + line('stderr', 'F', '{"m":"e"}') + line('stdout', 'F', ' bb"}');
  for (const whole of [0, 1, 1500]) {
    const input = line('stdout', 'F', '{"m":"x"}').repeat(whole) + split;
    const command = "zjgrep --where 'm~^a' --fields m";
    const { stderr } = box.expect(command, { input, status: 2, stderr: /runtime has split long lines/ });
    const [advised] = /--pre '.*'/.exec(stderr);
    box.expect(`${command} ${advised}`, { input, stdout: '{"m":"a a  bb"}\n' });
  }
});

test('a value that only looks like the typed one is shown, in a spelling that selects it', async () => {
  for (const value of ['"café "', '"ｃａｆé"']) {
    const input = `{"name":${value}}`;
    assert.ok((await onlyWarning(input, where('name=café'), /spaces or form/)).includes(value));
    assert.equal(await silentCount(input, where(`name=${value}`)), 1);
  }
});

const KEYED = jsonLines(...Array(300).fill({ author: 'a', to: [{ id: 1 }], 'x y': { level: 1 }, ip4: 1 }), {
  title: 'rare',
});

test('a misspelt key is an error before any output, and brackets insist on it', async () => {
  for (const [typed, meant] of Object.entries({ autor: 'author', Author: 'author', titel: 'title' }))
    for (const values of [
      { fields: [typed], format: 'csv' },
      { fields: [`length(${typed})`] },
      { countBy: [typed] },
      where(`${typed}!=z`),
      where(`${typed}=z`),
      { whereAny: ['ip4=1', `${typed} exists`] },
      { inField: [typed], pattern: ['a'] },
    ]) {
      const { text, error } = await grep(KEYED, values);
      assert.deepEqual([text, error.code], ['', 'UNKNOWN_KEY']);
      assert.match(error.message, new RegExp(`none of the first 301 records; the nearest key is '${meant}', or write`));
      const [, insisting] = /or write (\S+) if/.exec(error.message);
      await silentCount(KEYED, { fields: [insisting] });
    }
  assert.equal(await silentCount(KEYED, where('["autor"]!=z')), 301);
});

test('a key that may well be another one, or that stands beside its other spelling, gets only a warning', async () => {
  for (const typed of ['auth', 'ip6', 'unheard_of', '["x z"]'])
    await onlyWarning(KEYED, where(`${typed}!=1`), /nearest key/);
  await onlyWarning(KEYED, { fields: ['author,Author'] }, /nearest key is 'author'/);
});

test('a path that lacks a step is an error where its absence would select, and otherwise a warning', async () => {
  for (const [typed, meant] of Object.entries({
    'author[]': 'author',
    level: '["x y"].level',
    'to.0.id': 'to[0].id',
  })) {
    for (const values of [where(`${typed}=1`), { fields: [typed] }])
      assert.ok((await onlyWarning(KEYED, values, /none of the first/)).endsWith(`'${meant}'`));
    for (const values of [where(`${typed}!=1`), where(`${typed}=null`), { ...where(`${typed}=1`), invertMatch: true }])
      assert.equal((await grep(KEYED, values)).error.code, 'UNKNOWN_KEY');
  }
  await onlyWarning(KEYED, { fields: ['to.id'] }, /'to\[\].id'$/);
});

test('a key that first occurs far down gets no warning if it selects a line', async () => {
  assert.equal(await silentCount(`${KEYED.repeat(4)}{"late":1}`, where('late=1')), 1);
});

test('a function that there is not is an error, unless a field has that name', async () => {
  for (const values of [{ fields: ['sum(b)'] }, { countBy: ['mean(b)'] }, where('max(b)>1')])
    assert.match(
      (await grep('{"b":1}', values)).error.message,
      /one of year, month, week, day, hour, minute, time, length, hash/,
    );
  assert.equal(await silentCount('k,sum(b)\na,2\n', where('sum(b)>1')), 1);
});

test('a range gets one warning, and a guess of the format is named once, where it may be the cause', async () => {
  const warningsOf = async (input, ...conditions) => (await grep(input, where(...conditions))).warnings;
  const guesses = (warnings) => warnings.map((text) => text.includes('guessed'));
  assert.deepEqual(guesses(await warningsOf(EPOCHS, 't>=2023', 't<2025')), [false]);
  assert.deepEqual(guesses(await warningsOf(EPOCHS, 'price>1', 'price<5')), [false]);
  assert.deepEqual(guesses(await warningsOf(`${EPOCHS.repeat(50)}{"t":\n`, 't=5')), [false]);
  assert.deepEqual(guesses(await warningsOf('a=1\nplain\nb=2\n', 'price>1', 'weight<5')), [false, false, false]);
  assert.deepEqual(guesses(await warningsOf('k,n\na,{}\nb\n', 'k=c', 'price>1')), [true, false]);
});

/** The input, what the message says of it, and the condition before and after its --pre. */
const CONVERTED = [
  ['{"k":"a"}{"k":"b"} {"k":"c"}', /no newline between/],
  ['{"k":"a"}\0{"k":"b"}\0', /NULs between/],
  ['{"k":"b"}\n{"k":"b"}\n{"k":"a"}{"k":"b"}', /line 3 is not a whole JSON record.*no newline between/],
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
  [`{"Records":[{"k":"a"}${',{"k":"b"}'.repeat(50_000)}]}`, /one document.*write k and/],
  [jsonLines({ log: '{"k":"a"}\n' }, { log: 'plain' }), /log is a string.*--in-field log,/, 'log.k=a'],
  [jsonLines({ "it's $(x)": '{"k":"a"}' }), /is a string/, 'k=a', `["it's $(x)"].k=a`],
];
for (const [input, looks, before = 'k=a', after = before] of CONVERTED) {
  test(`the --pre for ${JSON.stringify(input.slice(0, 30))} works`, needs('jq', 'python3'), async () => {
    const { warnings, error } = await grep(input, where(before));
    const message = [...warnings, error?.message].find((text) => looks.test(text));
    const [, command] = /--pre (.*?)(?: \(--ignore-errors.*)?$/.exec(message);
    assert.equal(await silentCount(box.expect(`sh -c ${command}`, { input }).bytes, where(after)), 1);
  });
}

test('plain text is shown, and its lines are counted', async () => {
  const input = '2024-06-01 10:00:00,123 INFO started\n\nstopped';
  const { error, badLines, unread } = await grep(input, where('k=a'));
  assert.match(error.message, /lines look like "2024-06-01 .*-e/);
  assert.deepEqual([badLines, unread], [2, 2]);
});

test('a query that is fine and matches nothing gets no warning', async () => {
  const input = jsonLines(
    { sub: 'news', n: 2024, t: 1709380939, day: '2024-03-02', iso: '2024-03-02T10:00:00Z', tags: [], gone: null },
    { sub: 'a,b', n: 7, t: null, day: 'N/A', tags: ['x'], mixed: ['x'], none: [] },
    { mixed: 'x', user: { id: 1 } },
  );
  const conditions = [
    ...['sub=science', 'sub=x,y', 'sub in x,y', 'sub=""', 'sub~^NEWS', 'n=2023', 'n>2030', 'n="8"'],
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
    ...['iso=2024-03-02T11:00:00Z', 'gone=x', 'gone>5', 'error exists', 'user.id=2', 'tags[3]=x', 'gone.id=1'],
  ];
  for (const condition of conditions) {
    assert.equal(await silentCount(input, where(condition)), 0, condition);
    await silentCount(input, { whereNot: [condition] });
  }
  const others = [{ inField: ['sub,title'], pattern: ['news'] }, { fields: ['gone,day(t),tags,none[].x'] }];
  for (const values of [...others, where('user!=null')]) await silentCount(input, values);
});

test('a word for the shell stays text', () => {
  const words = ['', 'a b', "it's", "'$(false)'", "'`false`'", "'\\", "'\\0' $/", '"\'"', "'!x", '*', '~'];
  box.expect(`printf '%s\\n' ${words.map(shellWord).join(' ')}`, { stdout: `${words.join('\n')}\n` });
});

test("an input's hints do not depend on the other inputs, and those that are alike are told once", () => {
  const files = new Sandbox({ a: '{"n":1}\n', b: '{"n":1,"error":"x"}\n', c: '{"Error":"x"}\n' });
  const alone = files.expect('zjgrep --where error=y a', { status: 1, stderr: /none of the first/ });
  files.expect(`zjgrep --where error=y ${'b '.repeat(20)}a`, { status: 1, stderr: alone.stderr });
  files.expect('zjgrep --where error=y a b a', { status: 1, stderr: /^[^\n]*2 files, such as a[^\n]*\n$/ });
  files.refuses('zjgrep -h --where error=x c b', /^zjgrep: c: .*nearest key is 'Error'/, { stdout: files.read('b') });
});
