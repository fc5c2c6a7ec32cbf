import { kernelsFor, type Scope } from '../simd';
import { Members } from './json/members';
import { OPEN_ARRAY, OPEN_OBJECT, QUOTE } from './json/tokens';
import { StringDecoder } from './json/values';

/** Gives the characters of a JSON string or the members of an array or object, and NaN for any other value. */
export function lengthReader(scope: Scope): (block: Buffer, start: number, end: number) => number {
  const decoder = new StringDecoder(scope);
  const members = new Members(scope, false);
  return (block, start, end) => {
    if (block[start] === OPEN_ARRAY || block[start] === OPEN_OBJECT)
      return members.read(block, start, end, kernelsFor(block)) ? members.count : NaN;
    if (block[start] !== QUOTE) return NaN;
    const { buffer, length } = decoder.decode(block, start, end);
    const simd = kernelsFor(buffer);
    if (simd) return simd.countCharacters(buffer.byteOffset, buffer.byteOffset + length);
    return buffer.subarray(0, length).reduce((count, byte) => count + Number((byte & 0xc0) !== 0x80), 0);
  };
}
