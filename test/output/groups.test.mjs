// --count-by and --split-by, against jq and DuckDB.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, watch } from 'node:fs';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { World } from '../../bench/shapes.mjs';
import { fan } from '../../dist/index.js';
import { jsonLines, seeded, zst } from '../support/data.mjs';
import { DATA, needs, Sandbox } from '../support/shell.mjs';

const world = new World(3);
const comments = (count) => Array.from({ length: count }, () => world.comments());
const DUMPS = {
  'in/a.jsonl.zst': zst(jsonLines(...comments(6000))),
  'in/b.jsonl.zst': zst(jsonLines(...comments(3000))),
};
const AWKWARD = [
  '..',
  '.',
  'a/b',
  'a\\b',
  '50%',
  '%41',
  '',
  ' ',
  '😀',
  'é',
  'e\u0301',
  'a',
  'A',
  'Ab',
  'aB',
  'AB',
  'x.',
  'k=v',
  'a+b',
  'CON',
  '*',
  '~',
  'null',
  'NULL',
  'line\nbreak',
  '__HIVE_DEFAULT_PARTITION__',
  'y'.repeat(200),
];

async function duckdb(sql) {
  const connection = await (await DuckDBInstance.create(':memory:')).connect();
  return (await connection.runAndReadAll(sql)).getRowsJson();
}

const tree = (box, directory = 'out') => box.list(directory).map((name) => [name, box.read(`${directory}/${name}`)]);

test('counts equal those of jq, in both commands and on any number of threads', needs('jq', 'zstd'), () => {
  const box = new Sandbox(DUMPS);
  const program = `map(select(.score > 0) | {"hour(created_utc)": (.created_utc | todate[:13]), subreddit}) | group_by(.)
    | map(.[0] + {count: length}) | sort_by(.["hour(created_utc)"], -.count)[]`;
  for (const command of ['zjgrep -j1 in/*', 'zjgrep -j3 in/*', 'zfan -q in'])
    box.same(
      `${command} --where 'score>0' --count-by 'hour(created_utc),subreddit'`,
      `zstd -dc in/* | jq -sc '${program}'`,
    );
  box.same(
    'zjgrep --count-by gilded,author_premium in/*',
    "zstd -dc in/* | jq -sc 'map({gilded, author_premium}) | group_by(.) | map(.[0] + {count: length})[]'",
  );
});

test('counts of real records, through arrays, equal those of jq', needs('jq', 'zstd', DATA), () => {
  const file = `${DATA}/simdjson/citm_records.jsonl.zst`;
  new Sandbox().same(
    `zjgrep --where 'prices exists' --count-by 'prices[].amount' --format text ${file}`,
    `zstd -dc ${file} | jq -sr 'map(select(.prices) | [.prices[].amount | tostring] | unique[]) | group_by(.) | sort_by(-length)[] | [.[0], length] | @tsv'`,
  );
});

test('values group by their decoded text, and null is apart', () => {
  const box = new Sandbox({
    a: jsonLines(
      '{"k":62}',
      '{"k":"6\\u0032"}',
      { k: null },
      {},
      { k: 'null' },
      { k: '=1' },
      { k: '' },
      '{"k":[1, 2]}',
    ),
    lists: jsonLines({ t: ['a', 'b', 'a'], u: [1, 2] }, { t: ['b'], u: [] }, { count: 1 }),
  });
  const rows = [
    [null, 2],
    ['62', 2],
    ['', 1],
    ['=1', 1],
    ['[1,2]', 1],
    ['null', 1],
  ];
  box.expect('zjgrep --count-by k < a', { stdout: jsonLines(...rows.map(([k, count]) => ({ k, count }))) });
  box.expect('zfan -q --count-by k --format csv a', {
    stdout: `k,count\r\n,2\r\n62,2\r\n"",1\r\n'=1,1\r\n"[1,2]",1\r\nnull,1\r\n`,
  });
  box.expect("zjgrep '' --count-by 't[],u[]' --format text lists", {
    stdout: '\t\t1\na\t1\t1\na\t2\t1\nb\t\t1\nb\t1\t1\nb\t2\t1\n',
  });
  box.expect('zjgrep count --count-by count lists', { stdout: '{".count":1,"count":1}\n' });
  box.expect("zjgrep -m3 '' --count-by k --format text a", { stdout: '62\t2\n\t1\n' });
  box.expect('zjgrep none --count-by k --format csv a', { status: 1, stdout: 'k,count\r\n' });
});

