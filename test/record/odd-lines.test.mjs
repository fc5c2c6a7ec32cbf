// Logs that mix their kinds of line, torn records, and bytes that are not UTF-8: at the start, and far down.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { jsonLines, zst } from '../support/data.mjs';
import { indexed, linesRead, noise } from '../support/indexed.mjs';
import { grep } from '../support/pipeline.mjs';
import { Sandbox } from '../support/shell.mjs';

const box = new Sandbox();
const PLAIN = '{"level":"info","n":"tea"}\n';
const latin1 = (text) => Buffer.from(text, 'latin1');

/** Searches the lines at the start and below 20,000 others, in each way. All must agree, and one result is returned. */
async function everywhere(odd, values) {
  const results = [];
  for (const before of [0, 20_000]) {
    const text = Buffer.concat([latin1(PLAIN.repeat(before)), latin1(odd), latin1(PLAIN)]);
    const ways = [
      ...[0, 1, 2, 3].map((prefilter) => [text, { prefilter, chunkBytes: 100_000 }]),
      [indexed(text, { frameSize: 50_000 }), { seekable: true }],
    ];
    for (const [input, sizes] of ways) {
      const { text, unread, error } = await grep(input, values, sizes);
      const message = error?.message.replace(/line (\d+)/, (_, number) => `line ${number - before}`);
      results.push({ text, unread, message });
    }
  }
  for (const result of results) assert.deepEqual(result, results[0], odd);
  return results[0];
}

test('a log that turns from JSON to key=value gives all its records, however it arrives', () => {
  const json = Array.from({ length: 1500 }, (_, n) => ({ level: n % 50 ? 'info' : 'error' }));
  const files = new Sandbox({ log: jsonLines(...json) + 'level=error\nlevel=info\n'.repeat(370) });
  for (let n = 10; n < 22; n++) files.write(`in/${n}.zst`, zst(PLAIN));
  const count = 'zjgrep -c --where level=error';
  for (const script of [
    `${count} log`,
    `(head -n 1 log; sleep 0.4; tail -n +2 log) | ${count}`,
    `${count} -h in/* log | tail -n 1`,
    `zjcat --cluster-by level log > c.zst; ${count} c.zst`,
    `zjcat --index-field level --frame-size 1K log > i.zst; ${count} i.zst`,
  ])
    files.expect(script, { stdout: '400\n' });
});

test('a torn record is unread if it has what is sought', async () => {
  for (const [odd, condition] of [
    ['{"level":"error\n', 'level=error'],
    ['{"level":"error\r\n', 'level~^err'],
    ['{"level":"error","msg":"cu{"level":"info"}\n', 'level=error'],
    ['"x":5,"level":{"a":2}\n', 'x=5'],
    ['"x":5e0,"level":{"a":2}\n', 'x>4'],
    ['"x":5,"p":{"level":"error"}\n', 'level=error'],
    ['{"level":["a","error",\n', 'level=error'],
    ['10:00 stdout P {"level":"error","msg":"a b=c\n10:00 stdout F d"}\n', 'level=error'],
    ['10:00 stdout P {"msg":"a\n10:00 stdout F b=c d","level":"error"}\n', 'level=error'],
  ]) {
    const { text, unread, message } = await everywhere(odd, { where: [condition] });
    assert.deepEqual([text, unread], ['', 1], odd);
    assert.match(message, /line [12] is not a whole JSON record/);
  }
  assert.equal((await everywhere('{"level":"error\n', { inField: ['level'], pattern: ['err'] })).unread, 1);
  assert.equal((await everywhere('{"level":"warn","msg":"error\n', { where: ['level=error'] })).unread, 0);
});

test('any torn record is unread where every record counts', async () => {
  for (const values of [
    { where: ['level!=info'] },
    { where: ['level=null'] },
    { where: ['level=info'], invertMatch: true },
  ])
    assert.equal((await everywhere('{"lev\n', values)).unread, 1);
  box.refuses('zjgrep --count-by level', /line 2 is not a whole/, {
    input: `${PLAIN}{"lev\n`,
    stdout: /"count":1\}\n$/,
  });
});

test('a stack trace is no error, and a line of pairs may hold JSON that is cut', async () => {
  const trace = 'Error: bad {"code":1} for error\n  File "a.py", line 2\n\tat f(A.java:1) {\n';
  for (const where of [['level=error'], ['level!=info']])
    assert.deepEqual(await everywhere(trace, { where }), { text: '', unread: 0, message: undefined });
  for (const line of ['level=error body={"a":1,"b":"cu\n', 'got {"a":1} level=error\n', '{main} level=error {x}\n'])
    assert.deepEqual(await everywhere(line, { where: ['level=error'] }), { text: line, unread: 0, message: undefined });
});

