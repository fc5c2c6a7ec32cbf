// The index in a .zst file: what it rules out, what it costs, and that no damage or change to the file loses a line.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { test } from 'node:test';
import { createWriter } from '../../dist/index.js';
import { crc32 } from '../../dist/shared/base/index.js';
import { writeSeekTable } from '../../dist/shared/codec/zstd/seek-table.js';
import { bytes, flipped, jsonLines, seq, zst } from '../support/data.mjs';
import {
  asFile,
  check,
  chooserFor,
  indexed,
  linesRead,
  listed,
  noise,
  seekTableOf,
  skippedLines,
  stretchesOf,
} from '../support/indexed.mjs';
import { needs, ROOT, Sandbox } from '../support/shell.mjs';

const digest = (text) => createHash('sha256').update(String(text)).digest('hex');
const range = (count, make) => Array.from({ length: count }, (_, at) => make(at));

/** Record n is on line n + 1. Each is large enough to fill a frame. */
const record = (n) => ({
  id: digest(n).slice(0, 12),
  author: `user${n}`,
  t: 1_700_000_000 + 60 * n,
  day: new Date(Date.UTC(2024, 0, 1 + n)).toISOString(),
  account: n % 2 ? 7 : 9_000_000 + n,
  zero: 0,
  user: { karma: 10 * n },
  body: n === 5 ? 'said\n“Bitcoin” and привет' : 'nothing much',
  pad: noise(3000, n),
});
const TEXT = jsonLines(...range(12, record));
const FILE = indexed(TEXT, { frameSize: 1, indexField: ['user.karma'] });
const ALL = range(12, (at) => at + 1);
const BITCOIN = { pattern: ['bitcoin'], ignoreCase: true, wordRegexp: true };

/** The file's frames, the index's too, without the seek table. */
async function framesOf(file) {
  let end = 0;
  return (await seekTableOf(file)).map(({ compressed, decoded }) => {
    end += compressed;
    return { compressed, decoded, bytes: Buffer.from(file.subarray(end - compressed, end)) };
  });
}

const fileOf = (frames) => Buffer.concat([...frames.map((frame) => frame.bytes), writeSeekTable(frames)]);

/** FILE with a change to its index's prefix or header, and the checksums that docs/index-format.md asks for. */
async function rewritten(change) {
  const frames = await framesOf(FILE);
  const index = frames.at(-1).bytes;
  const rowsAt = 28 + index.readUInt32LE(20);
  const rows = index[30];
  change(index);
  const entries = writeSeekTable(frames.slice(0, -1)).subarray(8, -9);
  const covered = [entries, frames.at(-2).bytes.subarray(-4), index.subarray(0, 24), index.subarray(28, rowsAt)];
  const checksum = crc32(Buffer.concat(covered));
  index.writeUInt32LE(checksum, 24);
  for (let row = 0, size = (index.length - rowsAt) / rows; row < rows; row++) {
    const end = rowsAt + (row + 1) * size - 4;
    index.writeUInt32LE(crc32(index.subarray(end + 4 - size, end), (checksum ^ row) >>> 0), end);
  }
  return fileOf(frames);
}

