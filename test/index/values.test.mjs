// The terms for the values of a named key: what `=` and `in` skip by them, and when they are not believed.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { check, indexed, linesRead, noise } from '../support/indexed.mjs';
import { ROOT } from '../support/shell.mjs';

const range = (count, make) => Array.from({ length: count }, (_, at) => make(at));
/** Every character up to the last that the terms fold, whether or not this Node's Unicode has it. */
const ALPHABET = String.fromCodePoint(...range(0x2130 - 0x41, (at) => 0x41 + at));
/** Value n is on line n + 1. */
const VALUES = [
  '"science"',
  '"\\u0053cience"',
  '"garden"',
  '62',
  '6.20e1',
  '"62"',
  '"62.0"',
  '"наука"',
  '"ΟΔΟΣ"',
  '"\u212aiſs"',
  '"Գիտ"',
  'null',
  '["science",62]',
  '{"a":"science"}',
  JSON.stringify(ALPHABET),
];
/** Each frame has the words of all the values but the last, and numbers on both sides of 62. */
const OTHERS = JSON.stringify(`science garden 62 62.0 наука ΟΔΟΣ kiss Գիտ null`);
const TEXT = VALUES.map((value, n) => `{"k":${value},"body":${OTHERS},"pad":"${noise(4000, n)}"}\n`).join('');
const NAMED = { frameSize: 1, indexField: ['k,k[],k.a'] };
const ALL = range(VALUES.length, (at) => at + 1);

const QUERIES = [
  [{ where: ['k=science'] }, [1, 2, 13]],
  [{ where: ['k=SCIENCE'], ignoreCase: true }, [1, 2, 13]],
  [{ where: ['k=62'] }, [4, 5, 6, 13]],
  [{ where: ['k=62.0'] }, [4, 5, 6, 7, 13]],
  [{ where: ['k=наука'] }, [8]],
  [{ where: ['k=НАУКА'], ignoreCase: true }, [8]],
  [{ where: ['k=οδος'], ignoreCase: true }, [9]],
  [{ where: ['k=KISS'], ignoreCase: true }, [10]],
  [{ where: ['k=Գիտ'] }, [11]],
  [{ where: ['k=գիտ'], ignoreCase: true }, ALL],
  [{ where: ['k=null'] }, [12]],
  [{ where: [`k=${JSON.stringify(ALPHABET)}`] }, [15]],
  [{ where: ['k[]=science'] }, [13]],
  [{ where: ['k[]=620e-1'] }, [13]],
  [{ where: ['k.a=science'] }, [14]],
  [{ where: ['k in garden,null'] }, [3, 12]],
  [{ where: [`k in garden,${range(20_000, (at) => `absent${at}`)}`] }, [3]],
  [{ whereAny: ['k=garden', 'k.a=science'] }, [3, 14]],
  [{ where: ['k[0]=science'] }, ALL],
  [{ where: ['body=science'] }, ALL],
];

async function answersAll(file) {
  assert.ok(await check(file, TEXT));
  for (const [values, lines] of QUERIES)
    assert.deepEqual(await linesRead(file, values, ALL.length), lines, JSON.stringify(values).slice(0, 80));
}

test('= and in read only the frames that have the value, though all have its words', () =>
  answersAll(indexed(TEXT, NAMED)));

test('a stored file with terms for values is still read, by every version of Node', () =>
  // TEXT, as Node 20 wrote it with: zjcat --frame-size 1 --index-field 'k,k[],k.a'
  answersAll(readFileSync(join(ROOT, 'test/fixtures/index-values-rules-3.jsonl.zst'))));

test('the terms of earlier rules, which leave out the elements of arrays, are not believed', async () => {
  const file = readFileSync(join(ROOT, 'test/fixtures/index-values.jsonl.zst'));
  assert.ok(await check(file, TEXT));
  assert.deepEqual(await linesRead(file, QUERIES[0][0], ALL.length), ALL);
});

test('a record that lacks a named key has the value null', async () => {
  const text = ['"k":1', '"j":1', '"k":null', '"k":2'].map((member, n) => `{${member},"pad":"${noise(3000, n)}"}\n`);
  const file = indexed(text.join(''), { frameSize: 1, indexField: ['k'] });
  for (const condition of ['k=null', 'k=']) assert.deepEqual(await linesRead(file, { where: [condition] }, 4), [2, 3]);
});

test('so has one that follows a record which the kernel leaves to the plain reader', async () => {
  const file = indexed(`{"k":1} \n{"j":1,"pad":"${noise(3000, 1)}"}\n`, { indexField: ['k'] });
  assert.deepEqual(await linesRead(file, { where: ['k=null'] }, 2), [1, 2]);
});

test('an index with no terms for the key rules out nothing by them', async () => {
  for (const indexField of [undefined, ['body']])
    assert.deepEqual(await linesRead(indexed(TEXT, { ...NAMED, indexField }), QUERIES[0][0], ALL.length), ALL);
});

test('a list that would take longer to look up than the frames to decode reads them all', async () => {
  const where = [`k in ${range(140_000, (at) => `absent${at}`)}`];
  assert.deepEqual(await linesRead(indexed(TEXT, NAMED), { where }, ALL.length), ALL);
});

test('a torn record that has the value is still met, so that the search finds it unread', async () => {
  const lines = ['{"k":"a","body":"science"}', '{"k":"science","bo', 'no JSON, but science', '{"k":"a","bo'];
  const text = lines.map((line, n) => `${line}\n{"pad":"${noise(3000, n)}"}\n`).join('');
  const file = indexed(text, { frameSize: 1000, indexField: ['k'] });
  assert.ok(await check(file, text));
  assert.deepEqual(await linesRead(file, { where: ['k=science'] }, 8), [3, 4]);
});

test('a frame with too many values is read', async () => {
  const text = `{"k":[${range(2 ** 20 + 2, (at) => at)}]}\n`;
  const file = indexed(text, { frameSize: 2 ** 24, indexField: ['k[]'] });
  assert.deepEqual(await linesRead(file, { where: [`k[]=${2 ** 20 + 1}`] }, 1), [1]);
});

test('a check finds a value that the index would hide, though its words are there', async () => {
  const file = indexed(TEXT, NAMED);
  for (const [old, changed] of [
    ['"k":"garden",', '"k":"kiss"  ,'],
    ['["science"', '[ "garden"'],
    ['"k":"garden",', '"k":"garden" '],
  ])
    await assert.rejects(check(file, TEXT.replace(old, changed)), {
      code: 'CORRUPT',
      message: /about the (values|text)/,
    });
});
