// CSV and TSV as people save them, through the commands.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { selectLines } from '../../dist/index.js';
import { jsonLines, zst } from '../support/data.mjs';
import { DATA, needs, Sandbox } from '../support/shell.mjs';

const box = new Sandbox();
const TABLE = 'id,First Name,note\n007,Ann,"two\nlines"\n8,Bob,\n9,Ann,"say ""hi"" now"\n';

test('every file of csv-spectrum gives its expected records', needs(DATA), () => {
  const folder = `${DATA}/csv-spectrum`;
  const names = readdirSync(folder).filter((name) => name.endsWith('.csv'));
  assert.ok(names.length > 10);
  for (const name of names) {
    const wanted = JSON.parse(readFileSync(`${folder}/${name.replace('.csv', '.json')}`, 'utf8'));
    box.expect(['zjgrep', '--fields', Object.keys(wanted[0]).join(), '', `${folder}/${name}`], {
      stdout: jsonLines(...wanted),
    });
  }
});

/** Each holds an Ann whose price is 1.5, and a Bob whose price is 20. */
const SAVED = {
  semicolons: 'name;price\r\nAnn;1,5\r\nBob;20\r\n',
  'sep=': '\ufeffsep=;\nname;price\nAnn;1.5\nBob;20\n',
  pipes: 'name|price\nAnn|1.5\nBob|20',
  'a title': 'Prices, 2024\n\nname,price\nAnn,1.5\nBob,20\n',
  'a padded title and empty rows': 'Prices,,\n,,\nname,price,note\nAnn,1.5,\n\n,,\nBob,20,\n',
  'a lone quote': 'name,price,size\nAnn,1.5,5" disk\nBob,20,3" disk\n',
  'TSV with no quoting': 'title\tname\tprice\n"Weird\tAnn\t1.5\n"So" it is\tBob\t20\n',
  'TSV with quoting': 'title\tname\tprice\n"a\tb\nc"\tAnn\t1.5\nd\tBob\t20\n',
  'spaces after commas': 'name, price\nAnn, 1.5\nBob, 20\n',
  'an unnamed first column': ',name,price\n0,Ann,1.5\n1,Bob,20\n',
  'JSON inside a cell': 'name,price,code\nAnn,1.5,"x\n{}\n[1]\n"\nBob,20,\n',
  'UTF-16': Buffer.from('\ufeffname\tprice\r\nAnn\t1.5\r\nBob\t20\r\n', 'utf16le'),
};
for (const [how, input] of Object.entries(SAVED)) {
  test(`a table with ${how} is read from stdin`, () => {
    box.expect("zjgrep --where 'price>1.2' --where 'price<2' --fields name --format text", { input, stdout: 'Ann\n' });
    box.expect('zjgrep --count-by name --format text', { input, stdout: 'Ann\t1\nBob\t1\n' });
  });
}

test('rows are written as they are under their header, which is not counted', () => {
  const input = TABLE;
  const stdout = TABLE.replace('8,Bob,\n', '');
  for (const header of ['', '--header']) {
    box.expect(`zjgrep ${header} --where 'First Name=Ann'`, { input, stdout });
    box.expect(`zjgrep ${header} --where id=007 --fields id --format csv`, { input, stdout: 'id\r\n007\r\n' });
  }
  box.expect("zjgrep -c --where 'id exists'", { input, stdout: '3\n' });
  box.expect("zjgrep -n --where 'id>7' -m1 -B1", {
    input,
    stdout: '1:id,First Name,note\n2-007,Ann,"two\nlines"\n4:8,Bob,\n',
  });
  box.expect('zjgrep -o --in-field note \'".*"\'', { input, stdout: '"hi"\n' });
  box.expect('zjgrep --where [1]=Bob --input-format csv --fields id', { input, stdout: '{"id":"8"}\n' });
});