test('keys through one array take their values from the same element, as jq pairs them', needs('jq'), () => {
  const few = (item) => fc.array(item, { minLength: 1, maxLength: 3 });
  const digit = fc.nat(2);
  const span = fc.record(
    { n: fc.constantFrom('get', 'pay'), c: digit, e: few(fc.record({ x: digit, y: digit })) },
    { requiredKeys: ['e'] },
  );
  const records = fc.sample(fc.record({ s: few(span), t: few(digit), k: digit }), seeded(300));
  const box = new Sandbox({ a: jsonLines(...records), b: '{"s":[{"n":"get","c":0},{"n":"pay","c":2}]}\n' });
  const rowsByJq = {
    's[].n,s[].c': '.s[] | [.n, .c]',
    's[].n,t[],k,s[].c': '.k as $k | .t[] as $t | .s[] | [.n, $t, $k, .c]',
    's[].e[].x,s[].n,s[].e[].y': '.s[] | .n as $n | .e[] | [.x, $n, .y]',
  };
  for (const [keys, rows] of Object.entries(rowsByJq))
    box.same(
      `zjgrep --count-by '${keys}' --format text '' a | sort`,
      `jq -sr 'map([${rows}] | unique[]) | group_by(.)[] | .[0] + [length] | @tsv' a | sort`,
    );
  box.expect("zfan -q b --split-by 's[].n,s[].c' -o out");
  assert.deepEqual(box.list('out'), ['s.n=get/s.c=0/b_filtered', 's.n=pay/s.c=2/b_filtered']);
});

test('NaN, the infinities and null are counted under different keys', () => {
  new Sandbox().expect("zjgrep --count-by k ''", {
    input: '{"k":NaN}\n{"k":Infinity}\n{"k":-Infinity}\n{"k":null}\n{"k":1}\n',
    stdout: jsonLines(...[null, '-Infinity', 1, 'Infinity', 'NaN'].map((k) => ({ k, count: 1 }))),
  });
});

test('a split into the folders of a split by other keys is refused', () => {
  const record = jsonLines({ a: 1, b: 2 });
  const box = new Sandbox({ x: record, y: record, 'in/c=3/z': record });
  box.expect('zfan -q x --split-by a -o one; zfan -q x --split-by a,b -o two; touch two/a=1/_SUCCESS');
  const before = box.list();
  for (const run of ['b -o one', 'a,b -o one', 'a -o two', 'b,a -o two'])
    for (const input of ['x --force', 'y']) box.refuses(`zfan -q ${input} --split-by ${run}`, /a split by other keys/);
  assert.deepEqual(box.list(), before);
  box.expect('zfan -q y --split-by a -o one; zfan -q y --split-by a,b -o two');
  // A folder of the inputs is no key.
  box.expect('for _ in 1 2; do zfan -qr in --include z --split-by a -o three --force; done; echo three/*/*/*', {
    stdout: 'three/a=1/c=3/z_filtered\n',
  });
});

