// Tables that were joined, padded or saved from a spreadsheet give the rows of a clean one, or an error.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { zst } from '../support/data.mjs';
import { indexed, noise } from '../support/indexed.mjs';
import { grep } from '../support/pipeline.mjs';
import { Sandbox } from '../support/shell.mjs';

const box = new Sandbox();
const PLACES = [0, 20_000];
const IDS = { fields: ['id'], format: 'text' };
const table = (before, rest) => `id,city\n${'0,Oslo\n'.repeat(before)}${rest}`;

test('the header again is no row', async () => {
  for (const before of PLACES)
    for (const again of ['id,city', '\ufeff"id","city"\r', 'ID, City', 'id,city,,']) {
      const input = table(before, `1,Paris\n${again}\n2,Rome\n`);
      for (const values of [{ where: ['city!=Oslo'] }, { inputFormat: 'csv', pattern: ['Oslo'], invertMatch: true }]) {
        const { text, error, warnings } = await grep(input, values, { chunkBytes: 30_000 });
        assert.deepEqual([text, error, warnings], ['id,city\n1,Paris\n2,Rome\n', undefined, []]);
      }
    }
  box.expect('zjgrep --columns id,city --count-by city --format text', { input: table(1, ''), stdout: 'Oslo\t1\n' });
  box.expect('zjgrep --list-fields', {
    input: table(1, table(1, '')),
    stdout: 'id\t100%\tnumber\t0\ncity\t100%\tstring\tOslo\n',
  });
});

test("a table's only name may as well be a value, and is unread", () => {
  box.refuses('zjgrep -c --where word!=x', /line 3 may be the header again/, {
    input: 'word\nthe\nword\n',
    stdout: '1\n',
  });
});

test('all below a header with other columns is unread', async () => {
  for (const before of PLACES)
    for (const other of ['city,id', 'id,country,city']) {
      const input = table(before, `1,Paris\n${other}\n${'Paris,2\n'.repeat(9000)}`);
      const { text, unread, error } = await grep(input, { where: ['city=Paris'], ...IDS }, { chunkBytes: 30_000 });
      assert.deepEqual([text, unread], ['1\n', 9001]);
      assert.match(error.message, new RegExp(`line ${before + 3} is a header with other columns`));
    }
  const distances = ',Oslo,Rome\nOslo,0,2000\nRome,2000,0\n';
  box.expect('zjgrep -c --where Rome=0', { input: distances, stdout: '1\n' });
});

test('a row with too many cells is unread, unless they are empty', async () => {
  for (const before of PLACES) {
    const input = table(before, '1,Paris,,\n2,Texas,Paris\n3,Paris, ,""\n');
    const { text, unread, error } = await grep(input, { where: ['city=Paris'], ...IDS });
    assert.deepEqual([text, unread], ['1\n3\n', 1]);
    assert.match(error.message, new RegExp(`line ${before + 3} has 3 cells in place of 2`));
  }
  box.expect('zjgrep --fields meta --format text', { input: 'id,meta\n1,{"a":1,"b":2}\n', stdout: '{"a":1,"b":2}\n' });
});

test('a name is found in another case if only one column has it, and a cell without its padding', () => {
  box.expect('zjgrep --where city=Paris --fields id,city', {
    input: 'ID,City\n1, Paris \n2,"Paris" \n3,Rome\n',
    stdout: '{"id":"1","city":"Paris"}\n{"id":"2","city":"Paris"}\n',
  });
  box.expect('zjgrep --fields City,city', { input: 'city,City\na," b "\n', stdout: '{"City":" b ","city":"a"}\n' });
  box.write('two.csv', 'CITY,City\na,b\n');
  box.refuses('zjgrep --where city=a two.csv', /has no column city/);
});

test('a table that lacks a column, or has it twice, fails, and the others go on', () => {
  const files = new Sandbox({ 'a.csv': 'id,price\n1,5\n', 'b.csv': 'id,weight\n2,5\n', 'c.csv': 'price,price\n5,5\n' });
  for (const query of ['--where price=5', "--fields price ''", '--where price!=6']) {
    files.refuses(`zjgrep -hc ${query} a.csv b.csv`, /b.csv: has no column price/, { stdout: /^1\n/ });
    files.refuses(`zjgrep -hc ${query} a.csv c.csv`, /c.csv: has more than one column named price/, { stdout: /^1\n/ });
  }
  files.expect(`zjgrep --fields 'id,["price"]' --format text a.csv b.csv`, { stdout: '1\t5\n2\t\n' });
  files.expect("zjgrep -hc --where 'price exists' a.csv b.csv", { stdout: '1\n0\n' });
});

