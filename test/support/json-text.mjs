// Lines of JSON whose text is escaped in random ways, and a plain reference for the text that a pattern sees in them.
import fc from 'fast-check';

/** They include the letters and digits of the escapes themselves, which a pattern must not find there. */
export const PIECES = [
  ...['a', 'b', 'ab', 'k', 'K', 'n', 't', 'u', 'u00', 'e9', '1', 'nice', 'ice', 'Subject', ' ', ' ', ',', '/', '"'],
  ...['é', 'É', 'жизнь', 'Ж', '\u212a', '日本', '😀', '\u00a0', '\t'],
];
const ONLY_IN_TEXT = ['\n', '\n', '\r\n', '\\', '\\n', '\b', '\v', '\ud83d'];

const hex = (char, isUpper) =>
  char
    .split('')
    .map((unit) => unit.charCodeAt(0).toString(16).padStart(4, '0'))
    .map((digits) => `\\u${isUpper ? digits.toUpperCase() : digits}`)
    .join('');
const shortest = (char) => JSON.stringify(char).slice(1, -1);

/** Each is given a character and a random number. */
const WRITERS = [
  shortest,
  (char) => (char > '~' ? hex(char) : shortest(char)),
  (char) => (char > '~' ? hex(char, true) : char === '/' ? '\\/' : shortest(char)),
  (char, dice) => (dice % 9 === 0 ? hex(char, dice & 1) : shortest(char)),
  (char, dice) => (dice % 2 === 0 ? hex(char, dice & 2) : shortest(char)),
];

/** The last three shapes are no JSON records. */
const SHAPES = [
  ...Array(5).fill((a, b) => `{"t":"${a}","k":["${b}"]}`),
  (a, b) => `{"${a}": "${b}"},`,
  (a, b) => `["${a}","${b}"]`,
  (a, b) => `10:00 C:\\new ${a} {"t":"${b}"}`,
  (a, b) => `{"t":"${a}","k":"${b}`,
  (a, b) => `{"t":"${a}\\d${b}"}`,
  (a, b) => `${a} ${b}`,
];

/** What a line says, before it is spelled. */
export const content = fc.record({
  texts: fc.array(fc.array(fc.constantFrom(...PIECES, ...ONLY_IN_TEXT), { maxLength: 6 }), {
    minLength: 2,
    maxLength: 2,
  }),
  shape: fc.nat(SHAPES.length - 1),
  end: fc.constantFrom('\n', '\n', '\r\n'),
});

export const spelling = fc.record({ writer: fc.nat(WRITERS.length - 1), seed: fc.integer({ min: 1, max: 2 ** 30 }) });

/** Returns the lines, each with its terminator. */
export function spell(contents, { writer, seed }) {
  let bits = seed;
  const write = (char) => {
    bits = (bits * 48271) % 2147483647;
    return WRITERS[writer](char, bits);
  };
  const inside = (pieces) => Array.from(pieces.join(''), write).join('');
  return contents.map(({ texts, shape, end }) => SHAPES[shape](...texts.map(inside)) + end);
}

export const isRecord = ({ shape }) => shape < SHAPES.length - 3;

const TOKEN = /\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\u....|\\.|./gsu;

function isJson(text) {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Divides a line into units, each with its source and its text. `start` and `end` bound its record, if it has one. */
export function unitsOf(line, start = line.search(/[[{]/), end = line.replace(/[,\s]+$/, '').length) {
  const asItIs = (part) => Array.from(part, (char) => ({ source: char, text: char }));
  const decode = (source) => {
    const char = source[0] === '\\' ? JSON.parse(`"${source}"`).toWellFormed() : source;
    return { source, text: source[0] === '\\' && '"\\'.includes(char) ? `\\${char}` : char };
  };
  if (start < 0 || !isJson(line.slice(start, end))) return asItIs(line);
  return [
    ...asItIs(line.slice(0, start)),
    ...line.slice(start, end).match(TOKEN).map(decode),
    ...asItIs(line.slice(end)),
  ];
}

export const textOf = (line, ...bounds) =>
  unitsOf(line, ...bounds)
    .map(({ text }) => text)
    .join('');
