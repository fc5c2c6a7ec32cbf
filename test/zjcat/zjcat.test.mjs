import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { bytes, flipped, seq, skippable, zst } from '../support/data.mjs';
import { needs, Sandbox } from '../support/shell.mjs';

const TEXT = seq(100_000);
const TWO = Buffer.concat([skippable('x'), zst(TEXT), zst('end')]);
const box = new Sandbox({ text: TEXT, 'two.zst': TWO, 'cut.zst': TWO.subarray(0, 500), 'a.gz': gzipSync('a') });
box.expect('zjcat --frame-size 50K text > seek.zst');

test('bytes pass unchanged', () => {
  const odd = bytes('\xef\xbb\xbfa\r\n\0\xff');
  assert.deepEqual(box.expect('zjcat', { input: zst(odd) }).bytes, odd);
});

test('--test verifies and writes nothing', () => {
  box.expect('zjcat -t two.zst a.gz', { stdout: '' });
  box.refuses('zjcat --test cut.zst two.zst', /cut.zst: truncated/, { stdout: '' });
});

test('--list describes files from their headers', () => {
  const list = (command) => JSON.parse(box.expect(command).stdout);
  const { memoryBytes, ...two } = list('zjcat -l --json two.zst');
  const known = {
    format: 'zstd',
    frames: 2,
    skippableFrames: 1,
    compressedBytes: TWO.length,
    decodedBytes: TEXT.length + 3,
    windowBytes: TEXT.length,
    checksum: true,
    dictionaryId: 0,
    indexBytes: 0,
    indexedFields: [],
  };
  assert.deepEqual(two, { file: 'two.zst', ...known, seekable: false });
  assert.ok(memoryBytes > TEXT.length);
  assert.deepEqual(list('cat two.zst | zjcat -l --json'), { file: '-', ...known, seekable: null, memoryBytes });
  assert.equal(list('zjcat -l --json seek.zst').seekable, true);
  assert.equal(list('zjcat --zstd two.zst two.zst | zjcat -l --json').decodedBytes, null);
  assert.deepEqual(Object.values(list('zjcat -l --json a.gz')).slice(1, 4), ['gzip', null, null]);
  box.refuses('zjcat --list cut.zst two.zst', /cut.zst: truncated/, { stdout: /Ratio.*\n +zstd +2 +1 .* two.zst\n$/ });
  box.write('inside.zst', flipped(TWO, 300));
  box.expect('zjcat -l inside.zst');
});

test('a range is taken from each decoded file', () => {
  for (const [skip, length] of [
    [0, 0],
    [51_199, 3],
    [300_000, 120_000],
    [TEXT.length - 2, 9],
    [TEXT.length + 1, 1],
  ]) {
    box.expect(`zjcat --skip-bytes ${skip} --bytes ${length} seek.zst text - < seek.zst`, {
      stdout: TEXT.slice(skip, skip + length).repeat(3),
    });
  }
});

test('with a seek table, the frames before the range are not decoded', () => {
  box.write('early.zst', flipped(box.read('seek.zst', null), 300));
  box.expect('zjcat --skip-bytes 400000 early.zst', { stdout: TEXT.slice(400_000) });
  box.refuses('zjcat -t early.zst', /corrupt/);
});

test('--chain decodes each frame with the one before as its dictionary', needs('zstd'), () => {
  box.expect(
    'seq 100010 > v2; seq 5 100020 > v3; (zstd -c text; zstd -qc --patch-from text v2; zstd -qc --patch-from v2 v3) > chain.zst 2> /dev/null',
  );
  box.expect('zjcat --chain chain.zst', { stdout: seq(100_020, 5) });
});

test('--progress prints plain lines without a terminal', () => {
  box.expect('zjcat --progress text', { stdout: TEXT, stderr: /^zjcat: 100%, 1\/1 files.*decoded.*memory[^\n]*\n$/ });
});

test('--list leaves unknown what a gzip member among the frames hides', () => {
  const { frames, decodedBytes } = JSON.parse(box.expect('cat two.zst a.gz > mixed; zjcat -l --json mixed').stdout);
  assert.deepEqual([frames, decodedBytes], [null, null]);
});

test('an indexed output ends the last line of each input before the next, and any other joins the bytes', () => {
  const texts = { a: '{"k":1}\n{"k":2}', empty: '', b: '{"k":3}\n', c: `${'{"k":4}\n'.repeat(20_000)}{"k":5}` };
  const local = new Sandbox(texts);
  for (const option of ['--index', '--index-field k', '--cluster-by k', '--cluster-by k --no-index'])
    local.same(`zjcat ${option} a empty c b | zjcat`, 'grep -h . a empty c b');
  local.same('zjcat --index b a | zjcat', 'cat b a');
  for (const option of ['', '--zstd', '--seekable']) local.same(`zjcat ${option} a c b | zjcat`, 'cat a c b');
  for (const isBigEndian of [false, true]) {
    for (const name of ['a', 'b']) {
      const bytes = Buffer.from(`\ufeff${texts[name]}`, 'utf16le');
      local.write(name, isBigEndian ? bytes.swap16() : bytes);
    }
    local.expect('zjcat --index a b a | zjgrep --fields k --format text', { stdout: '1\n2\n3\n1\n2\n' });
  }
});