const QUERIES = [
  [BITCOIN, [6]],
  [{ pattern: ['ПРИВЕТ'], ignoreCase: true }, [6]],
  [{ pattern: [digest(3).slice(2, 11)] }, [4]],
  [{ pattern: ['\\b(user2|user9)",.*pad'] }, [3, 10]],
  [{ pattern: ['^said\\n'], inField: ['body'] }, [6]],
  [{ pattern: [...range(500, (at) => `absent_${at}_word`), digest(7).slice(0, 12)] }, [8]],
  [{ where: ['author=user11'] }, [12]],
  [{ where: [`author in user10,${range(500, (at) => `nobody${at}`)}`] }, [11]],
  [{ where: ['body~Bitcoin'] }, [6]],
  [{ where: ['t>=1700000120', 't<1700000240'] }, [3, 4]],
  [{ where: ['t>2023-11-14T22:23Z'] }, [11, 12]],
  [{ where: ['day>=2024-01-03', 'day<2024-01-05'] }, [3, 4]],
  [{ where: ['day=2024-01-03'] }, [3]],
  [{ where: ['day in 2024-01-03,2024-01-09'] }, [3, 9]],
  [{ where: ['day>2024-01-10'] }, [11, 12]],
  [{ where: ['day<=2024-01-02'] }, [1, 2]],
  [{ where: ['day<2024'] }, []],
  [{ where: ['day<=2024-01-02'], timezone: 'America/Lima' }, [1, 2, 3, 4]],
  [{ where: ['t=1.70000006e9'] }, [2]],
  [{ where: ['zero>0'] }, []],
  [{ where: ['absent>0'] }, []],
  [{ where: ['absent exists'] }, []],
  [{ where: ['user.karma>=100'] }, [11, 12]],
  [{ where: ['user.karma>109.99999999999999999999'] }, [12]],
  [{ where: ['user.other>=100'] }, []],
  [{ where: ['user.zero>=100'] }, ALL],
  [{ whereAny: ['author=user10', 'user.karma=30'] }, [4, 11]],
  [{ ...BITCOIN, beforeContext: 2, afterContext: 1 }, [4, 5, 6, 7]],
  [{ ...BITCOIN, header: true }, [1, 6]],
  [{ ...BITCOIN, maxLineBytes: 100 }, ALL],
];

test('a rare query reads only the frames that can match', async () => {
  for (const [values, lines] of QUERIES) assert.deepEqual(await linesRead(FILE, values), lines, JSON.stringify(values));
});

test('a stored file of format version 1 is still read', async () => {
  // TEXT, as written by: zjcat --frame-size 1 --index-field user.karma
  const stored = readFileSync(join(ROOT, 'test/fixtures/index-v1.jsonl.zst'));
  assert.ok(await check(stored, TEXT));
  for (const [values, lines] of QUERIES) {
    // It was made under other rules for records, so only its words rule frames out, and only for ASCII.
    const read = await linesRead(stored, values);
    if (!/[<>]|=\d|^day|\P{ASCII}/u.test([values.where, values.whereAny, values.pattern]))
      assert.deepEqual(read, lines, JSON.stringify(values));
    else
      assert.ok(
        lines.every((line) => read.includes(line)),
        JSON.stringify(values),
      );
  }
});

test('a word beyond ASCII is found between marks that are beyond ASCII too', async () => {
  const file = indexed(`«Привет» ${noise(2000, 1)}\nпока ${noise(2000, 2)}\n`, { frameSize: 1 });
  assert.deepEqual(await linesRead(file, { pattern: ['привет'], wordRegexp: true, ignoreCase: true }, 2), [1]);
});

test('a number inside a range is still looked up by its digits, unless one has an exponent', async () => {
  const frame = (n, value) => `{"k":1}\n{"k":${value},"n":{"k":${value}}}\n{"k":1000000,"p":"${noise(2000, n)}"}\n`;
  const file = indexed(['555', '4242', '4242.0', '4.242e3', '556'].map((value, n) => frame(n, value)).join(''), {
    frameSize: 1000,
  });
  for (const path of ['k', 'n.k'])
    assert.deepEqual(
      await linesRead(file, { where: [`${path}=4242`] }, 15),
      range(9, (at) => at + 4),
    );
});

test('a query that no index can help does not look for one, and a file with none costs one read', async () => {
  const hopeless = [
    { ...BITCOIN, invertMatch: true },
    { where: ['a=b'], strict: true },
    { whereNot: ['a=b'] },
    { where: ['a!=b'] },
    { pattern: ['bitcoin', 'a.*b'] },
    { pattern: range(5000, (at) => `pattern${at}`) },
  ];
  for (const values of hopeless) assert.equal(chooserFor(values), undefined);
  for (const plain of [zst(TEXT), indexed(TEXT, { index: false, frameSize: 1 }), Buffer.alloc(0)]) {
    const file = asFile(plain);
    assert.deepEqual([await chooserFor(BITCOIN)(file), file.reads], [undefined, 1]);
  }
});

