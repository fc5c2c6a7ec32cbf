// Queries through the library: the bytes of createReader, the objects of selectRecords, and every kind of source.
import assert from 'node:assert/strict';
import { getEventListeners, once } from 'node:events';
import { readFileSync } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { World } from '../../bench/shapes.mjs';
import { createReader, createWriter, fan, selectLines, selectRecords } from '../../dist/index.js';
import { bytes, jsonLines, seeded, seq, zst } from '../support/data.mjs';
import { serve } from '../support/server.mjs';
import { needs, ROOT, Sandbox } from '../support/shell.mjs';

const world = new World(5);
const COMMENTS = [0, 1, 2].map(() => jsonLines(...Array.from({ length: 2000 }, () => world.comments())));
const TABLE = 'id,note\r\n1,"two\nlines"\r\n007,"a ""b"", c"\r\n3,\r\n';
/** Uncompressed and this large, a file is read by workers. */
const LONG_TABLE = `id,note\n${Array.from({ length: 150_000 }, (_, id) => `${id},"${'é'.repeat(id % 50)}\n,${id}"\n`).join('')}`;
const box = new Sandbox({
  ...Object.fromEntries(COMMENTS.map((lines, at) => [`${at}.jsonl.zst`, zst(lines)])),
  'a.csv': TABLE,
  'b.csv': 'id,note\n4,x',
  'other.csv': 'note,id\nx,5\n',
  'long.csv': LONG_TABLE,
});
const paths = (...names) => names.map((name) => box.path(name));
const DUMPS = paths('0.jsonl.zst', '1.jsonl.zst', '2.jsonl.zst');
const from = (content) => Readable.from([Buffer.from(content)]);

async function all(iterable, items = []) {
  for await (const item of iterable) items.push(item);
  return items;
}

test('createReader gives the bytes that the commands print', needs('jq', 'zstd'), async () => {
  const cases = [
    [DUMPS, {}, 'zstd -dc *.jsonl.zst'],
    [
      DUMPS[0],
      { pattern: '"score":1', invertMatch: true, maxCount: 9 },
      `zstd -dc 0.jsonl.zst | grep -v '"score":1' | sed -n 1,9p`,
    ],
    [
      DUMPS,
      { where: 'score>5', fields: 'id,author as by' },
      "zstd -dc *.jsonl.zst | jq -c 'select(.score > 5) | {id, by: .author}'",
    ],
    [DUMPS, { fields: 'id,body', format: 'csv' }, 'zjgrep --fields id,body --format csv *.jsonl.zst 2> /dev/null'],
    [paths('a.csv', 'b.csv'), { where: 'id>1' }, "zjgrep --where 'id>1' a.csv b.csv"],
    [box.path('b.csv'), { ignoreCase: false, threads: 1 }, 'cat b.csv'],
    [box.path('long.csv'), { threads: 2 }, 'cat long.csv'],
  ];
  for (const [source, options, reference] of cases)
    assert.ok((await buffer(createReader(source, options))).equals(box.expect(reference).bytes), reference);
  assert.throws(() => createReader(DUMPS, { pattern: 'a', skipBytes: 1 }), { code: 'USAGE', message: /skipBytes/ });
});

test('selectRecords gives what JSON.parse and csv-parse give, on the calling thread and on workers', async () => {
  const comments = COMMENTS.join('').trimEnd().split('\n').map(JSON.parse);
  assert.deepEqual(await all(selectRecords(DUMPS)), comments);
  assert.deepEqual(
    await all(selectRecords(DUMPS, { where: 'score>5', fields: ['id', 'score as n'] })),
    comments.filter(({ score }) => score > 5).map(({ id, score }) => ({ id, n: score })),
  );
  assert.deepEqual(await all(selectRecords(box.path('a.csv'))), parse(TABLE, { columns: true }));
  assert.deepEqual(await all(selectRecords(paths('b.csv', 'other.csv'))), [
    { id: '4', note: 'x' },
    { id: '5', note: 'x' },
  ]);
  const rows = parse(LONG_TABLE, { columns: true, raw: true });
  for (const threads of [1, 3]) {
    const records = await all(selectRecords(box.path('long.csv'), { threads }));
    assert.equal(JSON.stringify(records), JSON.stringify(rows.map(({ record }) => record)));
    const lines = await all(selectLines(box.path('long.csv'), { inputFormat: 'csv', threads }));
    assert.equal(lines.join('|'), ['id,note', ...rows.map(({ raw }) => raw.slice(0, -1))].join('|'));
  }
});

