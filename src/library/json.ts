// Parses records without loss. JSON.parse would round an id of 19 digits, and refuse the NaN that Python writes.

/** V8 skips through a text five times as fast for a run of digits that is spelled out as for one with a count. */
const MANY_DIGITS = new RegExp('\\d'.repeat(16));
/** An escape, a quote, a long whole number, NaN or Infinity. With a count, millions of digits would overflow V8's stack. */
const TOKEN = new RegExp(String.raw`\\.|"|(?<![\w.+-])-?(?:${MANY_DIGITS.source}\d*(?![\w.])|NaN|Infinity)`, 'g');

type Container = Record<string, unknown>;

/** Takes a JSON array that is valid but for NaN and Infinity. An integer that a number cannot hold exactly becomes a bigint. */
export function parseExactly(json: string): unknown[] {
  try {
    if (!MANY_DIGITS.test(json)) return JSON.parse(json);
  } catch {
    // The text has NaN or Infinity.
  }
  const withTexts = replaceInexact(json, (number) => `"${number}"`);
  if (withTexts.length === json.length) return JSON.parse(json);
  // The two results differ only where one has a number and the other has that number's text.
  const result = JSON.parse(replaceInexact(json, () => '0'));
  const pairs: [Container, Container][] = [[result, JSON.parse(withTexts)]];
  for (const [values, texts] of pairs) {
    for (const [key, value] of Object.entries(values)) {
      const text = texts[key];
      if (typeof value === 'object' && value !== null) pairs.push([value as Container, text as Container]);
      else if (value === 0 && typeof text === 'string') values[key] = /\d/.test(text) ? BigInt(text) : Number(text);
    }
  }
  return result;
}

function replaceInexact(json: string, replace: (number: string) => string): string {
  let isInString = false;
  return json.replace(TOKEN, (token) => {
    if (token === '"') isInString = !isInString;
    return isInString || token === '"' || Number.isSafeInteger(Number(token)) ? token : replace(token);
  });
}
