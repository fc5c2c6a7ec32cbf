// One frame at a time for the sample, the tests and the benchmark, from a libzstd that owes nothing to our code:
// zstd-napi's if it is built, and otherwise Node's.
import zlib from 'node:zlib';

const napi = await import('zstd-napi').then(
  (module) => module.default,
  () => undefined,
);

/** The parameters have libzstd's names. */
export function compress(content, parameters = {}) {
  if (napi) return napi.compress(content, parameters);
  const params = Object.entries(parameters).map(([name, value]) => [zlib.constants[`ZSTD_c_${name}`], Number(value)]);
  // Some releases add an empty frame when the output fills a chunk exactly.
  return zlib.zstdCompressSync(content, { params: Object.fromEntries(params), chunkSize: 2 * content.length + 1024 });
}

export function decompress(frame) {
  return napi ? napi.decompress(frame) : zlib.zstdDecompressSync(frame);
}