test('selectRecords reads every format', async () => {
  const cases = [
    ['[\n{"a":1},\n{"a":[2]}\n]\n', {}, [{ a: 1 }, { a: [2] }]],
    ['10:00 stdout F {"a":1}\n[1,2]\n', {}, [{ a: 1 }, [1, 2]]],
    [
      'a=1 b="x \\"y\\""\nc=2 { "c":3,"d":null }\n',
      {},
      [
        { a: '1', b: 'x "y"' },
        { c: '2', d: null },
      ],
    ],
    ['1 WARN disk full\n', { lineFormat: '<n> <level> <text>' }, [{ n: '1', level: 'WARN', text: 'disk full' }]],
    ['[White "Ann"]\n\n1. e4 e5\n2. d4 *\n', { inputFormat: 'pgn' }, [{ White: 'Ann', moves: '1. e4 e5 2. d4 *' }]],
    ['a,b,a\n1,2,3\n', { inputFormat: 'csv' }, [{ '[0]': '1', b: '2', a: '3' }]],
    [
      '1,2\n3,4\n',
      { inputFormat: 'csv' },
      [
        ['1', '2'],
        ['3', '4'],
      ],
    ],
    ['#separator \\x09\n#fields\ta\tb\n-\t2\n', {}, [{ a: null, b: '2' }]],
  ];
  for (const [input, options, records] of cases)
    assert.deepEqual(await all(selectRecords(from(input), options)), records, input);
  const request = '10.0.0.1 - - [01/Jun/2024:10:00:00 +0000] "GET /a HTTP/1.1" 404 12 "-" "curl"\n';
  const [{ ip, path, status }] = await all(selectRecords(from(request)));
  assert.deepEqual([ip, path, status], ['10.0.0.1', '/a', '404']);
});

