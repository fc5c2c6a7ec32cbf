// Compressed output, the seekable format and buffering.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { zstd } from '../../dist/shared/codec/zstd/engine.js';
import { parseHeader } from '../../dist/shared/codec/zstd/frames.js';
import { sinkSettings } from '../../dist/shared/options/index.js';
import { createSink } from '../../dist/shared/output/index.js';
import { Scope } from '../../dist/shared/simd/index.js';
import { decompress } from '../../scripts/zstd.mjs';
import { seq } from '../support/data.mjs';
import { cat } from '../support/pipeline.mjs';
import { needs, Sandbox, until } from '../support/shell.mjs';

const TEXT = seq(300_000);
const box = new Sandbox({ text: TEXT });
const WRITERS = ['zjcat', 'zjgrep -h .', 'zfan -q -o -'];

test('--zstd writes one frame with a checksum, even for no lines', needs('zstd'), () => {
  for (const writer of WRITERS)
    box.expect(`${writer} --zstd text <(echo end) > out.zst; zstd -lv out.zst 2>&1; zstd -dc out.zst | tail -n 2`, {
      stdout: /Frames: 1\n.*Check: XXH64.*300000\nend\n$/s,
    });
  box.expect('zjgrep --zstd nothing text | zstd -dc', { status: 1, stdout: '' });
});

test('the real zstd reads every level and parameter, and we read its own', needs('zstd'), () => {
  // Just more than one job of the size below: the high levels are slow on numbers.
  const box = new Sandbox({ text: seq(110_000) });
  const parameters =
    'windowLog=30 hashLog=12 chainLog=12 searchLog=2 minMatch=4 targetLength=9 strategy=btopt targetCBlockSize=2000 enableLongDistanceMatching=true ldmHashLog=9 ldmMinMatch=32 ldmBucketSizeLog=2 ldmHashRateLog=4 contentSizeFlag=0 checksumFlag=false dictIDFlag=0 jobSize=600000 overlapLog=3 compressionLevel=5';
  const { stdout: engines } = box.expect('zjcat --version');
  const beyondNode = [
    ...(engines.includes('public stream') ? [] : ['nbWorkers=2']),
    ...(engines.includes('zstd-napi') ? ['forceMaxWindow=1', 'srcSizeHint=1000'] : []),
  ];
  const flags = [
    '--compression-level -7',
    '--compression-level=19',
    ...[...parameters.split(' '), ...beyondNode].map((each) => `--zstd-param ${each}`),
  ];
  for (const flag of flags) box.expect(`zjcat --zstd ${flag} text | zstd -dc --long=30 | cmp - text`);
  for (const flag of ['--fast=5', '-12 --no-check', '--rsyncable -T2', '--no-content-size'])
    box.expect(`zstd -c ${flag} text | zjcat | cmp - text`);
  box.expect(
    'zjcat --zstd --zstd-param checksumFlag=0 --zstd-param windowLog=12 text > out.zst; zstd -lv out.zst 2>&1',
    { stdout: /\(4096 B\).*Check: None/s },
  );
  box.expect(
    "(printf '\\x28\\xb5\\x2f\\xfd'; zjcat --zstd --zstd-param format=magicless text) | zstd -dc | cmp - text",
  );
});

test('parameters are checked', () => {
  box.refuses('zjcat --zstd --zstd-param windowLog=99 text', /windowLog: '99'.*from 10 to 31/);
  box.refuses('zjcat --zstd --zstd-param windowlg=20 text', /did you mean windowLog/);
  box.refuses('zjcat --zstd --zstd-param strategy=best text', /btultra2/);
  box.refuses('zjcat --zstd --compression-level 23 text', /to 22/);
  box.refuses('zjcat --seekable --zstd-param format=magicless text', /seekable frames/);
  box.expect('zjcat --compression-level 3 text', { stdout: TEXT, stderr: /add --zstd/ });
});

