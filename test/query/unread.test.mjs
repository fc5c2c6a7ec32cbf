// What a run does with records that have a value which cannot be read: in zjgrep, in zfan and in the library.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fan, selectLines } from '../../dist/index.js';
import { jsonLines } from '../support/data.mjs';
import { Sandbox } from '../support/shell.mjs';

const [FIRST, LAST] = [jsonLines({ k: 'a', n: 7, t: '2024-06-01' }), jsonLines({ k: 'a', n: 9, t: '2024-06-02' })];
const FILES = {
  a: FIRST + jsonLines({ k: 'b', n: '12ms', t: 45352 }, { k: 'b', n: '$9', t: '01/02/2024' }) + LAST,
  b: jsonLines({ k: 'b', n: '3 kg', t: null }),
  clean: FIRST,
};
const box = new Sandbox(FILES);
const ERROR =
  /^zjgrep: a: cannot read 2 records: line 2 has "12ms" for n, which is not a number; .*--ignore-errors.*\n$/;

test('the run goes on, and ends with status 2 and one error', () => {
  box.refuses("zjgrep --where 'n>5' a", ERROR, { stdout: FIRST + LAST });
  box.refuses(
    "zjgrep -hc --where 'n>5' clean b a",
    /^zjgrep: 2 files, such as b: cannot read 3 records: line 1 .*\n$/,
    {
      stdout: '1\n0\n2\n',
    },
  );
});

test('--ignore-errors gives a warning and the usual status, and --strict stops at the first', () => {
  const stderr = /^zjgrep: a: warning: cannot read 2 records: line 2 .*--pre\n$/;
  box.expect("zjgrep --ignore-errors --where 'n>5' a", { stdout: FIRST + LAST, stderr });
  box.expect("zjgrep --ignore-errors --where 'n>50' a", { status: 1, stderr });
  for (const options of ['--strict', '--strict --ignore-errors'])
    box.refuses(`zjgrep ${options} --where 'n>5' a`, /^zjgrep: a: line 2 has "12ms".*\n$/, { stdout: FIRST });
});

test('a value matters only if the answer depends on it', () => {
  box.expect("zjgrep --where 'n>5' --where k=a a", { stdout: FIRST + LAST });
  box.expect(`zjgrep --where 'n>5' -e '"a"' a`, { stdout: FIRST + LAST });
  box.expect("zjgrep -c --where-any 'n>5' --where-any k=b a", { stdout: '4\n' });
  box.expect("zjgrep --where k=a --fields 'day(t)' --format text a", { stdout: '2024-06-01\n2024-06-02\n' });
  box.expect("zjgrep -m 1 --where 'n>5' a", { stdout: FIRST });
  box.refuses("zjgrep -m 1 --where 'n>8' a", ERROR, { stdout: LAST });
  box.expect("zjgrep -l --where 'n>8' a", { stdout: 'a\n' });
  box.expect("zjgrep -q --where 'n>8' a");
  box.refuses("zjgrep -q --where 'n>50' a", ERROR);
});

test('in an export and in a count, it is null', () => {
  const stderr = /cannot read 2 records: line 2 has 45352 for day\(t\), which may be a spreadsheet's day/;
  box.refuses("zjgrep --fields 'k,day(t),year(t)' --format text a", stderr, {
    stdout: 'a\t2024-06-01\t2024\nb\t\t\nb\t\t\na\t2024-06-02\t2024\n',
  });
  box.refuses("zjgrep --count-by 'day(t)' --format text a", stderr, { stdout: '\t2\n2024-06-01\t1\n2024-06-02\t1\n' });
  box.refuses("zjgrep --fields 'day(t)'", /is an array; put \[\]/, { input: '{"t":[1]}', stdout: '{"day(t)":null}\n' });
});

test('the value is shown as text, and cut short', () => {
  const input = jsonLines({ n: `\u009b1${'x'.repeat(5000)}` });
  box.refuses("zjgrep --where 'n>5'", /^[^\x9b]{1,300}$/, { input });
});

test('zfan publishes the output and records the count, and a resumed run does not redo it but ends with 2', () => {
  const files = new Sandbox(FILES);
  const run = "zfan -q a clean --where 'n>5' -o out --report r --resume";
  const stderr = /^(zfan: skipped 2 inputs, already done\n)?zfan: a: cannot read 2 records: line 2 .*\n$/;
  files.expect(run, { status: 2, stderr });
  assert.equal(files.read('out/a_filtered'), FIRST + LAST);
  files.expect(run, { status: 2, stderr });
  files.expect(`${run} --ignore-errors`, { stderr: /warning: cannot read 2 records/ });
  files.expect(run, { status: 2, stderr });
  const records = files.records('r').filter(({ input }) => input === 'a');
  assert.deepEqual(
    records.map(({ status, unread, errorCode, warnings }) => [status, unread, errorCode, warnings.length]),
    [
      ['written', 2, 'UNREAD', 0],
      ['skipped', 2, 'UNREAD', 0],
      ['skipped', 2, null, 1],
      ['skipped', 2, 'UNREAD', 0],
    ],
  );
  for (const option of ['--date-order dmy', '--timezone Asia/Tokyo'])
    files.refuses(`${run} ${option}`, /another query/);
});

test('zfan writes nothing under --strict, and takes the options from a config', () => {
  const files = new Sandbox(FILES);
  files.refuses("zfan -q a --strict --where 'n>5' -o out", /line 2 has "12ms"/);
  assert.deepEqual(files.list('out'), []);
  files.write('config.toml', "ignore_errors = true\ndate_order = 'dmy'\ntimezone = 'Asia/Tokyo'\n");
  files.expect("zfan -q a --where 't<2024-01-31T15:00:01Z' --where k=b -o -", {
    stderr: /warning: cannot read 2/,
    stdout: '',
  });
  files.expect("zfan -q a --where 't=2024-02-01' --no-write", {
    stderr: /warning: cannot read 1 rec/,
    stdout: 'a:1\n',
  });
});

test('selectLines throws after the last line, and fan gives the error in the record', async (context) => {
  const lines = [];
  const collect = async (options) => {
    for await (const line of selectLines(box.path('a'), options)) lines.push(`${line}\n`);
  };
  await assert.rejects(collect({ where: 'n>5' }), { code: 'UNREAD', message: /a: cannot read 2 records/ });
  assert.deepEqual(lines, [FIRST, LAST]);
  const { mock } = context.mock.method(process, 'emitWarning', () => {});
  await collect({ where: 't<2024-03', ignoreErrors: true, dateOrder: 'mdy', timezone: 'UTC' });
  assert.match(mock.calls[0].arguments[0], /cannot read 1 record/);
  for await (const record of fan(box.path('a'), { where: 'n>5', noWrite: true }))
    lines.push([record.selected, record.unread, record.errorCode]);
  assert.deepEqual(lines.at(-1), [2, 2, 'UNREAD']);
});
