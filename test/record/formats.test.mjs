// An input's format is found once, and is the same for a file, a pipe and a URL, whatever is done with the records.
import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { selectLines } from '../../dist/index.js';
import { zst } from '../support/data.mjs';
import { indexed, noise } from '../support/indexed.mjs';
import { grep } from '../support/pipeline.mjs';
import { serve } from '../support/server.mjs';
import { Sandbox, ServedSandbox, until } from '../support/shell.mjs';

const box = new Sandbox();
const RECORD = '{"level":"error"}\n';
const lines = (count, line) => Array.from({ length: count }, (_, n) => `${line(n)}\n`).join('');
const OTHERS = lines(300, (n) => `step ${n} done`);
const ERRORS = lines(100, () => 'level=error n=1');

/** Each input has one JSON record, after lines that could be taken for something else. */
const DECOYS = {
  'a line like a header': ['a.log', `columns: id, level\n${OTHERS}`],
  'a line like a header, in a file named as a table': ['a.csv', `columns: id, level\n${OTHERS}`],
  'a line like a header, over lines like rows': [
    'a.log',
    `columns: id, level\n${lines(300, (n) => `step ${n}, done`)}`,
  ],
  'a line like a tag': ['a.log', `[thread "main"] starting\n${OTHERS}`],
  'a tag that no game has': ['a.log', `[remote "origin"]\n${OTHERS}`],
  'mentions of key=value': ['a.log', lines(300, () => '  at f(user=bob)')],
};
for (const [decoy, [name, start]] of Object.entries(DECOYS)) {
  test(`a JSON record is found after ${decoy}`, async () => {
    for (const record of [RECORD, '{"n":1,"level":"\\u0065rror"}\n', `10:00 ${RECORD}`]) {
      // The record comes in a block of its own, across an edge or among other lines, and meets each prefilter.
      for (const sizes of [
        {},
        ...[7, 100, 1000].flatMap((chunkBytes) => [0, 1].map((prefilter) => ({ chunkBytes, prefilter }))),
      ]) {
        const { text, selected } = await grep(start + record, { where: ['level=error'] }, { name, ...sizes });
        assert.ok(selected === 1 && text.endsWith(record), text);
      }
    }
  });
}

test('a line like a header or a tag is not written with the record', () => {
  for (const first of ['columns: id, level', '[thread "main"] starting'])
    box.expect('zjgrep --where level=error', {
      input: `${first}\n${OTHERS}${RECORD}`,
      stdout: RECORD,
      stderr: /301 lines/,
    });
});

test('JSON in a last column is found however many rows have none, with a header or without', async () => {
  for (const header of ['', 'key\tpayload\n'])
    for (const none of ['{}', '']) {
      const input = `${header}${lines(250, (n) => `k${n}\t${none}`)}k\t${RECORD}`;
      const { text } = await grep(input, { where: ['level=error'] }, { name: 'a.tsv' });
      assert.equal(text, `${header}k\t${RECORD}`);
    }
});

test('a mention of key=value is found by its key, and makes no record for a query that selects by absence', () => {
  for (const line of ['  at f(user=bob)', '  at f(a, user=bob)', 'GET /a?user=bob', 'said "hi user=bob"']) {
    const input = lines(200, () => line) + RECORD;
    const stderr = /200 lines with no key=value/;
    box.expect('zjgrep -c --where-not level=info', { input, stdout: '1\n', stderr });
    box.expect('zjgrep -cv --where user=ann', { input, stdout: '1\n', stderr });
    box.expect('zjgrep -c --where user~bob', { input, stdout: '200\n' });
  }
  const input = lines(200, () => '  at f(user=bob)') + RECORD;
  box.expect('zjgrep --fields level', { input, stdout: RECORD, stderr: /200 lines/ });
  box.expect('zjgrep -c --strict --where-not level=info', { input, status: 2, stderr: /line 1 is not valid JSON/ });
  box.expect('zjgrep -c --input-format logfmt --where-not level=info', { input, stdout: '201\n' });
});

