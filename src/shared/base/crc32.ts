// The CRC-32 of gzip and zip.
import { deferred } from './deferred';

/** `start` is the checksum of the bytes before these. */
export function crc32(bytes: Buffer, start = 0): number {
  // zlib answers 0, not `start`, for a buffer that has no address, which an empty one may lack.
  return bytes.length > 0 ? deferred('node:zlib').crc32(bytes, start) : start;
}