test("a field that DuckDB would replace with a folder's value is refused, and the advice keeps both", async () => {
  const plain = jsonLines({ t: '2023-01-05' }).repeat(20_000);
  const odd = (name) => jsonLines({ t: '2023-01-05', [name]: 'Thursday' });
  const box = new Sandbox({ first: odd('day') + plain, last: plain + odd('day'), upper: plain + odd('Day') });
  const split = (input, key = 'day(t)') => `zfan -q ${input} --split-by '${key}' --file-extension jsonl -o out`;
  const [{ stderr }] = ['first', 'last', 'upper', 'first --fields t,day'].map((input) =>
    box.refuses(split(input), /have a field day, which DuckDB would replace/i),
  );
  assert.deepEqual(box.list('out'), []);
  box.refuses(split('last', 'month(t) as day'), /have a field day/);
  box.expect(`${split('first --fields t')}; rm -r out; ${split('first', /--split-by '(.*)'/.exec(stderr)[1])}`);
  assert.deepEqual(await duckdb(`SELECT min(day), min(split_day)::TEXT FROM read_json('${box.path('out')}/*/*')`), [
    ['Thursday', '2023-01-05'],
  ]);
});

test('a folder that another program would misread is warned of once, and the advice gives DuckDB the true values', async () => {
  const long = '日'.repeat(27);
  const box = new Sandbox({ a: jsonLines({ k: long, _type: 'x', e: '', t: 0, day: 'Thursday' }, { k: `${long}!` }) });
  const split = (key, stderr) =>
    box.expect(`zfan -q a --split-by '${key}' --file-extension jsonl -o out-${key[0]}`, { stderr });
  assert.equal(
    split('k', /shortened.*hive_partitioning = false.*\n.*Spark reads as Latin-1/).stderr.split('\n').length,
    3,
  );
  split('_type', /_type=x begins with _/);
  split('e', /e= has an empty value/);
  const read = `SELECT min(k) FROM read_json('${box.path('out-k')}/*/*', hive_partitioning = false)`;
  assert.deepEqual(await duckdb(read), [[long]]);
});

test('a damaged input adds its good lines, and a table that outgrows --memory is an error', needs('zstd'), () => {
  const box = new Sandbox({ 'cut.zst': DUMPS['in/a.jsonl.zst'].subarray(0, 200_000) });
  const good = box.run('zstd -dc cut.zst').stdout.split('\n').length - 1;
  for (const command of ['zjgrep', 'zfan -q'])
    box.refuses(`${command} --count-by gilded --format text cut.zst`, /truncated/, { stdout: `0\t${good}\n` });
  box.refuses(
    `(seq 300000 || true) | sed 's/.*/{"n":&}/' > many; zjgrep '' --memory 4M --count-by n many`,
    /outgrows --memory/,
    { stdout: '' },
  );
  for (const clash of ['-c', '-n', '--fields a']) box.refuses(`zjgrep ${clash} --count-by a cut.zst`, /--count-by/);
  for (const clash of ['--report -', '--report r --resume', '--split-by a'])
    box.refuses(`zfan ${clash} --count-by a cut.zst`, /--(count-by|report -)/);
});

test("time keys are UTC text, and in --fields a record's own key wins", () => {
  const box = new Sandbox({
    a: jsonLines({ t: 1675166400 }, { t: '2023-01-31T23:30:00-01:00' }, { t: 'soon' }, { t: 0, 'day(t)': 'own' }),
  });
  box.expect("TZ=Asia/Tokyo zjgrep '' --fields 'year(t),month(t),day(t),hour(t),time(t)' --format text a", {
    stdout: [
      '2023\t2023-01\t2023-01-31\t2023-01-31T12\t2023-01-31T12:00:00Z',
      '2023\t2023-02\t2023-02-01\t2023-02-01T00\t2023-02-01T00:30:00Z',
      '\t\t\t\t',
      '1970\t1970-01\town\t1970-01-01T00\t1970-01-01T00:00:00Z\n',
    ].join('\n'),
  });
});