test('a log with one JSON line gives the same records from a file, a pipe and a URL, whatever is done with them', async () => {
  const log = ERRORS + RECORD + ERRORS;
  const files = new ServedSandbox({ 'a.log': log, 'b.log.zst': indexed(log, { frameSize: 500 }) });
  const { url } = await serve(({ path }) => ({ body: zst(log), ranges: path === '/a.zst' }));
  const query = '--where level=error';
  for (const input of [
    'a.log',
    'b.log.zst',
    '< a.log',
    '<(cat a.log)',
    `${url}/a.zst`,
    `${url}/whole.zst`,
    '--pre cat a.log',
  ])
    await files.expect(`zjgrep ${query} ${input}`, { stdout: log });
  for (const output of ['| wc -l', '-c', '--fields n | wc -l', '--count-by level --format text | cut -f2'])
    await files.expect(`cat a.log | zjgrep ${query} ${output}`, { stdout: '201\n' });
  await files.expect(`zfan -q a.log ${query} --split-by level -o out; cat out/*/*`, { stdout: log });
});

test('a key is found wherever in a log it first appears', () => {
  const input = `${lines(400, (n) => `step ${n} done`)}waiting sleep=1000\n`;
  box.expect('zjgrep -c --where sleep=1000', {
    input,
    stdout: '1\n',
    stderr: /^(?!.*--pre).*400 lines with no key=value/,
  });
});

test("a line's own keys come before those of its JSON, and a mention comes after them", () => {
  const input = 'level=error body={"level":"debug","n":1}\nGET /a?level=error {"level":"info","n":2}\nlevel=warn\n';
  box.expect('zjgrep --fields level,n --format text', { input, stdout: 'error\t1\ninfo\t2\nwarn\t\n' });
  box.expect('zjgrep -c --where level=error', { input: input.split('\n')[0], stdout: '1\n' });
  box.expect('zjgrep -c --where level=error', { input: RECORD.repeat(3) + input.split('\n')[0], stdout: '4\n' });
});

test('any JSON is a record in a log, and its numbers are found in any spelling', async () => {
  const input = `${ERRORS.repeat(30)}[5e2]\n7\n`;
  for (const prefilter of [0, 1])
    assert.equal((await grep(input, { where: ['[0]=500'] }, { prefilter })).text, '[5e2]\n');
  assert.equal((await grep(input, { whereNot: ['level=error'] })).text, '[5e2]\n7\n');
});

test('a column comes first, and any other key is looked up in JSON that ends the row', () => {
  const [header, one, two] = [
    'id\tstatus\tpayload\n',
    '1\tok\t{"status":"new","n":12,"t":["a"]}\n',
    '2\tbad\tuser=bob\n',
  ];
  box.write('a.tsv', header + one + two);
  for (const input of ['a.tsv', '< a.tsv']) {
    box.expect(`zjgrep --where status=ok ${input}`, { stdout: header + one });
    box.expect(`zjgrep --where n!=null --fields id,n,t[] ${input}`, { stdout: '{"id":"1","n":12,"t[]":["a"]}\n' });
    box.expect(`zjgrep -c --where-not n=12 ${input}`, { stdout: '1\n' });
  }
  box.expect('zjgrep --where user=bob a.tsv', { status: 1, stderr: /user occurs in none.*guessed to be TSV/ });
  box.expect('zjgrep --where user=bob --fields id,user < a.tsv', {
    stdout: '{"id":null,"user":"bob"}\n',
    stderr: /id occurs/,
  });
});

