// The commands on inputs of several chunks, at the size that they really use.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CHUNK_BYTES } from '../../dist/shared/engine/stages/cut.js';
import { seq, zst } from '../support/data.mjs';
import { needs, Sandbox } from '../support/shell.mjs';

const TEXT = seq(Math.ceil(CHUNK_BYTES / 2));
const WHOLE = zst(TEXT);
const box = new Sandbox({ text: TEXT, dict: seq(5000), 'cut.zst': WHOLE.subarray(0, -1000) });
const READERS = ['zjcat', "zjgrep ''", 'zfan -q -o -'];

test('each kind of input is read whole', needs('zstd', 'gzip'), () => {
  box.expect('gzip -1 < text > text.gz; zstd -q --long=31 < text > long.zst; zstd -q -D dict text -o dict.zst');
  for (const reader of READERS)
    for (const input of ['text', 'text.gz', 'long.zst', '-D dict dict.zst'])
      box.expect(`${reader} ${input}`, { stdout: TEXT });
});

test('a file cut after several chunks gives every whole line that zstd recovers', needs('zstd'), () => {
  const recovered = box.run('zstd -dc cut.zst').stdout;
  assert.ok(recovered.length > 2 * CHUNK_BYTES);
  box.refuses('zjgrep . cut.zst', /truncated/, { stdout: recovered.slice(0, recovered.lastIndexOf('\n') + 1) });
});

test('zstd reads back each kind of output', needs('zstd'), () => {
  for (const reader of READERS)
    for (const flags of ['--zstd', '--seekable', '--frame-size 300K'])
      box.expect(`${reader} ${flags} text | zstd -dc`, { stdout: TEXT });
});
