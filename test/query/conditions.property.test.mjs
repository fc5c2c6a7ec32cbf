// Random records in random legal spellings must be selected as parsing every line would select them.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { seeded } from '../support/data.mjs';
import { sizes } from '../support/patterns.mjs';
import { assertVerdicts, grep, UNREAD } from '../support/pipeline.mjs';

const KEYS = ['a', 'sub', 'k/s', 'é'];
const DOTTED_KEYS = ['a.a', 'a.sub', 'sub.a', 'sub.é', 'a.a.sub'];
/** Times that are not epochs, each with its ISO form and, for a date, that of its end. */
const TIMES = {
  '2023-01': ['2023-01-01T00:00Z', '2023-02-01T00:00Z'],
  '2023-01-01': ['2023-01-01T00:00Z', '2023-01-02T00:00Z'],
  '2023-01-01T00:00:00.001Z': ['2023-01-01T00:00:00.001Z'],
  '2023-01-01T01:00:00+01:00': ['2023-01-01T00:00Z'],
  '2022-12-31T23:59:59.5Z': ['2022-12-31T23:59:59.5Z'],
  'Sun Jan 01 00:00:01 +0000 2023': ['2023-01-01T00:00:01Z'],
  '01/Jan/2023:00:30:00 +0100': ['2022-12-31T23:30Z'],
  'January 1, 2023': ['2023-01-01T00:00Z', '2023-01-02T00:00Z'],
};
const STRINGS = [
  'science',
  'Science',
  'ſcience',
  'sci',
  'a/b',
  'é',
  'É',
  '😀',
  'x"y',
  'x\\y',
  'hi\nthere',
  '',
  '62',
  '6.2e1',
  '100',
  'true',
  'null',
  '"sub":62',
  'NaN',
  ...Object.keys(TIMES),
  '01/02/2023',
  '1672531200',
  '1672531199000000',
];
const NUMBERS = [0, 62, -62, 100, 0.5, 61.5, 1672531199, 1672531200, 1672531200000, 1672531200001];
NUMBERS.push(1672531199e6, 1672531200e9, NaN, Infinity, -Infinity);

const scalar = fc.constantFrom(...STRINGS, ...NUMBERS, true, false, null);
/** An object is a list of pairs, so that it can have duplicate keys. */
const objectOf = (value) =>
  fc
    .array(fc.tuple(fc.constantFrom(...KEYS, ...KEYS, ...DOTTED_KEYS), value), { maxLength: 5, size: 'max' })
    .map((pairs) => ({ pairs }));
const inner = fc.oneof(scalar, objectOf(scalar));
const record = objectOf(fc.oneof({ arbitrary: scalar, weight: 3 }, objectOf(inner), fc.array(inner, { maxLength: 3 })));

/** `pick(n)` makes each choice of spelling. Most choices are the ordinary one. */
function spell(value, pick) {
  const space = () => ['', ' ', '\t ', '\r'][pick(4)];
  const join = (parts) => parts.map((part) => space() + part + space()).join(',') || space();
  if (Array.isArray(value)) return `[${join(value.map((item) => spell(item, pick)))}]`;
  if (value?.pairs)
    return `{${join(value.pairs.map(([key, item]) => `${spell(key, pick)}${space()}:${space()}${spell(item, pick)}`))}}`;
  if (Number.isFinite(value)) return [`${value}`, value.toExponential(), `${value * 10}E-1`, value.toFixed(2)][pick(4)];
  if (typeof value !== 'string') return String(value);
  return `"${Array.from(value, (char) => spellingsOf(char)[pick(4)]).join('')}"`;
}

const SPELLINGS = new Map();