test('groups are read as they are needed, and context crosses them', async () => {
  const text = jsonLines(...range(600, (n) => ({ n, pad: noise(600, n) })));
  const file = indexed(text, { frameSize: 1 });
  assert.equal((await framesOf(file)).filter(({ decoded }) => decoded === 0).length, 3);
  assert.ok(await check(file, text));
  const values = { whereAny: ['n=255', 'n=512'], beforeContext: 1, afterContext: 1 };
  assert.deepEqual(await linesRead(file, values, 600), [255, 256, 257, 512, 513, 514]);
  const [whole, part] = [asFile(file), asFile(file)];
  const choose = chooserFor({ where: ['n<1'] });
  assert.equal((await listed(await choose(whole))).length, 2);
  await (await choose(part)).next();
  assert.equal(whole.reads - part.reads, 2);

  // The lines before a damaged group may be context for a match in it.
  const frames = await framesOf(file);
  frames[513].bytes[40] ^= 1;
  const read = await linesRead(fileOf(frames), { where: ['n=256'], beforeContext: 2 }, 600);
  assert.deepEqual(
    read,
    range(346, (at) => at + 255),
  );
});

test('frames that a full read would refuse or convert are read', async () => {
  const rest = `${noise(2000, 1)}\n`;
  const absent = { pattern: ['absent'], wordRegexp: true };
  for (const start of ['BZh91AY&SY', '\0\0', 'a\0b\0'])
    assert.deepEqual(await linesRead(indexed(bytes(start + rest + rest), { frameSize: 1 }), absent, 2), [1]);
  for (const start of ['\xff\xfe', 'a\rb'])
    assert.deepEqual(await linesRead(indexed(bytes(start + rest + rest), { frameSize: 1 }), absent, 2), [1, 2]);
  const latin = indexed(bytes(`${rest}caf\xe9${rest}${rest}`), { frameSize: 1 });
  assert.deepEqual(await linesRead(latin, absent, 3), []);
  assert.deepEqual(await linesRead(latin, { ...absent, pattern: ['café'] }, 3), [2]);
  const long = indexed(`${rest}${'long '.repeat(8000)}${rest}${rest}`, { frameSize: 1 });
  assert.deepEqual(await linesRead(long, { ...absent, maxLineBytes: 40_000 }, 3), [2]);
});

test('a field that got no range is not taken for absent', async () => {
  const wide = Object.fromEntries([...range(400, (at) => [`k${at}`, at]), ['x'.repeat(300), 1]]);
  const text = jsonLines({ ...wide, pad: noise(200_000, 1) });
  const file = indexed(text, { indexField: ['k398'] });
  assert.ok(await check(file, text));
  for (const key of ['k399', 'x'.repeat(300)]) assert.deepEqual(await linesRead(file, { where: [`${key}>0`] }, 1), [1]);
  for (const key of ['k1', 'k398']) assert.deepEqual(await linesRead(file, { where: [`${key}>500`] }, 1), []);
});

test('flipping any byte of the index or the seek table loses no line, and a check finds it in the index', async () => {
  const text = jsonLines(...range(3, (n) => record(n + 4)));
  const file = indexed(text, { frameSize: 1 });
  const sizes = (await framesOf(file)).map(({ compressed }) => compressed);
  const start = sizes[0] + sizes[1] + sizes[2];
  const choosers = [BITCOIN, { where: ['t=1700000300'] }].map(chooserFor);
  for (const choose of choosers) assert.deepEqual([...skippedLines(await stretchesOf(file, {}, choose))], [1, 3]);
  for (let at = start; at < file.length; at++) {
    for (const mask of [0x01, 0x80, 0xff]) {
      const damaged = Buffer.from(file);
      damaged[at] ^= mask;
      for (const choose of choosers) {
        const unwanted = (await stretchesOf(damaged, {}, choose)).filter(({ wanted }) => !wanted);
        const hides = ({ offset, bytes }) => offset < sizes[0] + sizes[1] && offset + bytes > sizes[0];
        assert.ok(!unwanted.some(hides), `byte ${at}`);
      }
    }
    if (at < start + sizes[3]) await assert.rejects(check(flipped(file, at), text), { code: 'CORRUPT' }, `byte ${at}`);
  }
});

