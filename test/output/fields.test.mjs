import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { jsonLines, seeded } from '../support/data.mjs';
import { grep } from '../support/pipeline.mjs';
import { Sandbox } from '../support/shell.mjs';

const box = new Sandbox({
  'a.jsonl': jsonLines(
    '{"n":1.50,"s":"x\\ty\\\\\\n","o":{ "k" : [1, " a "] },"l":[{"v":1},{}]}',
    '{"n":12345678901234567890,"s":null}',
  ),
  'risky.jsonl': jsonLines(...['=1+1', '@x', '-x', '\tx', '-5', '+1.5', -7].map((v) => ({ v }))),
});
const FIELDS = "--where 'n exists' --fields 'n,.s,o,l[].v'";

test('jsonl is keyed by the paths as typed, and numbers keep their text', () => {
  const rows =
    '{"n":1.50,".s":"x\\ty\\\\\\n","o":{"k":[1," a "]},"l[].v":[1,null]}\n{"n":12345678901234567890,".s":null,"o":null,"l[].v":null}\n';
  box.expect(`zjgrep ${FIELDS} a.jsonl a.jsonl`, { stdout: rows + rows });
});

test('csv has one header row, also when merged or empty', () => {
  const rows = '1.50,"x\ty\\\n","{""k"":[1,"" a ""]}","[1,null]"\r\n12345678901234567890,,,\r\n';
  box.expect(`zjgrep ${FIELDS} --format csv a.jsonl a.jsonl`, { stdout: `n,.s,o,l[].v\r\n${rows}${rows}` });
  box.expect('zjgrep --where n=0 --fields n --format csv a.jsonl', { status: 1, stdout: 'n\r\n' });
  box.expect(`zfan -q ${FIELDS} --format csv a.jsonl -o out; cat out/a_filtered.csv`, {
    stdout: `n,.s,o,l[].v\r\n${rows}`,
  });
});

test('text is tab-separated, with escapes', () => {
  box.expect('zjgrep . --fields s,n --format text a.jsonl', { stdout: 'x\\ty\\\\\\n\t1.50\n\t12345678901234567890\n' });
});

test('cells that a spreadsheet would run stay text, with one notice', () => {
  const command = 'zjgrep . --fields v --format csv risky.jsonl';
  box.expect(command, {
    stdout: "v\r\n'=1+1\r\n'@x\r\n'-x\r\n\"'\tx\"\r\n-5\r\n+1.5\r\n-7\r\n",
    stderr: /^[^\n]* 4 CSV cells.*--raw-cells[^\n]*\n$/,
  });
  box.expect(`${command} --raw-cells`, { stdout: /^v\r\n=1\+1\r\n@x/ });
});

test('a formula is guarded behind controls and spaces, and in its full-width form', async () => {
  const cell = async (v, spell = JSON.stringify) =>
    parse((await grep(`{"v":${spell(v)}}\n`, { fields: ['v'], format: 'csv' })).bytes)[1][0];
  const escaped = (text) =>
    `"${text.replace(/./gs, (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`)}"`;
  for (const lead of ['', '\0', ' ', '\n', '\x1f \0', '\x7f', '\u00a0', '\u200b', '\ufeff', '\u3000']) {
    for (const spell of [JSON.stringify, escaped]) {
      for (const sign of '=+-@＝＋－＠') assert.equal(await cell(`${lead}${sign}1+1`, spell), `'${lead}${sign}1+1`);
      assert.equal(await cell(`${lead}é=1`, spell), `${lead}é=1`);
    }
  }
});

test('a cell with a semicolon or a tab is quoted, with and without WebAssembly', () => {
  const cells = ['x;=1+1', 'x\t=1+1', `${'x'.repeat(40)};=1+1`];
  const input = jsonLines(...cells.map((v) => ({ v })), { v: ['x;=1'] });
  for (const setting of ['', 'ZJTOOLS_NO_WASM=1'])
    box.expect(`${setting} zjgrep --fields v --format csv`, {
      input,
      stdout: `v\r\n${cells.map((v) => `"${v}"\r\n`).join('')}"[""x;=1""]"\r\n`,
    });
});

test('a first line that --header copies into CSV is guarded too', () => {
  box.expect('zjgrep --header --fields v --format csv', {
    input: '=1+1,b,"@c";-d\n{"v":1}\n',
    stdout: `v\r\n'=1+1,b,"'@c";'-d\n1\r\n`,
    stderr: /3 CSV cells/,
  });
});

test('options that contradict --fields are refused', () => {
  box.refuses('zjgrep . --format csv a.jsonl', /--fields/);
  box.refuses('zjgrep . -n --fields n a.jsonl', /-n prints lines/);
});

test('a real CSV parser reads our CSV back to the same values', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a,"\r\n \té😀=\\') });
  const value = fc.oneof(text, fc.integer(), fc.boolean(), fc.constant(null), fc.array(text, { maxLength: 2 }));
  const property = fc.asyncProperty(
    fc.array(fc.record({ a: value, b: value })),
    fc.constantFrom(['a'], ['a', 'b']),
    async (records, names) => {
      const { bytes } = await grep(jsonLines(...records), { fields: names, format: 'csv', rawCells: true });
      const cell = (each) => (each === null ? '' : typeof each === 'string' ? each : JSON.stringify(each));
      assert.deepEqual(parse(bytes), [names, ...records.map((record) => names.map((name) => cell(record[name])))]);
    },
  );
  return fc.assert(property, seeded(200));
});

test('a record with very many elements or escapes is written whole', async () => {
  const record = { a: Array(150_000).fill('x'), s: '"\n'.repeat(150_000) };
  const spaced = JSON.stringify(record).replaceAll(',', ', ');
  const { bytes } = await grep(`${spaced}\n`, { fields: ['a,a[],s'], format: 'csv' });
  assert.deepEqual(parse(bytes)[1], [JSON.stringify(record.a), JSON.stringify(record.a), record.s]);
});

test('a data file that stands where the pattern belongs is an input', () => {
  for (const name of ['t.csv', 'T.TSV', 'app.log.1', 'app.log-20240101']) {
    box.write(name, name.startsWith('app') ? 'k=x\n' : 'k\nx\n');
    box.expect(`zjgrep --count-by k --format text ${name} ${name}`, { stdout: /^(x\t2|2\tx)\n$/ });
  }
});

test('a mistyped file name that stands there is warned of too, but not a pattern after -e', () => {
  for (const option of ['--count-by n', '--fields n', '-c'])
    for (const typo of ['typo.zst', 'data/typo.JSONL', 'typo.json.gz'])
      box.expect(`zjgrep ${option} ${typo} a.jsonl`, {
        status: 1,
        stderr: new RegExp(`warning: ${typo} is taken as the pattern`),
      });
  box.expect(String.raw`zjgrep -e typo.zst a.jsonl; zjgrep 'typo\.zst' a.jsonl`, { status: 1 });
});
