// Mixed logs and tables give the same records however they arrive and whatever is done with them, and lose no JSON record.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { seeded, zst } from '../support/data.mjs';
import { indexed } from '../support/indexed.mjs';
import { collect, grep } from '../support/pipeline.mjs';

const level = fc.constantFrom('error', 'info');
const json = fc.oneof(
  level.map((value) => `{"level":"${value}"}`),
  level.map((value) => `{"n":5e2,"level":"${value.replace('r', '\\u0072')}"}`),
  fc.constantFrom('{}', '{"n":500}', '{ "n": 7, "m": "a level=error, b" }'),
);
/** Lines, each repeated so often that it may fill the sample, or be missing from it. */
const runsOf = (line) =>
  fc
    .array(fc.tuple(line, fc.constantFrom(1, 1, 1, 2, 60, 210)), { minLength: 1, maxLength: 6 })
    .map((runs) => runs.flatMap(([text, count]) => Array(count).fill(text)));

const logLine = fc.oneof(
  json,
  json.map((text) => `10:00:01 stdout F ${text}`),
  json.map((text) => `k\t${text}`),
  json.map((text) => `user=bob body=${text}`),
  level.map((value) => `10:00 level=${value} n=500`),
  fc.constantFrom(
    'plain text',
    'one, two',
    '  at f(user=bob)',
    'GET /a?n=500',
    '',
    '# note',
    '[1,2]',
    '[thread "main"] up',
  ),
);
const log = fc
  .tuple(
    fc.constantFrom([], [], ['columns: id, user'], ['[thread "main"] starting'], ['[remote "a"]']),
    runsOf(logLine),
  )
  .map(([first, rest]) => [...first, ...rest]);

const table = fc.constantFrom(...'\t\t,;|').chain((delimiter) => {
  const last = fc.oneof(fc.constantFrom('', 'text', 'say user'), ...(delimiter === ',' ? [] : [json]));
  const row = fc.tuple(fc.constantFrom('1', '#2'), fc.constantFrom('ok', 'bad'), last);
  const names = ['id', 'status', 'payload'].join(delimiter);
  const header = fc.constantFrom([names], ['A title', '', names], [`#fields${delimiter}${names}`], []);
  return fc.tuple(header, runsOf(row.map((cells) => cells.join(delimiter)))).map((parts) => parts.flat());
});

/** Each query, with what it says of a JSON record. No column has the name of a JSON key. */
const QUERIES = [
  [{ where: ['level=error'] }, (record) => record.level === 'error'],
  [{ where: ['n=500'] }, (record) => record.n === 500],
  [{ where: ['n>100'] }, (record) => record.n > 100],
  [{ whereAny: ['level~rr', 'n=7'] }, (record) => /rr/.test(record.level) || record.n === 7],
  [{ pattern: ['error'], inField: ['level'] }, (record) => record.level === 'error'],
  [{ whereNot: ['level=info'] }, (record) => record.level !== 'info'],
  [{ where: ['level=info'], invertMatch: true }, (record) => record.level !== 'info'],
  [{ where: ['status=ok'] }, () => false],
  [{ where: ['user=bob'] }, () => false],
];

const SPLIT = { type: 'split', rows: { type: 'lines' }, newColumns: [] };

/** The plain reference: a line is a record if it is JSON, whole or from its first brace on. */
function recordOf(line) {
  for (const text of [line, line.slice(Math.max(0, line.indexOf('{')))]) {
    try {
      return JSON.parse(text);
    } catch {}
  }
  return undefined;
}

function check(helpers, runs) {
  const setting = fc.record({
    query: fc.constantFrom(...QUERIES),
    name: fc.constantFrom('', 'a.log', 'a.tsv', 'a.csv'),
    chunkBytes: fc.integer({ min: 40, max: 3000 }),
    readBytes: fc.integer({ min: 5, max: 900 }),
    prefilter: fc.nat(50),
    written: fc.constantFrom('id', 'payload', 'level', 'user', 'n', '[0]'),
  });
  const property = fc.asyncProperty(fc.oneof(log, table), setting, async (lines, given) => {
    const { name, chunkBytes, readBytes, prefilter, written } = given;
    const [values, holds] = given.query;
    const text = `${lines.join('\n')}\n`;
    const numbered = { ...values, lineNumber: true };
    const file = await grep(text, numbered, { name, seekable: true });
    // These errors say that a table lacks the column, or that no line has a field. Such an input has no JSON record.
    if (file.error && /has no column|no line has a field/.test(file.error.message))
      return assert.ok(lines.every((line) => !/":/.test(line) || recordOf(line) === undefined));
    assert.equal(file.error?.code ?? 'UNREAD', 'UNREAD');

    const numbers = new Set(file.text.match(/^\d+(?=:)/gm)?.map(Number));
    lines.forEach((line, index) => {
      const record = recordOf(line);
      assert.ok(record === undefined || !holds(record) || numbers.has(index + 1), `line ${index + 1} is lost`);
    });

    const sizes = { name, chunkBytes, prefilter, helpers };
    const ways = {
      pipe: [text, { ...sizes, live: true, readBytes }],
      'compressed pipe': [zst(text), { ...sizes, live: true, readBytes }],
      index: [indexed(text, { frameSize: chunkBytes }), { ...sizes, seekable: true }],
    };
    for (const [way, [input, how]] of Object.entries(ways)) {
      const { text, unread } = await grep(input, numbered, how);
      assert.deepEqual([text, unread], [file.text, file.unread], way);
    }

    const uses = {
      counted: () => collect(text, values, { type: 'none' }, sizes),
      exported: () => grep(text, { ...values, fields: [written] }, sizes),
      grouped: () => grep(text, { ...values, countBy: [written] }, sizes),
      split: () => collect(text, { ...values, splitBy: [written] }, SPLIT, sizes),
    };
    for (const [use, run] of Object.entries(uses)) {
      const { selected, error } = await run();
      if (error?.code !== 'UNKNOWN_KEY') assert.equal(selected, file.selected, use);
    }
  });
  return fc.assert(property, seeded(runs));
}

test('a file, a pipe and every kind of output have the same records, and all the JSON ones', () => check(0, 300));
test('the same with helpers', () => check(1, 4));