test('a file that was joined, appended to or cut is read whole, and is not called corrupt', async () => {
  const other = indexed(seq(5), {});
  for (const parts of [
    [FILE, FILE],
    [FILE, other],
    [zst('bitcoin\n'), FILE],
    [FILE, zst('bitcoin\n')],
    [FILE.subarray(0, -1)],
    [FILE.subarray((await framesOf(FILE))[0].compressed)],
  ]) {
    assert.deepEqual(await stretchesOf(Buffer.concat(parts), BITCOIN), []);
    assert.equal(await check(Buffer.concat(parts), TEXT), false);
  }
});

test('an index beside other frames is not believed', async () => {
  const frames = await framesOf(FILE);
  const swapped = [...frames.slice(0, 4), frames[5], frames[4], ...frames.slice(6)];
  const lastChanged = frames.with(11, { ...frames[11], bytes: flipped(frames[11].bytes, frames[11].compressed - 1) });
  for (const changed of [swapped, lastChanged, frames.slice(1), [...frames, ...frames]]) {
    assert.deepEqual(await stretchesOf(fileOf(changed), BITCOIN), []);
    await assert.rejects(check(fileOf(changed), TEXT), { code: 'CORRUPT' });
  }
});

test('a check finds data that the index would hide', async () => {
  for (const [text, message] of [
    [TEXT.replace('nothing', 'novelty'), /wrong about the words/],
    [TEXT.replace('"zero":0', '"zero":7'), /wrong about the ranges/],
    [TEXT.replace('"karma":0', '"karma":7'), /wrong about the ranges/],
    [TEXT.replace(' ', '\n'), /wrong about the lines/],
    [TEXT.replace(' ', '\0'), /wrong about the text/],
    [TEXT.slice(0, -1), /more data/],
    [`${TEXT}x`, /less data/],
  ])
    await assert.rejects(check(FILE, text), { code: 'CORRUPT', message });
});

test('another version is not used, and nor are ranges made under other rules', async () => {
  assert.deepEqual(await rewritten(() => {}), FILE);
  const future = await rewritten((index) => index.writeUInt16LE(2, 18));
  assert.deepEqual(await stretchesOf(future, BITCOIN), []);
  await check(future, TEXT);
  const queries = [{ where: ['zero>0'] }, { where: ['day<2024-01-02'] }, BITCOIN];
  for (const [rulesAt, wanted] of [
    [28, [ALL, ALL, [6]]],
    [29, [[], ALL, [6]]],
  ])
    for (const step of [-1, 1]) {
      const file = await rewritten((index) => index.writeUInt8(index[rulesAt] + step, rulesAt));
      assert.deepEqual(await Promise.all(queries.map((values) => linesRead(file, values))), wanted);
      await check(file, TEXT);
    }
});

test('the index of ten frames adds at most a quarter', () => {
  const inputs = [
    range(12_000, digest).join('\n'),
    seq(150_000),
    jsonLines(...range(9000, (n) => ({ [digest(n)]: n }))),
  ];
  for (const text of [...inputs, 'all the same\n'.repeat(60_000)]) {
    for (const frameSize of [200, 4096, 65_536]) {
      const part = text.slice(0, 11 * frameSize + 500);
      const share = indexed(part, { frameSize }).length / indexed(part, { frameSize, index: false }).length - 1;
      assert.ok(share <= 0.25, `${share} for frames of ${frameSize} bytes of ${part.slice(0, 20)}`);
    }
  }
});

const box = new Sandbox({ 'a.jsonl': TEXT, 'a.zst': FILE });