test('DuckDB reads a split tree back with the right values, and no two names differ only in case', async () => {
  const values = [...AWKWARD, null];
  const records = values.map((k, id) => ({ id, k }));
  const box = new Sandbox({
    'in/a.jsonl.zst': zst(jsonLines(...records)),
    'in/b.jsonl.zst': zst(jsonLines(...records.toReversed())),
  });
  box.expect('zfan -q in --split-by k --fields id --format csv --zstd -o out', { stderr: /Spark/ });
  const rows = await duckdb(
    `SELECT k FROM read_csv('${box.path('out')}/*/*.csv.zst', hive_partitioning = true, hive_types = {k: VARCHAR}) ORDER BY id`,
  );
  assert.deepEqual(
    rows.flat(),
    values.flatMap((value) => [value, value]),
  );
  const folders = readdirSync(box.path('out'));
  assert.equal(new Set(folders.map((name) => name.toLowerCase())).size, values.length);
  assert.equal(folders.length, values.length);
  for (const name of ['k=a', 'k=a%2Fb', 'k=__HIVE_DEFAULT_PARTITION__']) assert.ok(folders.includes(name), name);
});

test('very long values get names of their own', () => {
  const values = ['😀'.repeat(100), `${'😀'.repeat(100)}!`, 'x'.repeat(5000), 'X'.repeat(5000)];
  const box = new Sandbox({ a: jsonLines(...values.map((k) => ({ k }))) });
  box.expect('zfan -q a --split-by k -o out', { stderr: /shortened/ });
  const files = tree(box);
  assert.equal(files.length, values.length);
  for (const [name, line] of files) {
    const [start] = decodeURIComponent(dirname(name).slice(2)).split('~');
    assert.ok(start.length > 8 && JSON.parse(Buffer.from(line, 'latin1')).k.startsWith(start));
  }
});

test('each line is in the file of its value, in order, with few descriptors and little memory', needs('zstd'), () => {
  const lines = comments(12_000);
  const wanted = new Map();
  for (const line of lines) {
    const name = `subreddit=${JSON.parse(line).subreddit}/a_filtered.jsonl`;
    wanted.set(name, `${wanted.get(name) ?? ''}${Buffer.from(line).toString('latin1')}\n`);
  }
  const box = new Sandbox({ 'a.jsonl.zst': zst(jsonLines(...lines)) });
  // A quarter of this memory holds rows, so they are spilled several times.
  box.expect('ulimit -n 64; zfan -q a.jsonl.zst --split-by subreddit --memory 8M -o out');
  assert.ok(wanted.size > 1000);
  assert.deepEqual(new Map(tree(box)), wanted);
  box.expect("zfan -q a.jsonl.zst --split-by 'day(created_utc),gilded' --index -o indexed");
  box.same('zstd -dc indexed/day=2023-01-01/gilded=0/a_filtered.jsonl.zst', 'zstd -dc a.jsonl.zst');
  box.expect('zjcat --list --json indexed/*/*/*', { stdout: /"indexBytes":[1-9]/ });
});

test('too many values fail the input and leave nothing, and a damaged input costs no earlier file', () => {
  const box = new Sandbox({ ...DUMPS, 'in/few.zst': zst(jsonLines({ subreddit: 'x' })) });
  box.refuses(
    'zfan -q in/a* in/few.zst --split-by subreddit --max-splits 10 --keep-partial --memory 8M -o out',
    /--max-splits/,
  );
  assert.deepEqual(readdirSync(box.path('out'), { recursive: true }).sort(), [
    'subreddit=x',
    'subreddit=x/few_filtered',
  ]);
  box.write('in/few.zst', Buffer.concat([zst(jsonLines({ subreddit: 'y' })), Buffer.from('rubbish')]));
  box.refuses('zfan -q in/few.zst --split-by subreddit --force --keep-partial -o out', /trailing/);
  assert.deepEqual(box.list('out'), ['subreddit=x/few_filtered', 'subreddit=y/few_filtered.partial']);
  box.write('in/few.zst', zst(jsonLines({ subreddit: 'z' })));
  box.refuses('zfan -q in/few.zst --split-by subreddit -o out', /subreddit=\*\/few_filtered exists/);
  box.expect('zfan -q in/few.zst --split-by subreddit --force -o out; ls -A out', { stdout: 'subreddit=z\n' });
  box.refuses('zfan -q --split-by k - < in/few.zst', /stdin has no name/);
});