/** The ways to write a character in a JSON string. */
function spellingsOf(char) {
  if (!SPELLINGS.has(char)) {
    const escaped = char.replace(/[\s\S]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
    const capitals = escaped.toUpperCase().replaceAll('\\U', '\\u');
    SPELLINGS.set(char, [JSON.stringify(char).slice(1, -1), escaped, capitals, char === '/' ? '\\/' : escaped]);
  }
  return SPELLINGS.get(char);
}

/** What may stand before and after a record. After the last two, there is none. */
const SURROUNDINGS = [
  ['\0\0', ' \0'],
  ['', ','],
  ['  ', ' ,\r'],
  [', ', ''],
  ['[', ','],
  ['', ']'],
  ['2024-06-01T10:00:01Z stdout F ', ''],
  ['7\t"sub":62 "science\t', ''],
  ['{} ', ''],
  ['', ' and more'],
];

const choices = fc.array(fc.integer({ min: 0, max: 40 }), { minLength: 37, maxLength: 37 });
const line = fc
  .tuple(record, choices, fc.oneof(fc.constant(['', '']), fc.constantFrom('cut', ...SURROUNDINGS)))
  .map(([value, picks, around]) => {
    let turn = 0;
    const text = spell({ pairs: [['filler', '~'.repeat(150)], ...value.pairs] }, (count) =>
      picks[++turn % 37] < count ? picks[turn % 37] : 0,
    );
    return around === 'cut' ? text.slice(0, -1) : around.join(text);
  });

const step = fc.oneof({ arbitrary: fc.constantFrom('a', 'sub', ...KEYS), weight: 3 }, fc.constantFrom(0, 1, null));
const path = fc
  .tuple(fc.constantFrom(...KEYS), fc.oneof(fc.constant([]), fc.array(step, { maxLength: 2 })))
  .map(([first, rest]) => [first, ...rest]);
const pathText = (steps) => steps.map((each) => (typeof each === 'string' ? `.${each}` : `[${each ?? ''}]`)).join('');

/** JSON.parse with Python's three words, or undefined. */
function parse(text) {
  const marked = text.replace(/"(?:[^"\\]|\\.)*"|(NaN|-?Infinity)/gs, (token, word) =>
    word ? `{"$word":"${word}"}` : token,
  );
  try {
    return JSON.parse(marked, (_, value) => (value?.$word ? Number(value.$word) : value));
  } catch {
    return undefined;
  }
}

