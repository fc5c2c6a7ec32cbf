// --cluster-by: the order that it writes, that it loses nothing, what a search then skips, and what it refuses.
import assert from 'node:assert/strict';
import { buffer } from 'node:stream/consumers';
import { test } from 'node:test';
import fc from 'fast-check';
import { createWriter } from '../../dist/index.js';
import { sinkSettings } from '../../dist/shared/options/index.js';
import { createSink } from '../../dist/shared/output/index.js';
import { Scope } from '../../dist/shared/simd/index.js';
import { decompress } from '../../scripts/zstd.mjs';
import { jsonLines, RUNS, seeded, zst } from '../support/data.mjs';
import { check, noise } from '../support/indexed.mjs';
import { grep } from '../support/pipeline.mjs';
import { needs, Sandbox } from '../support/shell.mjs';

const range = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const linesOf = (text) => String(text).match(/.*\r?\n/g) ?? [];

/** The file that a sink writes when it is given the text in pieces of this size. */
async function clustered(text, values, pieceBytes = Infinity, memory = Infinity) {
  const [scope, pieces, bytes] = [new Scope(), [], Buffer.from(text)];
  const settings = sinkSettings(values, false, assert.fail, memory);
  const sink = createSink((piece) => void pieces.push(Buffer.from(piece)), settings, { scope, warn() {} });
  for (let at = 0; at < bytes.length; at += pieceBytes) await sink.write(bytes.subarray(at, at + pieceBytes));
  await sink.end();
  scope.release();
  return Buffer.concat(pieces);
}

/** The order of one batch, by JSON.parse. */
function reference(lines, pick) {
  const groups = new Map();
  const [opening, keyless] = [[], []];
  for (const line of lines) {
    let value;
    try {
      value = pick(JSON.parse(line));
    } catch {}
    const key = typeof value === 'string' ? value : JSON.stringify(value);
    if (value === undefined) (groups.size > 0 ? keyless : opening).push(line);
    else (groups.get(key) ?? groups.set(key, []).get(key)).push(line);
  }
  return [opening, ...groups.values(), keyless].flat();
}

const VALUES = [
  ...[
    '62',
    '62.0',
    '6.2e1',
    '620E-1',
    '"62"',
    '"62.0"',
    '"\\u00362"',
    '-0',
    '0',
    '-7',
    '"-7"',
    'true',
    '"true"',
    'null',
  ],
  ...[
    '"science"',
    '"Science"',
    '"scie\\u006ece"',
    '"ſcience"',
    '"наука"',
    '"\\u041dаука"',
    '"café"',
    '"CAFÉ"',
    '"Գիտ"',
  ],
  ...[
    '""',
    '"a\\nb"',
    '"a\\/b"',
    '"a/b"',
    '"😀"',
    '"\\ud83d\\ude00"',
    '[]',
    '[62,"science"]',
    '[ 62, "science" ]',
    '{"k":62}',
  ],
];
const value = fc.constantFrom(...VALUES);
const member = fc.oneof(
  { arbitrary: fc.tuple(fc.constantFrom('"k":', '"k":', '"k": ', '"\\u006b":', '"j":'), value), weight: 4 },
  fc.tuple(fc.constant('"n":{"k":'), value, fc.constant('}')),
);
const line = fc.oneof(
  {
    arbitrary: fc
      .array(member, { maxLength: 3 })
      .map((some) => (pad) => `{${[...some.map((parts) => parts.join('')), `"p":"${pad}"`]}}`),
    weight: 8,
  },
  fc.constantFrom('', 'no record, but science', '{"k":"science","to', '62', '["science"]').map((text) => () => text),
);
const text = fc
  .array(fc.tuple(line, fc.constantFrom('\n', '\n', '\r\n')), { maxLength: 40, size: 'max' })
  .map((lines) => `${lines.map(([make, end], at) => make(noise(1000, at)) + end).join('')}{"k":1,"n":{"k":1}}\n`);