test('--output-dict', needs('zstd'), () => {
  box.expect(
    'mkdir samples; split -l 300 text samples/; zstd -q --train samples/* --maxdict 4096 -o trained 2> /dev/null',
  );
  for (const dictionary of ['trained', 'text']) {
    box.expect(
      `zjcat --frame-size 9K --output-dict ${dictionary} text > out.zst; zstd -dc -D ${dictionary} out.zst | cmp - text`,
    );
    assert.notEqual(box.run('zstd -t out.zst').status, 0);
  }
});

test('seekable output follows the specification of the format', needs('zstd'), () => {
  for (const [writer, flag, size] of [
    [WRITERS[0], '--seekable', 4 * 2 ** 20],
    [WRITERS[1], '--frame-size 100K', 102_400],
    [WRITERS[2], '--frame-size=999', 999],
  ]) {
    const file = box.expect(`${writer} ${flag} text | tee out.zst`).bytes;
    const count = file.readUInt32LE(file.length - 9);
    const table = file.length - 9 - 8 * count - 8;
    assert.deepEqual(
      [file.readUInt32LE(table), file.readUInt32LE(table + 4), file.at(-5), file.readUInt32LE(file.length - 4)],
      [0x184d2a5e, 8 * count + 9, 0, 0x8f92eab1],
    );
    let at = 0;
    let joined = '';
    for (let index = 0; index < count; index++) {
      const frame = file.subarray(at, at + file.readUInt32LE(table + 8 + 8 * index));
      const content = decompress(frame).toString();
      assert.deepEqual(
        [parseHeader(frame, false, 0).contentBytes, file.readUInt32LE(table + 12 + 8 * index), content.at(-1)],
        [content.length, content.length, '\n'],
      );
      assert.ok(content.length < size + 7 && (content.length >= size || index === count - 1));
      at += frame.length;
      joined += content;
    }
    assert.deepEqual([at, joined], [table, TEXT]);
    box.expect('zstd -dc out.zst | cmp - text');
  }
  box.expect('zjcat --seekable /dev/null | zstd -dc', { stdout: '' });
});

test('--buffer writes pieces of exactly its size', needs('strace'), () => {
  for (const command of [...WRITERS, 'zjcat --zstd']) {
    box.expect(`strace -f -o trace -e trace=write ${command} --buffer 10000 text > out`);
    const pieces = [...box.read('trace').matchAll(/write\(1, .*, (\d+)/g)].map((match) => Number(match[1]));
    assert.deepEqual(new Set(pieces.slice(0, -1)), new Set([10_000]));
  }
});

test('--line-buffered delivers each line as it arrives, compressed too', async () => {
  for (const flags of [[], ['--zstd'], ['--seekable']]) {
    const { child, seen, ended } = box.start(['zjgrep', '--line-buffered', ...flags, 'a']);
    for (const wanted of ['a\n', 'a\na\n']) {
      const before = seen.stdout.length;
      child.stdin.write('a\nb\n');
      await until(() => seen.stdout.length > before);
      assert.equal((await cat(seen.stdout, {})).text, wanted);
    }
    child.stdin.end();
    assert.equal(await ended, 0);
  }
});

test('an output that is abandoned gives its compressor back once, and the next output is whole', async ({ mock }) => {
  const engine = zstd();
  const { compressor } = engine;
  const closes = [];
  mock.method(engine, 'compressor', (...settings) => {
    const made = compressor(...settings);
    closes.push(mock.method(made, 'close').mock);
    return made;
  });
  const text = Buffer.from(seq(50_000));
  const threaded = engine.takes('nbWorkers', 2) ? [{ zstd: true, zstdParam: ['nbWorkers=2'] }] : [];
  for (const values of [{ zstd: true }, { frameSize: 1000 }, ...threaded])
    for (const isWhole of [false, true]) {
      const [scope, pieces] = [new Scope(), []];
      const sink = createSink(
        (piece) => void pieces.push(Buffer.from(piece)),
        sinkSettings(values, false, assert.fail),
        { scope, warn: assert.fail },
      );
      await sink.write(text);
      if (isWhole) await sink.end();
      await sink.abandon();
      scope.release();
      assert.equal(closes.at(-1).callCount(), 1);
      if (isWhole) assert.deepEqual(decompress(Buffer.concat(pieces)), text);
    }
});
