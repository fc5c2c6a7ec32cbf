// Expands {a,b} and {01..12} as bash does. fast-glob's own expansion stops at 1,000 numbers, and does not tell which
// alternatives found nothing.
import { formatCount, usageError } from '../../base';

const MOST_WORDS = 1_000_000;
const RANGE = /^(?:([-+]?\d+)\.\.([-+]?\d+)|([a-z])\.\.([a-z]))(?:\.\.[-+]?(\d+))?$/i;

/** Braces that hold neither a comma nor a range are text. */
export function expandBraces(text: string): string[] {
  for (let open = text.indexOf('{'); open >= 0; open = text.indexOf('{', open + 1)) {
    const parts = text[open - 1] === '\\' ? undefined : partsAt(text, open);
    const middles = parts && (parts.length > 1 ? parts.flatMap(expandBraces) : expandRange(parts[0]));
    if (!middles) continue;
    const head = text.slice(0, open);
    const tails = expandBraces(text.slice(open + parts.join().length + 2));
    checkCount(middles.length * tails.length);
    return middles.flatMap((middle) => tails.map((tail) => head + middle + tail));
  }
  return [text];
}

/** What lies between the brace at `open` and its partner, cut at the commas of that level. */
function partsAt(text: string, open: number): string[] | undefined {
  const parts: string[] = [];
  for (let at = open + 1, start = at, depth = 0; at < text.length; at++) {
    if (depth === 0 && (text[at] === ',' || text[at] === '}')) {
      parts.push(text.slice(start, at));
      if (text[at] === '}') return parts;
      start = at + 1;
    } else if (text[at] === '{') depth++;
    else if (text[at] === '}') depth--;
  }
  return undefined;
}

function expandRange(text: string): string[] | undefined {
  const [isRange, from, to, fromLetter, toLetter, stride] = RANGE.exec(text) ?? [];
  if (!isRange) return undefined;
  const [first, last] = fromLetter
    ? [fromLetter.charCodeAt(0), toLetter.charCodeAt(0)].map(BigInt)
    : [from, to].map(BigInt);
  const step = (BigInt(stride ?? 1) || 1n) * (last < first ? -1n : 1n);
  const width = [from, to].some((end) => /^-?0\d/.test(end)) ? Math.max(from.length, to.length) : 0;
  return Array.from({ length: checkCount(Number((last - first) / step) + 1) }, (_, index) => {
    const value = first + step * BigInt(index);
    if (fromLetter) return String.fromCharCode(Number(value));
    return value < 0 ? `-${String(-value).padStart(width - 1, '0')}` : String(value).padStart(width, '0');
  });
}

function checkCount(count: number): number {
  if (count > MOST_WORDS)
    throw usageError(
      `its braces stand for over ${formatCount(MOST_WORDS)} names; use a wildcard, or a list for zfan --files-from`,
    );
  return count;
}