test('every way of writing gives the same file, with or without WebAssembly', async () => {
  const flags = '--frame-size 1 --index-field user.karma';
  for (const command of [
    `zjcat ${flags} < a.jsonl`,
    `ZJTOOLS_NO_WASM=1 zjcat ${flags} a.jsonl`,
    `zjgrep ${flags} author a.jsonl`,
    `zfan -q ${flags} a.jsonl --suffix '' -o out && cat out/a.jsonl.zst`,
  ])
    assert.ok(box.expect(command).bytes.equals(FILE), command);
  assert.ok((await buffer(createWriter({ frameSize: 1, indexField: ['user.karma'] }).end(TEXT))).equals(FILE));
});

test('the commands use the index, unless told not to', async () => {
  const frames = await framesOf(FILE);
  box.write('spoiled.zst', fileOf(frames.with(9, { ...frames[9], bytes: flipped(frames[9].bytes, 100) })));
  box.same('zjgrep -nb -C1 -w user5 spoiled.zst', 'grep -nb -C1 -w user5 a.jsonl');
  box.same('ZJTOOLS_NO_WASM=1 zjgrep -n --where author=user5 spoiled.zst', 'grep -nw user5 a.jsonl');
  box.refuses('zjgrep --ignore-index -w user5 spoiled.zst', /corrupt/);
  box.write('bad-index.zst', flipped(FILE, FILE.length - 200));
  const { stderr } = box.refuses('zjcat --test a.zst bad-index.zst', /^zjcat: bad-index.zst: .*the index is damaged/);
  const remake = /with: (.*)/.exec(stderr)[1].replace('FILE', 'bad-index.zst');
  box.expect(`${remake}; zjcat --test NEW; zjcat NEW`, { stdout: TEXT });
  box.expect('cat a.zst a.zst > twice.zst; zjcat --test twice.zst; zjgrep -cw user5 twice.zst', { stdout: '2\n' });
});

test('an indexed file is still a seekable zstd file', needs('zstd'), () => {
  box.expect('zstd -dc a.zst', { stdout: TEXT });
  box.expect('zjcat --skip-bytes 9000 a.zst | cmp - <(tail -c +9001 a.jsonl)');
  box.expect('zjcat --index < /dev/null | zstd -dc', { stdout: '' });
});

test('--list gives the size of the index, and the fields whose values it has', () => {
  const indexBytes = FILE.length - indexed(TEXT, { frameSize: 1, index: false }).length - 8;
  box.expect('zjcat -l --json a.zst; cat a.zst | zjcat -l --json', {
    stdout: new RegExp(
      `^.*"indexBytes":${indexBytes},"indexedFields":\\["user.karma"]}\n.*"indexBytes":${indexBytes},"indexedFields":null}\n$`,
    ),
  });
  box.write('old.zst', readFileSync(join(ROOT, 'test/fixtures/index-v1.jsonl.zst')));
  box.expect('zjcat -l a.zst old.zst', {
    stdout: /Index {2}File\n.* KiB by user.karma {2}a.zst\n.* KiB {2}old.zst\n$/,
  });
  const keys = ['day(t)', 'author', 'tags[]', '["a.b"]', '[0]'];
  // A frame with a torn record has no terms, and still says which were asked for.
  box.expect(
    `(cat a.jsonl; echo '{"torn') | zjcat --cluster-by '${keys[0]}' --index-field '${keys.slice(1)}' > b.zst`,
    { stderr: /no tags\[\] in JSON/ },
  );
  assert.deepEqual(JSON.parse(box.expect('zjcat -l --json b.zst').stdout).indexedFields.sort(), keys.sort());
});

test('the index options are checked, and count for --resume', () => {
  box.refuses('zjcat --index --no-zstd a.jsonl', /--index needs seekable zstd output/);
  box.refuses("zjcat --index-field 'a[' a.jsonl", /--index-field: /);
  box.expect('zjcat --index --frame-size 1G a.jsonl', { stderr: /are not indexed; lower --frame-size/ });
  const run = 'zfan -q a.jsonl -o resumed --report report --resume --seekable';
  box.expect(run);
  for (const more of ['--index', '--index-field a.b']) box.refuses(`${run} ${more}`, /settings/);
});
