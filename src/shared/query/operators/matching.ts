import type { Matcher } from '../../pattern';
import { QUOTE, StringDecoder, type ValueTest } from '../../record';
import type { Scope } from '../../simd';

/** Whether a value is a string that matches or, with `opposite`, a string that does not. */
export function stringTest(matcher: Matcher, opposite: boolean, scope: Scope): ValueTest {
  const finder = matcher.finder(scope);
  const decoder = new StringDecoder(scope);
  return (block, start, end) => {
    if (block[start] !== QUOTE) return false;
    const { buffer, length } = decoder.decode(block, start, end);
    return finder.test(buffer, 0, length) !== opposite;
  };
}