/** Each is a name, a text that has something of another format, a condition, and the one row that this selects. */
const LOOK_ALIKES = [
  ['a.csv', '# Columns: 2\nname,age\nann,3\n', 'name=ann', 'ann,3'],
  ['a.csv', '# fields: id name\nid,name\n1,ann\n', 'name exists', '1,ann'],
  ['a.log', '# fields: level msg\nlevel=error msg=a\nlevel=info msg=b\n', 'level=error', 'level=error msg=a'],
  ['', 'doc\tstatus\n{"a":1}\tok\n{"a":2}\tbad\n', 'status=ok', '{"a":1}\tok'],
  ['a.csv', 'id,name,meta\n1,"ann",{"k":1}\n2,"bob",{"k":2}\n', 'name=ann', '1,"ann",{"k":1}'],
  ['a.csv', 'id,meta\n1,{"k":"x"}\n2,{"k":"y,"}\n', 'k~y', '2,{"k":"y,"}'],
  ['a.csv', 'Group,Mean n=30\na,1\nb,2\n', '[1]=1', 'a,1'],
  ['', 'dn;cn\ncn=ann,dc=x;ann\ncn=bob,dc=x;bob\n', 'cn=ann', 'cn=ann,dc=x;ann'],
];
test('a table or a log is not mistaken for what a part of it looks like', async () => {
  for (const [name, input, condition, row] of LOOK_ALIKES) {
    const { text, selected } = await grep(input, { where: [condition] }, { name });
    assert.ok(selected === 1 && text.endsWith(`${row}\n`), `${input} gave ${text}`);
  }
});

test('a parenthesis or a quote that is never closed does not make the pairs after it mentions', () => {
  const input = 'sad :( level=info\na 5" disk level=warn\nf(a=1) "b" level=warn\n';
  box.expect('zjgrep --where-not level=error', { input, stdout: input });
});

const TSV = `title\tn\n"Yes, sir"\t0\n${lines(3000, (n) => `song\t${n + 9}`)}"Half\t1\nlost\t2\nDisc 12"\t3\n`;

test('guessed quotes that join whole rows make them unread, and --no-quotes reads each', () => {
  box.write('songs.tsv', TSV);
  const search = "zjgrep --where 'n<4' --fields title --format text songs.tsv";
  box.refuses(search, /line 3003 has a quote that joins 3 lines .*--no-quotes/, { stdout: 'Yes, sir\n' });
  box.same(`${search} --no-quotes`, "awk -F'\\t' 'NR > 1 && $2 < 4 { print $1 }' songs.tsv");
  box.expect(`${search} --input-format csv --delimiter '\\t'`, { stdout: 'Yes, sir\nHalf\\t1\\nlost\\t2\\nDisc 12\n' });
  const input = TSV.replace('"Yes, sir"', 'Yes').replaceAll('\t', ',');
  box.expect("zjgrep -c --where 'n<4'", { input, status: 2, stdout: '1\n', stderr: /joins 3 lines/ });
  box.expect("zjgrep -c --where 'n<4' --no-quotes", { input, stdout: '4\n' });
  box.refuses('zjgrep --no-quotes --input-format json x', /json is no table/);
});

test('--no-quotes is among the settings that a resumed run must keep', () => {
  const files = new Sandbox({ 'a.csv': 'k\nx\n' });
  const run = 'zfan -q a.csv --where k=x -o out --report r --resume';
  files.expect(run);
  files.refuses(`${run} --no-quotes`, /another query/);
});

test('the head does not take in a huge cell of the first row', async () => {
  const input = `k,text\na,"${'x'.repeat(2 ** 23)}"\nb,c\n`;
  const sizes = { seekable: true, name: 'a.csv' };
  const { text, sourceBytes } = await grep(input, { fields: ['k,length(text)'], format: 'text' }, sizes);
  assert.equal(text, `a\t${2 ** 23}\nb\t1\n`);
  assert.ok(sourceBytes < input.length + 2 ** 20, `${sourceBytes} bytes were read`);
});

test('a header may be wider than the rest of the sample', async () => {
  const names = Array.from({ length: 60_000 }, (_, n) => `c${n}`);
  const input = `${names}\n${names.map((_, n) => n)}\n`;
  assert.equal((await grep(input, { fields: ['c59999'] })).text, '{"c59999":"59999"}\n');
});

test('a log with spaces between its columns gets advice that works', () => {
  const rows = '10.0.0.1 GET 200\n10.0.0.2 GET 500\n';
  const search = 'zjgrep -c --where status=500';
  for (const [input, options] of [
    [`ip method status\n${rows}`, "--delimiter ' '"],
    [rows, "--delimiter ' ' --columns ip,method,status"],
  ]) {
    box.expect(search, { input, status: 2, stderr: /--delimiter ' '.*--columns/ });
    box.expect(`${search} ${options}`, { input, stdout: '1\n' });
  }
});

