// The CRC-32 of gzip and zip.
import { deferred } from './deferred';

let table: Int32Array | undefined;

/** `start` is the checksum of the bytes before these. zlib.crc32 came with Node 20.15. */
export function crc32(bytes: Buffer, start = 0): number {
  const zlib = deferred('node:zlib');
  // zlib answers 0, not `start`, for a buffer that has no address, which an empty one may lack.
  if (zlib.crc32 && bytes.length > 0) return zlib.crc32(bytes, start);
  table ??= Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    return crc;
  });
  let crc = ~start;
  for (const byte of bytes) crc = table[(crc ^ byte) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}