test('selectRecords rounds no id, and mangles no text in silence', async () => {
  const input = jsonLines(
    '{"id":1234567890123456789,"text":"\\" 1234567890123456789 NaN \\\\","at":[-9007199254740993,9007199254740991,0]}',
    '{"f":0.12345678901234567890,"g":12345678901234567890.5,"h":1e-1234567890123456,"z":"0"}',
    '{"n":NaN,"i":[Infinity,-Infinity],"__proto__":9007199254740993}',
  );
  assert.deepEqual(await all(selectRecords(from(input))), [
    { id: 1234567890123456789n, text: '" 1234567890123456789 NaN \\', at: [-9007199254740993n, 2 ** 53 - 1, 0] },
    { f: Number('0.12345678901234567890'), g: Number('12345678901234567890.5'), h: 0, z: '0' },
    { n: NaN, i: [Infinity, -Infinity], ['__proto__']: 9007199254740993n },
  ]);
  assert.deepEqual(await all(selectRecords(from('{"n":NaN}'))), [{ n: NaN }]);
  const digits = '1'.repeat(6e6);
  assert.ok((await all(selectRecords(from(`{"a":"${digits}"}`))))[0].a === digits);
  const latin1 = bytes('{"a":"caf\xe9"}\n');
  await assert.rejects(all(selectRecords(from(latin1))), { code: 'UNREAD', message: /line 1 is not UTF-8/ });
  assert.deepEqual(await all(selectRecords(from(latin1), { encoding: 'latin1' })), [{ a: 'café' }]);
  await assert.rejects(all(selectRecords(from('plain words\n'))), { code: 'UNREAD', message: /`lineFormat: / });
});

test('several paths and URLs come in order, under one header, until one fails', async () => {
  const sources = [pathToFileURL(box.path('a.csv')), box.path('b.csv')];
  assert.deepEqual((await all(selectLines(sources, { where: 'id<5' }))).map(String), [
    'id,note',
    '1,"two\nlines"',
    '3,',
    '4,x',
  ]);
  assert.equal(await text(createReader(sources[0])), TABLE);
  assert.deepEqual(await all(selectLines([])), []);
  assert.equal((await all(fan(sources, { noWrite: true }))).length, 2);
  for (const [name, code] of Object.entries({ none: 'ENOENT', 'other.csv': 'OTHER_COLUMNS' })) {
    const lines = [];
    const failing = all(selectLines(paths('b.csv', name, 'a.csv'), { where: 'id>0' }), lines);
    await assert.rejects(failing, { code, message: new RegExp(`/${name}: `) });
    assert.deepEqual(lines.map(String), ['id,note', '4,x']);
  }
  box.write('unread', jsonLines({ n: '1ms' }, { n: 2 }));
  const records = [];
  await assert.rejects(all(selectRecords(paths('unread', 'unread'), { where: 'n>0' }), records), { code: 'UNREAD' });
  assert.deepEqual(records, [{ n: 2 }, { n: 2 }]);
  assert.throws(() => selectLines([from('a')]), { code: 'USAGE' });
});

test('addresses may be several, and URL objects, and a key never goes to two origins', async () => {
  const [one, other] = await Promise.all([1, 2].map(() => serve(({ path }) => ({ body: zst(`${path}\n`) }))));
  const sources = [new URL(`${one.url}/a`), box.path('b.csv'), `${other.url}/b`];
  await assert.rejects(all(selectLines(sources, { httpHeader: 'X-Key: secret' })), {
    code: 'USAGE',
    message: /^`httpHeader` may hold a key/,
  });
  assert.deepEqual([one.requests, other.requests], [[], []]);
  assert.deepEqual((await all(selectLines(sources))).map(String), ['/a', 'id,note', '4,x', '/b']);
  assert.equal(await text(createReader(sources[0])), '/a\n');
});

test('selectLines gives the lines of a plain split, whatever their lengths and wherever batches and chunks end', async () => {
  const length = fc.oneof(fc.nat(3), fc.nat(200), fc.integer({ min: 32_760, max: 32_770 }), fc.nat(100_000));
  const line = fc.tuple(length, fc.constantFrom('x', 'y'), fc.constantFrom('\n', '\r\n'));
  const property = fc.asyncProperty(fc.array(line, { minLength: 1, maxLength: 30 }), async (parts) => {
    const round = parts.map(([count, letter, end], at) => `${at}${letter.repeat(count)}${end}`).join('');
    // With two threads, workers read a file of this size.
    const content = round.repeat(round.length < 1000 ? 10 : Math.ceil(2 ** 23 / round.length));
    box.write('lengths', content);
    const lines = content.split(/\r?\n/).slice(0, -1);
    for (const threads of [1, 2]) {
      const selected = async (options) => (await all(selectLines(box.path('lengths'), { ...options, threads }))).join();
      assert.ok((await selected({})) === lines.join());
      assert.ok((await selected({ pattern: 'x' })) === lines.filter((each) => each.includes('x')).join());
    }
  });
  await fc.assert(property, seeded(12));
});

test('a signal stops a reader or an iteration at once, also one that waits, and is let go', async () => {
  const aborted = { name: 'AbortError', code: 'ABORT_ERR' };
  for (const read of [createReader, selectLines, selectRecords]) {
    for (const source of [DUMPS, DUMPS[0], box.path('long.csv')]) {
      await assert.rejects(all(read(source, { signal: AbortSignal.abort() })), aborted);
      const stopper = new AbortController();
      const items = read(source, { signal: stopper.signal })[Symbol.asyncIterator]();
      await items.next();
      stopper.abort();
      await assert.rejects(items.next(), aborted);
      assert.deepEqual(getEventListeners(stopper.signal, 'abort'), []);
    }
    const silent = new PassThrough();
    const stopper = new AbortController();
    setTimeout(() => stopper.abort(), 20);
    await assert.rejects(all(read(silent, { signal: stopper.signal })), aborted);
    assert.ok(silent.destroyed);
    const unread = new PassThrough();
    const early = new AbortController();
    const items = read(unread, { signal: early.signal });
    early.abort();
    assert.ok(unread.destroyed);
    await assert.rejects(all(items), aborted);
  }
});

test('an iteration behaves as an async generator does', async () => {
  const lines = selectLines(from(seq(20_000)));
  const results = await Promise.all(Array.from({ length: 20_001 }, () => lines.next()));
  assert.equal(results.map(({ value }) => value ?? '').join('\n'), seq(20_000));
  const left = selectLines(from(seq(3)));
  await left.next();
  await assert.rejects(left.throw(new RangeError()), RangeError);
  assert.deepEqual(await left.next(), { done: true, value: undefined });
});

test('a call that is repeated sees its list as it is now, and warns again', async () => {
  const selected = async (options) => String(await all(selectLines(from('{"k":"a"}\n{"k":"b"}\n'), options)));
  for (const key of ['a', 'b']) {
    box.write('list', `${key}\n`);
    assert.equal(await selected({ where: `k in @${box.path('list')}` }), `{"k":"${key}"}`);
  }
  for (const _ of [1, 2]) await Promise.all([once(process, 'warning'), selected({ pattern: 'a\\|b' })]);
});

test('a message names options by their keys, and leaves quoted text alone', async () => {
  const failures = [
    [() => createReader(DUMPS, { inField: 'a' }), '`inField` has no pattern to match; add one with `pattern`'],
    [() => all(selectLines(DUMPS, { format: 'tsv' })), /write `format: 'text'`$/],
    [() => all(selectLines(DUMPS, { pattern: 'a -i (' })), /^pattern 'a -i \('.* use `fixedStrings`$/],
    [() => all(selectLines(DUMPS, { maxLineBytes: 9 })), /0.jsonl.zst: a line is longer than `maxLineBytes`/],
    [() => all(selectRecords(from('{\n"a":1\n}\n'))), /add `pre: 'jq -c \.'` \(`ignoreErrors` makes/],
    [() => createWriter({ index: true, seekable: false }), /^`index` needs .* leave out `seekable: false`$/],
    [() => createReader(DUMPS, { format: 'csv' }), /with `fields: 'a,b'`$/],
    [() => all(selectLines(box.path('a.csv'), { fields: 'x -i y' })), /has no column x -i y;.*\["x -i y"\]/],
    [() => all(fan(DUMPS, { resume: true })), /^`resume` reads what `report` wrote/],
  ];
  for (const [action, message] of failures) await assert.rejects(async () => action(), { message });
  const [{ error }] = await all(fan(DUMPS[0], { maxOutput: 5, noWrite: true }));
  assert.match(error, /raise `maxOutput`$/);
});

test('each option is declared with its help', () => {
  const declarations = readFileSync(`${ROOT}/dist/library/option-types.d.ts`, 'utf8');
  assert.match(
    declarations,
    /interface RecordOptions {[^}]*\/\*\* Match whole words only\. \*\/\n {2}wordRegexp\?: boolean/,
  );
  assert.doesNotMatch(declarations, /Implies --/);
  assert.match(declarations, /format\?: 'jsonl' \| 'csv' \| 'text'/);
});