test('a warning names a guess and the option that overrides it, and the report has the format', () => {
  const inputs = {
    'c.csv': ['k,n\n1,2\n3\n', 'csv', 'CSV; --input-format logfmt'],
    'd.txt': ['k\tn\n1\t2\n3\n', 'tsv', 'TSV; --input-format logfmt'],
    'e.txt': ['[Event "A"]\n\n1. e4 *\n', 'pgn', 'PGN; --input-format json'],
  };
  for (const [name, [content, format, note]] of Object.entries(inputs)) {
    box.write(name, content);
    const recordOf = (options) => JSON.parse(box.run(`zfan -q ${name} --no-write --report - ${options}`).stdout);
    const [guessed, named] = ['', `--input-format ${format}`].map((option) => recordOf(`--where k=1 ${option}`));
    assert.deepEqual([guessed.format, named.format, named.warnings.length], [format, format, 1]);
    assert.deepEqual(guessed.warnings, [`${named.warnings[0]} (guessed to be ${note} overrides that)`]);
  }
  const formatOf = (content, query) =>
    JSON.parse(box.expect(`zfan -q - --no-write --report - ${query}`, { input: content }).stdout).format;
  assert.equal(formatOf('k=1\n', '-e k'), undefined);
  assert.deepEqual(
    ['{"k":1}\nk=1\n', 'k=1\n{"k":1}\n'].map((log) => formatOf(log, '--where k=1')),
    ['json', 'logfmt'],
  );
});

test('the head is read and decoded once, from a file and from a pipe', async () => {
  const text = `k,pad\n${lines(5000, (n) => `${n},x${noise(900, n).replace(/[;|]/g, '')}`)}`;
  for (const input of [Buffer.from(text), zst(text)])
    for (const sizes of [{ seekable: true }, { live: true, readBytes: 60_000 }]) {
      const { selected, sourceBytes, bytesDecoded } = await grep(input, { where: ['k>=10'] }, sizes);
      assert.deepEqual([selected, sourceBytes, bytesDecoded], [4990, input.length, text.length]);
    }
});

/** Each is what a pipe gives before a pause and after it, and what is selected in all. */
const PAUSES = {
  'a line like a tag': ['[thread "main"] starting\n', OTHERS + RECORD, RECORD],
  'a line like a header': ['columns: id, level\n', OTHERS + RECORD, RECORD],
  'a JSON line': [RECORD, ERRORS, RECORD + ERRORS],
  'a title': ['Levels, filter=all\n\n', 'id,level\n1,error\n', 'id,level\n1,error\n'],
  'half a line': ['level=error\nlevel=err', 'or\n', 'level=error\nlevel=error\n'],
  'a comment': ['##source=a -x b=1\n', '#CHROM\tlevel\n1\terror\n', '##source=a -x b=1\n#CHROM\tlevel\n1\terror\n'],
};
test('a pipe that pauses loses no record', async () => {
  const search = async ([before, after, wanted]) => {
    const pipe = new PassThrough();
    pipe.write(before);
    sleep(500).then(() => pipe.end(after));
    let text = '';
    for await (const line of selectLines(pipe, { where: 'level=error' })) text += `${line}\n`;
    assert.equal(text, wanted);
  };
  await Promise.all(Object.values(PAUSES).map(search));
});

test('an idle pipe gives its records at once, and -m ends the search without waiting for more', async () => {
  // Node gives a child a socket, and bash makes a pipe.
  for (const command of ['zjgrep', 'zjgrep < <(cat 2>&-)', 'zjgrep --pre cat', 'zfan -q - -o -']) {
    for (const input of [RECORD, 'level=error\n', 'f(a, level=error )\n', 'id,level\n1,error\n']) {
      const { child, seen, ended } = box.start(['bash', '-c', `${command} --line-buffered --where level=error -m1`]);
      child.stdin.write(input);
      await until(() => child.exitCode !== null).finally(() => child.stdin.end());
      await ended;
      assert.deepEqual([child.exitCode, String(seen.stdout)], [0, input], command);
    }
  }
});