test('a second run in place adds nothing, the library splits too, and a lost file is made again', async () => {
  const box = new Sandbox({ 'd/sub/a.zst': zst(jsonLines({ k: 1 }, { k: 2 })) });
  const made = ['k=1/sub/a_filtered.zst', 'k=2/sub/a_filtered.zst', 'sub/a.zst'];
  const run = 'zfan -q -r d --split-by k --zstd -o d --report r --resume';
  box.expect(run);
  box.expect(run, { stderr: /skipped 1 input, already done/ });
  box.expect(`rm d/${made[0]}; ${run}`);
  assert.deepEqual(box.list('d'), made);
  for await (const { output, outputFiles } of fan(box.path('d/sub'), { splitBy: 'k', output: box.path('lib') }))
    assert.deepEqual([output, outputFiles], [box.path('lib/k=*/a_filtered'), 2]);
});

test('after kills and changes, --resume and shards give each line exactly once', () => {
  const version = (first) => jsonLines(...Array.from({ length: 900 }, (_, id) => ({ id, k: first + (id % 300) })));
  const step = fc.record({ first: fc.constantFrom(0, 0, 150, 1000), killAt: fc.nat(200) });
  const property = fc.asyncProperty(fc.array(step, { minLength: 2, maxLength: 3 }), async (steps) => {
    const box = new Sandbox({ 'in/b.zst': zst(version(0)) });
    const run = ['zfan', '-q', 'in', '--split-by', 'k', '-o', 'out'];
    const resume = [...run, '--report', 'r', '--resume'];
    box.expect('mkdir out');
    for (const { first, killAt } of steps) {
      box.write('in/a.zst', zst(version(first)));
      const { child, ended } = box.start(resume);
      let events = 0;
      const watcher = watch(box.path('out'), () => events++ === killAt && child.kill('SIGKILL'));
      await ended;
      watcher.close();
      for (const [name, text] of tree(box)) if (name.startsWith('k=')) assert.equal(text.split('\n').length, 4, name);
    }
    assert.equal(box.run(resume).status, 0);
    const shards = [1, 2].map((index) => box.start([...run.with(-1, 'clean'), '--shard', `${index}/2`]).ended);
    assert.deepEqual(await Promise.all(shards), [0, 0]);
    assert.equal(box.list('clean').length, 600);
    assert.deepEqual(tree(box), tree(box, 'clean'));
    assert.ok(!existsSync(box.path('out/k=1000')) || steps.at(-1).first === 1000);
  });
  return fc.assert(property, { ...seeded(5), endOnFailure: true });
});

test('many threads stay within few descriptors, and long values that differ in case keep their folders', () => {
  const values = Array.from({ length: 12 }, (_, index) => 'x'.repeat(226 + index) + 'X'.repeat(12 - index));
  const records = jsonLines(...Array.from({ length: 1200 }, (_, index) => ({ k: values[index % 12] })));
  const box = new Sandbox(Object.fromEntries(Array.from({ length: 16 }, (_, index) => [`in/${index}`, records])));
  box.expect('ulimit -n 64; zfan -q in/* --split-by k --zstd --threads 64 -o out');
  assert.deepEqual([readdirSync(box.path('out')).length, box.list('out').length], [12, 12 * 16]);
  box.expect('zjgrep -r --count-by k --format text out | cut -f2 | uniq', { stdout: '1600\n' });
});

test('a record counts once for each distinct element of a long array, however that is spelled', () => {
  const elements = Array.from({ length: 5000 }, (_, index) => `"${(index * 7) % 1500}"`);
  const box = new Sandbox({ a: `{"a":[${elements},"\\u0031",1]}\n{"a":[1,"\\u0031",2]}\n` });
  const counts = box.expect("zjgrep --count-by 'a[]' --format text '' a").stdout.trimEnd().split('\n');
  assert.deepEqual([counts.length, counts.slice(0, 3)], [1500, ['1\t2', '2\t2', '0\t1']]);
});
