// Builds and reads indexes in this process, on buffers.
import assert from 'node:assert/strict';
import { createEncoder, SeekTable } from '../../dist/shared/codec/index.js';
import { chooseFrames, EVERY_FRAME, findIndex, IndexBuilder, indexChecker } from '../../dist/shared/index/index.js';
import { sinkSettings } from '../../dist/shared/options/index.js';
import { buildQuery } from '../../dist/shared/options/query.js';
import { framesForQuery } from '../../dist/shared/query/index.js';
import { Scope } from '../../dist/shared/simd/index.js';

/** What `zjcat --index` writes with these options (in camelCase). */
export function indexed(content, values) {
  const scope = new Scope();
  const { encode } = sinkSettings({ index: true, ...values }, false, assert.fail);
  const encoder = createEncoder(encode, encode.indexKeys && new IndexBuilder(encode.indexKeys), scope);
  const copy = (pieces) => Array.from(pieces, (piece) => Buffer.from(piece));
  const file = Buffer.concat([...copy(encoder.write(Buffer.from(content))), ...copy(encoder.end())]);
  scope.release();
  return file;
}

/** A buffer as a file that counts its reads. A remote one answers later, and notes the ranges that it is told to expect. */
export function asFile(bytes, isRemote = false) {
  const file = {
    isRemote,
    size: bytes.length,
    reads: 0,
    expected: [],
    expect: (at, length) => file.expected.push([at, length]),
    readAt(at, length) {
      file.reads++;
      const part = bytes.subarray(at, at + length);
      return isRemote ? Promise.resolve(part) : part;
    },
  };
  return file;
}

export async function listed(items = []) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export async function seekTableOf(bytes) {
  const table = await SeekTable.find(asFile(bytes));
  assert.ok(await table.isWhole());
  return (await listed(table.pages())).flat();
}

/** Undefined if no index could help the query. The function gives undefined for a file with no usable index. */
export function chooserFor(values) {
  const query = framesForQuery(buildQuery(values, () => {}));
  const options = {
    before: values.beforeContext ?? 0,
    after: values.afterContext ?? 0,
    keptBytes: Number(values.header ?? false),
    maxLineBytes: values.maxLineBytes ?? 2 ** 28,
  };
  if (query === EVERY_FRAME) return undefined;
  return async (file) => {
    const index = await findIndex(file);
    return index?.isInPlace ? chooseFrames(file, index.table, query, options) : undefined;
  };
}

/** The stretches for a query, which must follow each other from the start, and be the same in a remote file. None if the index is not used. */
export async function stretchesOf(bytes, values, choose = chooserFor(values)) {
  const stretches = await listed(await choose?.(asFile(bytes)));
  assert.deepEqual(await listed(await choose?.(asFile(bytes, true))), stretches);
  let offset = 0;
  for (const stretch of stretches) {
    assert.equal(stretch.offset, offset);
    offset += stretch.bytes;
  }
  assert.ok(offset <= bytes.length);
  return stretches;
}

/** The numbers of the lines in unwanted stretches. */
export function skippedLines(stretches) {
  const skipped = new Set();
  let number = 1;
  for (const { lines, wanted } of stretches) {
    for (const end = number + lines; number < end; number++) if (!wanted) skipped.add(number);
  }
  return skipped;
}

/** Which of a file's first `count` lines a query reads, by their numbers. */
export async function linesRead(file, values, count = 12) {
  const skipped = skippedLines(await stretchesOf(file, values));
  return Array.from({ length: count }, (_, at) => at + 1).filter((line) => !skipped.has(line));
}

/** Checks an index against the content, as `zjcat --test` does. False if the file has none. */
export async function check(bytes, content, pieceBytes = 1000) {
  const scope = new Scope();
  try {
    const checker = await indexChecker(asFile(bytes), scope);
    const decoded = Buffer.from(content);
    for (let at = 0; at < decoded.length; at += pieceBytes) await checker?.write(decoded.subarray(at, at + pieceBytes));
    await checker?.end();
    return checker !== undefined;
  } finally {
    scope.release();
  }
}

/** Punctuation that does not compress and has no words. It buys a tiny frame the room for a sharp index. */
export function noise(length, seed) {
  const marks = "!#$%&'()*+-./:;<=>?@^`|~";
  let state = seed;
  const next = () => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return marks[(state >>> 16) % marks.length];
  };
  return `~${Array.from({ length }, next).join('')}`;
}