test("the header is the row that has the query's names", () => {
  const rows = 'date,amount\n2024-01-02,7\n2024-01-03,3\n';
  for (const title of ['Account,123\n', 'Account,Main\nOwner,Ann\n'])
    box.expect("zjgrep --where 'amount>5'", { input: title + rows, stdout: 'date,amount\n2024-01-02,7\n' });
  box.write('states.csv', 'state,note\nok,fine\nerror,disk\nwarn,slow\n');
  box.refuses('zjgrep --where error!=x states.csv', /has no column error/);
});

test('the first row of a table with numbers and no header is a row', () => {
  for (const [rows, first] of [
    ['1,2.5\n3,4\n', '1'],
    ['ann,31\nbob,42\n', 'ann'],
    ['ann,1990\nbob,1985\n', 'ann'],
  ]) {
    box.write('bare.csv', rows);
    for (const input of ['bare.csv', '< bare.csv'])
      box.expect(`zjgrep -m1 --fields '[0]' --format text ${input}`, { stdout: `${first}\n` });
    box.expect('zjgrep --list-fields bare.csv | cut -f1', { stdout: '[0]\n[1]\n' });
    box.same(`zfan -q bare.csv -e ${first}, -o -`, 'head -n 1 bare.csv');
  }
  box.write('years.csv', 'country,1990,1991\nPeru,5,6\n');
  box.expect("zjgrep --fields '[0]' --format text years.csv", { stdout: 'Peru\n', stderr: /^/ });
});

test('beside decimal commas, a point before three digits may be a mark between thousands', () => {
  box.refuses("zjgrep -c --where 'n>50'", /line 3 has "3.000"/, {
    input: 'k\tn\na\t1.250,5\nb\t3.000\nc\t7,25\n',
    stdout: '1\n',
  });
  box.expect("zjgrep -c --where 'n<50'", { input: 'k\tn\n1,2\t7.25\nb\t3.000\n', stdout: '2\n' });
});

const POSTS = `id,text\n${'0,dog\n'.repeat(3000)}1,"the\nquick fox\njumps"\n2,fox\n`;

test('for zfan, a file that is named as a table is rows under its header', () => {
  const files = new Sandbox({ 'q.csv.zst': zst(POSTS), 'q.txt': POSTS, 'j.csv': '{"a":"fox"}\n' });
  const rows = 'id,text\n1,"the\nquick fox\njumps"\n2,fox\n';
  files.expect('zfan -q q.csv.zst -e fox -o o; cat o/q_filtered.csv', { stdout: rows });
  files.expect('zfan -q q.csv.zst -e fox --no-write', { stdout: 'q.csv.zst:2\n' });
  for (const words of ['q.csv.zst --input-format lines', 'q.txt'])
    files.same(`zfan -q ${words} -e fox -o -`, 'grep fox q.txt');
  files.same('zfan -q j.csv -e fox -o -', 'cat j.csv');
  files.same('zfan -q q.csv.zst -o -', 'cat q.txt');
  files.expect('zjgrep --strict fox q.csv.zst', { stdout: rows });
  files.refuses('zjgrep --input-format lines --where id=1 q.txt', /plain lines have no fields/);
});

test('a pattern skips the frames of an indexed table, up to the first cell with a line break', async () => {
  const row = (n, text) => `${n},"${text}, ${noise(1500, n)}"\n`;
  const rows = Array.from({ length: 40 }, (_, n) => row(n, n === 20 ? 'needle' : 'hay'));
  const long = `50,"a\n${rows.slice(0, 6).join('').replaceAll('"', '')}needle"\n`;
  const values = { pattern: ['needle'], wordRegexp: true, inputFormat: 'csv', lineNumber: true };
  for (const [at, leastSkipped] of [
    [40, 50_000],
    [10, 5000],
  ]) {
    const file = indexed(`A title\n\nid,text\n${rows.toSpliced(at, 0, long).join('')}`, { frameSize: 1 });
    const [fast, slow] = await Promise.all(
      [{}, { ignoreIndex: true }].map((more) => grep(file, { ...values, ...more }, { seekable: true })),
    );
    assert.deepEqual([fast.text, fast.selected, fast.error], [slow.text, 2, undefined]);
    assert.ok(fast.bytesSkipped > leastSkipped, `${fast.bytesSkipped}`);
    box.write('t.csv.zst', file);
  }
  box.expect('zfan -q t.csv.zst -w -e needle --no-write --explain', {
    stdout: 't.csv.zst:2\n',
    stderr: /index: used, up to any cell with a line break.*--input-format lines.*index: skipped [1-9]/s,
  });
});