test('a query of patterns sees lines, unless a format is named', () => {
  box.write('a.csv', TABLE);
  box.same('zjgrep lines a.csv', 'grep lines a.csv');
  box.expect('zjgrep --input-format csv lines a.csv', { stdout: 'id,First Name,note\n007,Ann,"two\nlines"\n' });
});

test('--columns names the columns of a file with no header, and --delimiter its separator', () => {
  box.expect("zjgrep --columns 'user,x,id' --delimiter : --where 'id<1'", {
    input: 'root:x:0\nann:x:1000\n',
    stdout: 'root:x:0\n',
  });
  box.refuses('zjgrep --delimiter :: x', /--delimiter/);
  box.refuses('zjgrep --delimiter : --input-format pgn x', /pgn is no table/);
  box.refuses('zjgrep --record-start x --input-format csv x', /--record-start/);
});

test('each input has its own header, in merged output, in its own file and in each file of a split', () => {
  const files = new Sandbox({
    'in/a.csv.zst': zst('k,n\nx,1\ny,2\n'),
    'in/b.csv.zst': zst('k,n\nx,3\n'),
    'in/c.tsv.zst': zst('n\tk\n4\tx\n'),
  });
  for (const command of ['zjgrep', 'zfan -q -o -'])
    files.refuses(`${command} --where k=x in/*`, /c.tsv.zst: its header differs.*--fields/, {
      stdout: 'k,n\nx,1\nx,3\n',
    });
  files.expect('zfan -q -o - --where k=y in/*', { stdout: 'k,n\ny,2\n' });
  // The first selected row says which table the output is.
  for (const command of ['zjgrep', 'zfan -q -o -'])
    files.expect(`${command} --where n=4 in/*`, { stdout: 'n\tk\n4\tx\n' });
  files.expect('zjgrep -h --where n=5 in/*', { stdout: 'k,n\n', status: 1 });
  files.expect('zjgrep -H --where k=x in/* | tail -n 2', {
    stdout: 'in/c.tsv.zst:n\tk\nin/c.tsv.zst:4\tx\n',
    stderr: /c.tsv.zst: warning: its header differs/,
  });
  files.expect('zjgrep --where k=x --fields k,n --format csv in/*', { stdout: 'k,n\r\nx,1\r\nx,3\r\nx,4\r\n' });
  files.expect('zfan -q in --split-by k -o split; cat split/k=y/a_filtered.csv split/k=x/c_filtered.tsv', {
    stdout: 'k,n\ny,2\nn\tk\n4\tx\n',
  });
  const run = 'zfan -q in --where k=x --fields n -o out --report r --resume';
  files.expect(run);
  assert.deepEqual(files.list('out'), ['a_filtered.jsonl', 'b_filtered.jsonl', 'c_filtered.jsonl']);
  files.expect(run, { stderr: /skipped 3 inputs/ });
  files.refuses(`${run} --delimiter ';'`, /another query/);
});

test('more headers than a thread keeps searchers for are each read by their own', () => {
  const table = (n) => `${'c,'.repeat(n)}k\n${`${'0,'.repeat(n)}${n}\n`.repeat(3)}`;
  const files = new Sandbox(Object.fromEntries(Array.from({ length: 30 }, (_, n) => [`${n + 10}.csv`, table(n + 1)])));
  files.same('zjgrep --fields k --format text "" *.csv', "tail -qn +2 *.csv | sed 's/.*,//'");
});

test('a row with too few cells is read, warned of and counted, and fails under --strict', () => {
  const files = new Sandbox({ 'a.csv': `k,n\n${'a,1\n'.repeat(3000)}b\nc\nb,4\n` });
  files.expect('zfan -q a.csv --where k=b -o - --report r', {
    stdout: 'k,n\nb\nb,4\n',
    stderr: /2 rows with too few cells.* line 3002 has 1 cell in place of 2/,
  });
  assert.equal(files.records('r')[0].badLines, 2);
  files.refuses('zjgrep -c --strict --where k=a a.csv', /line 3002 has 1 cell/, { stdout: '3000\n' });
});