test("a few lines of text cost a frame's index only the keys that they have", async () => {
  const frame = (t, text) => `${text}\n${jsonLines({ t, n: 1, pad: noise(3000, t) })}`;
  const file = indexed(frame(1, '  File "a.py"') + frame(2, 'x = f(n=9)') + frame(3, 't=9'), { frameSize: 1000 });
  assert.deepEqual(await linesRead(file, { where: ['t>5'] }, 6), [5, 6]);
  assert.deepEqual(await linesRead(file, { where: ['n>5'] }, 6), [3, 4]);
});

test('an input with no record is an error, and one record anywhere is enough', async () => {
  const text = 'plain text\n'.repeat(20_000);
  for (const input of [text, JSON.stringify({ a: [1, 'x'], b: {} }, null, 2), JSON.stringify([{ a: 2 }], null, 2)]) {
    box.refuses('zjgrep --where a=1', /no line has a field/, { input });
    box.expect('zjgrep --where a=1 --ignore-errors', { input, status: 1, stderr: /warning: cannot read/ });
  }
  box.refuses('zjgrep --where a=1', /one document.*--pre/, { input: '[{"a":1},{"a":2}]\n' });
  for (const input of [`${text}{"a":2}\n`, indexed(`${text}{"a":2}\n`, { frameSize: 9000 })])
    assert.equal((await grep(input, { where: ['a=1'] }, { seekable: true })).error, undefined);
  for (const input of ['', '\n\n', '1\n2\n']) assert.equal((await grep(input, { where: ['a=1'] })).error, undefined);
});

test('--cluster-by refuses an array', () => {
  for (const input of ['[\n{"a":1},\n{"a":2}\n]\n', '[{"a":1},\n{"a":2}]\n', '[{"a":1},{"a":2}]\n'])
    box.refuses('zjcat --cluster-by a', /this is one array/, { input });
  box.expect('zjcat --cluster-by a | zjcat', { input: '[main] {"a":1}\n', stdout: '[main] {"a":1}\n' });
});

test('--index-field warns of a path that no record has', () => {
  box.expect('zjcat --index-field level,levle > /dev/null', {
    input: PLAIN,
    stderr: /^[^\n]*warning: the first frames have no levle.*--list-fields\n$/,
  });
});

test('text that is not UTF-8 is unread where a query needs it', async () => {
  const odd = '{"level":"error","n":"caf\xe9"}\n';
  for (const [values, wanted] of [
    [{ where: ['n=café'] }, ''],
    [{ where: ['n!=café', 'level=error'] }, ''],
    [{ where: ['n in thé,café'] }, ''],
    [{ inField: ['n'], pattern: ['é'] }, ''],
    [{ pattern: ['café'] }, ''],
    [{ pattern: ['café'], where: ['level=error'] }, ''],
    [{ where: ['level=error'], fields: ['n'] }, '{"n":null}\n'],
  ]) {
    const { text, unread, message } = await everywhere(odd, values);
    assert.deepEqual([text, unread], [wanted, 1], JSON.stringify(values));
    assert.match(message, /line 1 .*is not UTF-8.*--encoding windows-1252/);
  }
  assert.equal((await everywhere('{"gr\xf6\xdfe":5}\n', { where: ['["größe"]>1'] })).unread, 1);
  box.expect('zjgrep --where n=café --fields n --encoding windows-1252', {
    input: latin1(odd),
    stdout: '{"n":"café"}\n',
  });
  box.refuses('zjgrep --where größe=5', /no such column.*--encoding/, { input: latin1('n,gr\xf6\xdfe\n1,5\n') });
});

test('and is no error where it does not', async () => {
  const odd = '{"level":"error","n":"caf\xe9"}\n';
  for (const [values, wanted] of [
    [{ pattern: ['caf'] }, latin1(odd).toString()],
    [{ where: ['level=error'], fields: ['level'] }, '{"level":"error"}\n'],
    [{ where: ['level=été'] }, ''],
    [{ where: ['n=café', 'level=debug'] }, ''],
    [{ pattern: ['café'], where: ['level=debug'] }, ''],
  ])
    assert.deepEqual(await everywhere(odd, values), { text: wanted, unread: 0, message: undefined });
  box.expect('zjgrep -m1 é', { input: Buffer.concat([Buffer.from('x\né\n'), latin1(odd)]), stdout: 'é\n' });
});
