// The extensions come from the table of codecs, and decide the names of outputs, which must stay as they were released.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Extension } from '../../dist/shared/codec/index.js';
import '../support/setup.mjs';

const ALL = 'zst zstd gz xz bz2 lz4 zip 7z tgz lzma lz lzo br sz zz z rar tar txz parquet jsonl txt'.split(' ');

test('each list has the extensions that it was released with', () => {
  const listed = (name) => ALL.filter((extension) => Extension[name].test(`a.${extension.toUpperCase()}`));
  assert.deepEqual(listed('zstd'), ALL.slice(0, 2));
  assert.deepEqual(listed('builtIn'), ALL.slice(0, 3));
  assert.deepEqual(listed('readable'), 'zst zstd gz xz bz2 lz4 lzma lz lzo sz zz z'.split(' '));
  assert.deepEqual(listed('compressed'), ALL.slice(0, 9));
  assert.deepEqual(listed('packed'), ALL.slice(0, -2));
  assert.deepEqual(
    ['readable', 'packed'].map((name) => 'a.csv.tar.gz'.replace(Extension[name], '')),
    ['a.csv.tar', 'a.csv'],
  );
});