test('a quote that is never closed is an error with its line, after the rows before it', () => {
  const start = 'k,n\na,1\nb,"2\n';
  for (const input of [`${start}a,3\n`, `${start}a,3\nc,"4"\na,5\n`])
    box.refuses('zjgrep --where k=a', /line 3 begins a row with a quote that is never closed/, {
      input,
      stdout: 'k,n\na,1\n',
    });
  box.refuses('zjgrep --where k=a --max-line-bytes 1K', /from line 3 is longer .* quote/, {
    input: start + 'a,3\n'.repeat(900),
    stdout: 'k,n\na,1\n',
  });
});

test('where a table is in doubt, the message names the cause and the option', () => {
  box.write('a.csv', TABLE);
  box.refuses("zjgrep --where 'frist name=Ann' a.csv", /nearest key is '\["First Name"\]'/);
  box.expect('zjgrep --where nmae=x', {
    input: 'name,n\nx,1\n',
    status: 2,
    stderr: /looks like a table.*--input-format csv/,
  });
  box.refuses('zjgrep --where k=2', /more than one column named k.*\[0\]/, { input: 'k,k\n1,2\n' });
});

test('a cell in another case or with a space gets a hint, even when other rows are selected', () => {
  for (const [other, stderr] of [
    ['ZÜRICH', /only in case/],
    ['"Zürich "', /only in spaces/],
  ])
    box.expect('zjgrep --where k=Zürich', { input: `k,n\nZürich,1\n${other},2\n`, stderr });
});

test('a column comes before a key of the JSON that ends its row, unless the format is named', () => {
  const input = 'id\tdata\n1\t{"id":"a"}\n2\t{"id":"b"}\n';
  box.expect('zjgrep --where id=1', { input, stdout: 'id\tdata\n1\t{"id":"a"}\n' });
  box.expect('zjgrep --where data~b', { input, stdout: 'id\tdata\n2\t{"id":"b"}\n' });
  box.expect('zjgrep --input-format json --where id=b', { input, stdout: '2\t{"id":"b"}\n', stderr: /invalid JSON/ });
});

test('a first row with a cell of many megabytes is read whole', () => {
  box.write('long.csv', `k,text\na,"${'é"",\t'.repeat(3e6)}"\nb,c\n`);
  box.expect("zjgrep --fields 'k,length(text)' --format text '' long.csv", { stdout: 'a\t12000000\nb\t1\n' });
});

test('the library yields each row whole', async () => {
  box.write('a.csv', TABLE);
  const rows = [];
  for await (const row of selectLines(box.path('a.csv'), { where: 'id<9' })) rows.push(String(row));
  assert.deepEqual(rows, ['id,First Name,note', '007,Ann,"two\nlines"', '8,Bob,']);
});

test('rows that are empty, and blank lines, are not records for a pattern either', () => {
  const input = 'a,b\n1,x\n,\n\n2,y\n';
  box.expect('zjgrep -c --input-format csv -v x', { input, stdout: '1\n' });
  box.expect("zjgrep -c --input-format csv -e ''", { input, stdout: '2\n' });
  box.expect('zjgrep --input-format csv -e ,', { input, stdout: 'a,b\n1,x\n2,y\n' });
  box.expect('zjgrep -c --input-format pgn -v e4', { input: '\n\n[Event "A"]\n\n1. d4 *\n', stdout: '1\n' });
});

test('columns named only by position get a warning where a first row of words may be no header', () => {
  const files = new Sandbox({ 'words.csv': 'ann,paris\nbob,rome\n', 'headed.csv': 'id,city\n1,paris\n' });
  const count = "zjgrep -c --where '[1]=paris'";
  files.expect(`${count} words.csv`, { status: 1, stderr: /taken for a header; .* pass --columns c0,c1 / });
  files.expect(`${count} words.csv --columns c0,c1; ${count} headed.csv`, { stdout: '1\n1\n' });
});