function recordOf(line) {
  const text = line.replace(/^[\0 ]+|[\0 ]+$/g, '');
  const within = [/^[\s,]*(\[.*\])[\s,]*$/s, /^[^{]*(\{.*\})[\s,[\]]*$/s].map((shape) => shape.exec(text)?.[1] ?? '');
  return [text, ...within].map(parse).find((value) => value !== undefined);
}

/** What stands around a record has no backslash here, so every escape of the line is decoded. */
const decoded = (line) =>
  line.replace(/(?:\\u....|\\.)+/g, (escapes) => JSON.parse(`"${escapes}"`).replace(/["\\]/g, '\\$&'));

const MISSING = Symbol('missing');

/** The values at a path, with MISSING for each element, or for the record, that has none. */
function valuesAt(value, steps, isRecord = true) {
  const each = steps.indexOf(null);
  const [before, after] = each < 0 ? [steps] : [steps.slice(0, each), steps.slice(each + 1)];
  const places = placesOf(value, before, steps.slice(before.length), isRecord);
  const found = places.find((place) => 'value' in place && (!after || Array.isArray(place.value)));
  if (found) return after ? found.value.flatMap((item) => valuesAt(item, after, false)) : [found.value];
  const { array, rest } = places.find((place) => place.array) ?? {};
  return array ? array.flat(Infinity).flatMap((item) => valuesAt(item, rest, false)) : [MISSING];
}

/** The value for each way to read the path's dots, with the shortest keys first, and each array in the way of a key. */
function placesOf(value, [first, ...rest], tail, isRecord) {
  if (first === undefined) return [{ value }];
  if (typeof first === 'string' && Array.isArray(value))
    return isRecord ? [] : [{ array: value, rest: [first, ...rest, ...tail] }];
  const isThere = value?.constructor === (typeof first === 'string' ? Object : Array) && first in value;
  const joins = typeof first === 'string' && typeof rest[0] === 'string';
  return [
    ...(isThere ? placesOf(value[first], rest, tail) : []),
    ...(joins ? placesOf(value, [`${first}.${rest[0]}`, ...rest.slice(1)], tail) : []),
  ];
}

const any = (verdicts) => verdicts.includes(true) || (verdicts.includes(UNREAD) && UNREAD);
const not = (verdict) => (verdict === UNREAD ? UNREAD : !verdict);
const all = (verdicts) => not(any(verdicts.map(not)));

/** Whether any value passes, or any element of one. A path that leads to nothing is null, if `readsNull`. */
function someValue(value, path, test, readsNull) {
  const values = valuesAt(value, path);
  const fields = (values.length === 0 ? [MISSING] : values).flat(Infinity);
  return any(fields.map((field) => (field === MISSING ? readsNull && test(null) : test(field))));
}

const BARE = [
  'science',
  'sci',
  'a/b',
  'É',
  '😀',
  '62',
  '62.0',
  '6.2e1',
  '0',
  '0.5',
  'true',
  'null',
  'NaN',
  '-Infinity',
];
const operand = fc.oneof(
  fc.constantFrom(...BARE),
  fc.constantFrom(...STRINGS).map((text) => JSON.stringify(text)),
);

function equals(field, given, fold) {
  const text = given[0] === '"' ? JSON.parse(given) : given;
  const canonical = (string) => (fold ? string.toUpperCase() : string);
  if (typeof field === 'string') return canonical(field) === canonical(text);
  return given[0] !== '"' && /^[-\dtnN]/.test(given) && [parse(given)].includes(field);
}

/** The first and the last millisecond of a time. */
function spanOf(field) {
  const number = typeof field === 'number' || (typeof field === 'string' && field !== '') ? Number(field) : NaN;
  const [start, end] = Object.hasOwn(TIMES, field) ? TIMES[field].map(Date.parse) : [];
  if (!Number.isFinite(number)) return start && [start, end ? end - 1 : start];
  const time = number < 1e11 ? number * 1000 : number / (number < 1e14 ? 1 : number < 1e17 ? 1e3 : 1e6);
  return [time, time];
}

const ORDERS = { '<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b };

function isOrdered(field, symbol, bound) {
  const hasMeaning = field?.constructor === Object ? Object.keys(field).length > 0 : /\d/.test(field);
  if (!Object.hasOwn(TIMES, bound)) {
    const isNumber = typeof field === 'number' || (typeof field === 'string' && /^[\d.e]+$/.test(field));
    return isNumber ? ORDERS[symbol](Number(field), Number(bound)) : hasMeaning && UNREAD;
  }
  const limit = spanOf(bound)[['<', '>='].includes(symbol) ? 0 : 1];
  const [first, last] = spanOf(field)?.map((time) => ORDERS[symbol](time, limit)) ?? [];
  if (first === undefined) return hasMeaning && UNREAD;
  return first === last ? first : UNREAD;
}

const REGEXES = ['^sci', 'cienc', 'science|there', 'a/b', 'é', 'x"y', 'i\\sth', '^$', '^-|ru'];
const matches = (text, source, fold) => new RegExp(source, fold ? 'iu' : 'u').test(text);
/** A number's text is as it was written, so no regex here is one that some spellings match and others do not. */
const fieldMatches = (field, source, fold) =>
  field !== null && typeof field !== 'object' && matches(String(field), source, fold);

const equality = (text, list, isNegated) => ({
  text,
  test: (field, fold) => list.some((given) => equals(field, given, fold)),
  readsNull: true,
  isNegated,
});
const match = (symbol) =>
  fc.constantFrom(...REGEXES).map((source) => ({
    text: symbol + source,
    test: (field, fold) => fieldMatches(field, source, fold),
    isNegated: symbol === '!~',
  }));

const COMPARISONS = {
  '=': operand.map((given) => equality(`=${given}`, [given])),
  '!=': operand.map((given) => equality(` != ${given}`, [given], true)),
  in: fc.array(operand, { minLength: 1, maxLength: 20 }).map((list) => equality(` in ${list}`, list)),
  exists: fc.constant({ text: ' exists' }),
  '~': match('~'),
  '!~': match('!~'),
  ...Object.fromEntries(
    Object.keys(ORDERS).map((symbol) => [
      symbol,
      fc
        .constantFrom('62', '-1', '61.5', '1e2', '2023-01', '2023-01-01', '2023-01-01T00:00:00.001Z')
        .map((bound) => ({ text: symbol + bound, test: (field) => isOrdered(field, symbol, bound) })),
    ]),
  ),
};

const conditionOf = (comparison) =>
  fc.record({ path, comparison, negated: fc.constantFrom(false, false, false, true) });
const anyCondition = conditionOf(fc.oneof(...Object.values(COMPARISONS)));
const conditionText = ({ path, comparison }) => pathText(path) + comparison.text;
const rarely = fc.constantFrom(false, false, false, true);
const pattern = fc.option(
  fc.record({ source: fc.constantFrom(...REGEXES.slice(1, 5)), field: fc.option(path, { freq: 3 }) }),
  { freq: 2 },
);

for (const [name, comparison] of Object.entries(COMPARISONS)) {
  test(`${name} selects what parsing every line selects`, async () => {
    const others = fc.array(anyCondition, { maxLength: 1 });
    const options = fc.record({
      first: conditionOf(comparison),
      others,
      alternatives: fc.oneof(fc.constant([]), fc.array(anyCondition, { minLength: 1, maxLength: 4 })),
      pattern,
      ignoreCase: rarely,
      invertMatch: rarely,
    });
    let selected = 0;
    const property = fc.asyncProperty(
      fc.array(line, { minLength: 40, maxLength: 40 }),
      options,
      sizes,
      async (lines, query, { chunkBytes, prefilter }) => {
        const { first, others, pattern, ignoreCase, invertMatch } = query;
        const conditions = query.alternatives.length > 0 ? others : [first, ...others];
        const alternatives = query.alternatives.length > 0 ? [first, ...query.alternatives] : [];
        const verdicts = lines.map((text) => {
          const value = recordOf(text);
          if (value === undefined) return false;
          const isMet = ({ path, comparison: { test, readsNull = false, isNegated } }) => {
            if (!test) return valuesAt(value, path).some((field) => field !== MISSING);
            const verdict = someValue(value, path, (field) => test(field, ignoreCase), readsNull);
            return isNegated ? not(verdict) : verdict;
          };
          const isMatch = pattern?.field
            ? someValue(value, pattern.field, (field) => fieldMatches(field, pattern.source, ignoreCase), false)
            : !pattern || matches(decoded(text), pattern.source, ignoreCase);
          const holds = all([
            ...conditions.map((each) => (each.negated ? not(isMet(each)) : isMet(each))),
            alternatives.length === 0 || any(alternatives.map(isMet)),
            isMatch,
          ]);
          return invertMatch ? not(holds) : holds;
        });
        const given = (negated) => conditions.filter((each) => each.negated === negated).map(conditionText);
        const values = {
          where: given(false),
          whereNot: given(true),
          whereAny: alternatives.map(conditionText),
          ignoreCase,
          invertMatch,
          pattern: pattern ? [pattern.source] : undefined,
          inField: pattern?.field ? [pathText(pattern.field)] : undefined,
        };
        const search = (some, more = 0) =>
          grep(['', ...some].join('\n'), values, { chunkBytes: Math.max(64, chunkBytes), prefilter: prefilter + more });
        const whole = lines.map((text) => (recordOf(text) === undefined ? '' : text));
        const [found, withTorn, otherwise] = [await search(whole), await search(lines), await search(lines, 1)];
        fc.pre(found.error?.code !== 'UNKNOWN_KEY');
        assertVerdicts(
          found,
          lines.map((text) => `${text}\n`),
          verdicts,
        );
        // Torn lines add no output, and whether one is unread does not depend on the prefilter.
        assert.deepEqual([withTorn.text, withTorn.unread], [found.text, otherwise.unread]);
        selected += found.selected;
      },
    );
    await fc.assert(property, { ...seeded(60), endOnFailure: true });
    assert.ok(selected > 0);
  });
}

test('a line is a record exactly when the reference finds one, and for --strict when JSON.parse takes it', () => {
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(2),
    fc.constantFrom('', ...'{}[]",:\\ue-+.01 \t\x01', 'true', 'nul', 'NaN', 'Infinity', '-Inf'),
  );
  const text = fc
    .tuple(
      fc.oneof(fc.json({ maxDepth: 3 }), fc.constantFrom('{"a":NaN}', '[-Infinity,{}]')),
      fc.array(edit, { maxLength: 2 }),
    )
    .map(([json, edits]) =>
      edits.reduce(
        (whole, [at, cut, insert]) =>
          whole.slice(0, at % (whole.length + 1)) + insert + whole.slice((at % (whole.length + 1)) + cut),
        json,
      ),
    );
  const parses = (each) => {
    try {
      return JSON.parse(each) !== undefined;
    } catch {
      return false;
    }
  };
  const property = fc.asyncProperty(fc.array(text, { minLength: 50, maxLength: 50 }), async (lines) => {
    const found = await grep(`\n${lines.join('\n')}\n`, { inputFormat: 'json', whereNot: ['absent exists'] });
    assert.equal(
      found.text,
      Buffer.from(
        lines
          .filter((each) => recordOf(each) !== undefined)
          .map((each) => `${each}\n`)
          .join(''),
      ).toString(),
    );
    for (const each of lines.filter((line) => line.trim() !== '').slice(0, 4)) {
      const { error } = await grep(`\n${each}\n`, { inputFormat: 'json', strict: true });
      assert.equal(error?.code, parses(each) ? undefined : 'BAD_JSON', each);
    }
  });
  return fc.assert(property, seeded(80));
});

test('every prefilter passes a value that is written without quotes, and a string in each of its spellings', async () => {
  for (const [condition, values] of [
    ['a=true', ['true', '"true"']],
    ['a in null,word', ['null', '"null"', '"word"']],
    ['a=NaN', ['NaN', '"NaN"']],
    ['a="true"', ['"true"', '"\\u0074rue"']],
    ['a=é/x', ['"é/x"', '"\\u00E9\\/x"', '"é/\\u0078"']],
    ['a=""', ['""']],
  ]) {
    const wanted = values.map((value) => `{"a": ${value}}\n`).join('');
    for (let prefilter = 0; prefilter < 8; prefilter++) {
      const { text } = await grep(`{"a":1}\n{"a":"a true word"}\n${wanted}`, { where: [condition] }, { prefilter });
      assert.equal(text, wanted, `${condition} with prefilter ${prefilter}`);
    }
  }
});