const KEYS = { k: (record) => record.k, 'n.k': (record) => record.n.k };
const operand = fc.oneof(value, fc.constantFrom('science', 'SCIENCE', 'НАУКА', 'Café', 'գիտ', 'absent'));
const query = fc.record({
  where: fc
    .tuple(
      fc.constantFrom('k', 'k', 'n.k', 'k[]', 'k.k', 'j'),
      fc.constantFrom('=', '=', '!=', ' in absent,62,'),
      operand,
    )
    .filter((parts) => !/^[[{]/.test(parts[2]))
    .map((parts) => [parts.join('')]),
  ignoreCase: fc.boolean(),
});

test('lines come in the order of a plain reference, and a search gives the same with the index as without', async () => {
  let skipping = 0;
  const options = fc.record({
    clusterBy: fc.constantFrom(...Object.keys(KEYS)),
    frameSize: fc.constantFrom(1, 1, 3000),
    indexField: fc.constantFrom(undefined, undefined, ['k[],k.k']),
  });
  const property = async (content, values, pieceBytes, queries) => {
    const file = await clustered(content, values, pieceBytes);
    const written = decompress(file);
    assert.deepEqual(linesOf(written), reference(linesOf(content), KEYS[values.clusterBy]));
    await check(file, written);
    for (const each of queries) {
      const search = (ignoreIndex) => grep(file, { ...each, lineNumber: true, ignoreIndex }, { seekable: true });
      const [found, full] = [await search(false), await search(true)];
      assert.ok([undefined, 'UNREAD', 'UNKNOWN_KEY'].includes(full.error?.code), full.error);
      assert.deepEqual([found.text, found.error?.message], [full.text, full.error?.message], JSON.stringify(each));
      if (found.bytesSkipped > 0 && full.text) skipping++;
    }
  };
  const queries = fc.array(query, { minLength: 20, maxLength: 20 });
  const pieceBytes = fc.constantFrom(Infinity, 7, 1500);
  await fc.assert(fc.asyncProperty(text, options, pieceBytes, queries, property), {
    ...seeded(60),
    endOnFailure: true,
  });
  assert.ok(skipping > 100 * RUNS, `too few searches skipped frames: ${skipping}`);
});

const FORUMS = range(300, (at) => (at === 40 ? 'science' : `forum${at}`));
const comment = (id) => ({
  id,
  subreddit: FORUMS[(id * 7919) % (id % 3 ? 10 : 300)],
  created_utc: 1672531200 + ((id * 7) % 90) * 86400,
  body: `science ${noise(id % 1000 ? 150 : 300_000, id)}`,
});
const TEXT = jsonLines(...range(6000, comment));

test('each batch has its values together, and where it ends does not depend on the pieces', async () => {
  const values = { clusterBy: 'subreddit', index: false };
  const written = await clustered(TEXT, values, Infinity, 2 ** 22);
  for (const pieceBytes of [1000, 70_001])
    assert.ok(written.equals(await clustered(TEXT, values, pieceBytes, 2 ** 22)));
  // A batch is a stretch of the input, so it ends where the lines so far are the input's first.
  const [given, lines] = [linesOf(TEXT), linesOf(written)];
  const starts = [0];
  let greatest = 0;
  for (const [at, line] of lines.entries()) {
    greatest = Math.max(greatest, JSON.parse(line).id);
    if (greatest === at && at > starts.at(-1)) starts.push(at + 1);
  }
  const batches = starts.slice(1).map((end, index) => given.slice(starts[index], end));
  assert.ok(batches.length >= 3 && batches.length <= 6, `${starts}`);
  assert.deepEqual(
    lines,
    batches.flatMap((batch) => reference(batch, (record) => record.subreddit)),
  );
});

test('lines without the key stay in front or go last, in a batch that is sorted in many runs', async () => {
  const lineAt = (n) =>
    n < 3000 || n % 7 === 0 ? `{"other":${n}}` : n % 11 === 0 ? `torn ${n}` : `{"k":${n % (n >> 6)},"n":${n}}`;
  const lines = range(40_000, (n) => `${lineAt(n)}\n`);
  // This much memory gives runs of 64 KiB, and room for all the lines in one batch.
  const written = await clustered(lines.join(''), { clusterBy: 'k', index: false }, 5000, 2 ** 24);
  assert.deepEqual(linesOf(written), reference(lines, KEYS.k));
});

const box = new Sandbox({ 'dumps/a.jsonl.zst': zst(TEXT), 'a.jsonl': TEXT, 'a.csv': 'k,j\n1,"a\n{}\n"\n2,b\n' });

test('every way of writing gives the same lines, on any number of threads', async () => {
  const wanted = reference(linesOf(TEXT), (record) => record.subreddit).join('');
  const flags = '--cluster-by subreddit';
  for (const command of [
    `cat a.jsonl | zjcat ${flags}`,
    `ZJTOOLS_NO_WASM=1 zjcat ${flags} a.jsonl`,
    `zjgrep ${flags} science dumps/*`,
    `zfan -q ${flags} dumps -o out && cat out/a_filtered.jsonl.zst`,
    `zfan -q ${flags} dumps -o -`,
  ])
    assert.ok(String(decompress(box.expect(command).bytes)) === wanted, command);
  assert.ok(String(decompress(await buffer(createWriter({ clusterBy: 'subreddit' }).end(TEXT)))) === wanted);
  const merged = (threads) => `zjgrep -h -j${threads} --memory 8M ${flags} science dumps/* a.jsonl dumps/* | zjcat`;
  box.same(merged(4), merged(1));
});

test('the recipe writes a zstd file in which one forum is a small part', needs('zstd', 'jq'), () => {
  box.expect('zfan -q dumps --fields id,subreddit,body --cluster-by subreddit --frame-size 64K --suffix "" -o packed');
  box.same('zstd -dc packed/a.jsonl.zst | sort', "jq -c '{id,subreddit,body}' a.jsonl | sort");
  box.same(
    'zjgrep --where subreddit=forum57 packed/*',
    `jq -c 'select(.subreddit=="forum57") | {id,subreddit,body}' a.jsonl`,
  );
  box.expect('zjcat --test packed/*');
  const report = JSON.parse(box.expect('zfan -q --no-write --report - -i --where subreddit=SCIENCE packed').stdout);
  assert.equal(report.selected, range(6000, comment).filter(({ subreddit }) => subreddit === 'science').length);
  assert.ok(report.bytesDecoded < 400_000 && report.bytesSkipped > 2e6, JSON.stringify(report));
});

test('a part of a time can be the key, and is then skipped by', needs('jq'), () => {
  box.expect("zjcat --cluster-by 'month(created_utc)' --frame-size 64K a.jsonl > months.zst; zjcat --test months.zst");
  const month = 'jq -r \'.created_utc | strftime("%Y-%m")\'';
  box.expect(`zjcat months.zst | ${month} | uniq`, { stdout: '2023-01\n2023-02\n2023-03\n' });
  box.expect("zjgrep -c --explain --where 'month(created_utc)=2023-02' months.zst", {
    stdout: box.expect(`${month} a.jsonl | grep -c 2023-02`).stdout,
    stderr: /index: skipped [\d.]+ MiB/,
  });
});

test('it goes with --split-by, and counts for --resume', () => {
  box.expect("zfan -q a.jsonl --split-by 'month(created_utc)' --cluster-by subreddit -o split");
  const parts = box.list('split').map((name) => linesOf(box.expect(['zjcat', `split/${name}`]).stdout));
  assert.deepEqual(parts.flat().sort(), linesOf(TEXT).sort());
  for (const part of parts) {
    const inOrder = part.toSorted((a, b) => JSON.parse(a).id - JSON.parse(b).id);
    assert.deepEqual(
      part,
      reference(inOrder, (record) => record.subreddit),
    );
  }
  const run = 'zfan -q a.jsonl -o resumed --report report --resume --index';
  box.expect(run);
  box.refuses(`${run} --cluster-by id`, /settings/);
});

test('a byte order mark and a header stay in front, and a last line gets its newline', () => {
  const input = '\ufeff{"version":1}\n# a\n{"k":1}\n# b\n{"k":2}\n{"k":1}';
  const stdout = '\ufeff{"version":1}\n# a\n{"k":1}\n{"k":1}\n{"k":2}\n# b\n';
  box.expect('zjcat --cluster-by k | zjcat', { input, stdout });
  box.expect('zjcat --cluster-by k | zjcat', { input: '', stdout: '' });
});

test("a writer's flush ends the batch", async () => {
  const writer = createWriter({ clusterBy: 'k' });
  const written = buffer(writer);
  writer.write('{"k":1}\n{"k":2}\n{"k":1}\n{"k"');
  await writer.flush();
  writer.end(':1}\n');
  assert.equal(String(decompress(await written)), '{"k":1}\n{"k":1}\n{"k":2}\n{"k":1}\n');
});

test('other formats and keys with many values are refused, and nothing is written', () => {
  for (const [command, cause] of [
    ['zjcat --cluster-by k a.csv', /needs JSON records/],
    ['zjgrep --cluster-by k --where k=1 a.csv', /needs JSON records/],
    ["printf 'k=1\\nk=2\\n' | zjcat --cluster-by k", /needs JSON records/],
    ['iconv -t utf16 a.jsonl | zjcat --cluster-by id', /needs JSON records in UTF-8/],
    ['zjgrep --cluster-by id --fields id --format csv a.jsonl', /leave out --format csv/],
    ["zjgrep --cluster-by id --record-start '^\\{' id a.jsonl", /needs JSON records/],
    ['zjgrep --cluster-by subreddit --fields id a.jsonl', /have no subreddit; add it to --fields/],
    ["zjgrep --cluster-by 'tags[0]' --fields 'tags[0]' a.jsonl", /have no tags; add it to --fields/],
    ["zjcat --cluster-by 'tags[].name' a.jsonl", /\[\] gives many/],
    ["zjcat --cluster-by 'month(times[])' a.jsonl", /\[\] gives many/],
    ['zjcat --cluster-by id,subreddit a.jsonl', /takes one key/],
    ["zjcat --cluster-by 'a[' a.jsonl", /--cluster-by: /],
    ['zjcat --cluster-by id --line-buffered a.jsonl', /cannot be --line-buffered/],
    ['zjcat --cluster-by id --no-zstd a.jsonl', /--cluster-by needs seekable zstd output; leave out --no-zstd/],
  ])
    box.refuses(command, cause, { stdout: '' });
  box.expect('zfan --cluster-by k a.csv -o refused --keep-partial', {
    status: 2,
    stderr: /a.csv: --cluster-by needs JSON/,
  });
  assert.deepEqual(box.list('refused'), []);
  box.expect('zjgrep --cluster-by k --fields k a.csv | zjcat', { stdout: '{"k":"1"}\n{"k":"2"}\n' });
});

test('a key that no record has gets a warning, and the lines keep their order', () => {
  const { stdout } = box.expect('zjcat --cluster-by subredit a.jsonl | zjcat', { stderr: /records have no subredit/ });
  assert.ok(stdout === TEXT);
});
