// On awkward data in tiny frames, a search with the index must give what --ignore-index gives. And the kernels must
// find what the plain versions find.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { findFields } from '../../dist/shared/index/fields.js';
import { listWords } from '../../dist/shared/index/words.js';
import { parseKeys } from '../../dist/shared/record/index.js';
import { Scope } from '../../dist/shared/simd/index.js';
import { RUNS, seeded } from '../support/data.mjs';
import { check, indexed, noise } from '../support/indexed.mjs';
import * as random from '../support/patterns.mjs';
import { grep } from '../support/pipeline.mjs';

/** Stands for a byte that is not UTF-8. */
const INVALID = '\x01';
const WORDS = [
  'bitcoin',
  'Kelvins',
  '\u212aelvinſ',
  'привет',
  'ПРИВЕТ',
  'café',
  'CAFÉ',
  '日本語',
  '😀',
  '12345',
  'n',
  'u0061',
];
const PIECES = [
  ...WORDS,
  'a_long_word_of_many_bytes',
  'x'.repeat(70),
  ' ',
  ' ',
  '-',
  '“',
  '"',
  '\\',
  '/',
  '\t',
  '\ufffd',
];
const TIMES = [
  ...['2024-06-01', '2024-02-30', '2024-02-29T23:59:60Z', '2000-02-29', '2024-06', '2024/06/01 10:00', '2024.6.1'],
  ...[
    'T10:00:00',
    'T10:00:00Z',
    ' 10:00:00.5',
    'T10:00:00.000000001Z',
    'T09:00:00+02:00',
    'T11:00:00-0500',
    'T25:00:00',
  ]
    .concat(' 12:00:00 am', ' 01:00:00 am', ' 11:00:00 am', 'T10:00:00+99:00', 'T10:00:00 UTC', 'T10:00:00,5')
    .flatMap((clock) => [`2024-06-01${clock}`, `2023-12-31${clock}`]),
  ...['Sat Jun 01 10:00:00 +0000 2024', '01/Jun/2024:10:00:00 +0000', '[01/Jun/2024:10:00:00 +0000]', 'June 1, 2024'],
  ...[
    '1st of June 2024',
    '1jun2024',
    '1. June 2024',
    '22nd Dec 2023',
    'THURSDAY, 1 Feb 2024',
    'Sept 2024',
    '2024 Jun 1',
  ],
  ...['20240601T100000Z', '2024年6月1日', '/Date(1717236000000)/', ' 2024-06-01', '\u00a02024-06-01', '\u202fMay 2024'],
  ...[
    '2024:06:01 10:00:00',
    '2024-06-01Z',
    '2024-06-01T10-00-00Z',
    '2024. 6. 1.',
    'Sat,01 Jun 2024',
    '01/06/2024',
    '10.1.2.3',
    '1e3a',
  ],
  ...['25/06/2024', '28.02.2023', '2024-XX-XX', '2024.06.??', '0000-00-00', '1717236000 ', ' 700', '1,250.00', '60+0'],
  ...['NA', '१२', 'Jan  9 22:45:00', '2024-06-01 10:00 CST'],
];
const NUMBERS = [
  ...['0', '-0', '5', '5.0', '5.000000000000000000001', '4.999999999999999999999', '-5', '-7', '12345', '1.2345e4'],
  ...['1234500E-2', '1e999', '-1e999', '1e-999', '9007199254740993', '9007199254740992', '99999999999', '100000000000'],
  ...['1717236000', '1717236000.5', '1717236000000', '1717236000000000', '1717236000000000001', '-99999999999'],
  ...['-10000000000', '-20000000000', '1'.repeat(21), '2'.repeat(21), '9'.repeat(21)],
  ...['999', '2024', '5000', '45352', '86400', '20240601', '99999999', '20240601100000', '10000000000000'],
];
const KEYS = ['a', 'b', 'é', 'n.a', 'long_key_of_many_bytes'];
const PATHS = ['a', 'b', 'é', 'n.a', '["n.a"]', 'n["a"]', 'n.b[]', 'long_key_of_many_bytes', '[0]'];

const text = random.textOf(PIECES, 4);
const unicodeEscape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
/** A JSON string in which every so many characters are escaped. */
const spelled = (texts) =>
  fc.tuple(texts, fc.constantFrom(0, 0, 0, 1, 2, 5), fc.nat(4)).map(([plain, every, shift]) => {
    const spell = (char, at) =>
      every && (at + shift) % every === 0
        ? char.split('').map(unicodeEscape).join('')
        : JSON.stringify(char).slice(1, -1);
    return `"${Array.from(plain, spell).join('')}"`;
  });
const scalar = fc.oneof(
  spelled(text),
  spelled(text.map((each) => `\n${each}\ud83d`)),
  spelled(fc.constantFrom(...TIMES)),
  spelled(fc.constantFrom(...NUMBERS, '+5', '.5', '5.', '007', '000000000000000005')),
  fc.constantFrom(...NUMBERS),
  fc.constantFrom('true', 'null', 'NaN', 'Infinity', '-Infinity', `"bitcoin${INVALID}café"`),
  fc.constantFrom('[]', '[5,["bitcoin"],"2024-06-01"]', '{}', '{"a":5}', '[{"a":12345},{}]', '{"$date":1717236000000}'),
);
const members = fc.array(
  fc.oneof(
    { arbitrary: fc.tuple(spelled(fc.constantFrom(...KEYS)), scalar).map((pair) => pair.join(': ')), weight: 4 },
    fc.tuple(scalar, scalar).map(([a, b]) => `"n":{"a":${a},"b":[${b},${a}]}`),
  ),
  { maxLength: 4 },
);
const around = fc.constantFrom('@', '@', '@', '@,', '10:00 F\\@', '[@]', ' @ ', ',@],', '@ x', '[5,@]');
const line = fc.oneof(
  fc
    .tuple(text, fc.constantFrom('', INVALID), text)
    .map((parts) => (pad) => `${parts.join('')}${pad.length % 2 ? ` ${pad}` : ''}`),
  {
    arbitrary: fc.tuple(members, around).map(
      ([some, wrap]) =>
        (pad) =>
          wrap.replace('@', () => `{${[...some, `"p":"${pad}"`]}}`),
    ),
    weight: 3,
  },
);
const encode = (some) => Buffer.from(Buffer.from(some).map((byte) => (byte === 1 ? 0xe9 : byte)));
const contentOf = (padBytes) =>
  fc
    .record({
      start: fc.constantFrom('', '', '', '\ufeff', '\0\0'),
      lines: fc.array(fc.tuple(line, fc.constantFrom('\n', '\n', '\r\n', '\n\n')), {
        minLength: 1,
        maxLength: 40,
        size: 'max',
      }),
      isCut: fc.boolean(),
    })
    .map(({ start, lines, isCut }) => {
      const whole = lines.map(([make, end], at) => make(noise(padBytes + (at % 2), at)) + end).join('');
      return encode(start + (isCut ? whole.slice(0, -1) : whole));
    });

const quote = (plain) => plain.replace(/[\\.]/g, '\\$&');
const regex = fc.oneof(
  text.map(quote),
  fc.constantFrom(...WORDS).map((word) => word.slice(1)),
  fc.constantFrom(
    'bit(coin|s)\\b',
    'x{20}',
    '(x{4}){3,}',
    '[bB]itco?in',
    'при.ет',
    '(?i)[k]elvin[s]',
    '^bitcoin$',
    '\\nbitcoin',
  ),
  random.patternOf([...WORDS, ' ', '-'], random.UNICODE_ATOMS, random.UNICODE_ASSERTIONS).map(({ ours }) => ours),
);
const value = fc.oneof(
  text.map((each) => JSON.stringify(each)),
  fc.constantFrom(...WORDS, ...NUMBERS, 'true', 'Infinity', '"5"', '007', '2024-06-01', 'null', ''),
);
const bound = fc.constantFrom(...NUMBERS, '2024-06-01', '2024-06-01T10:00Z', '2024-01', '1970-01-01', '4000-01-01');
const condition = fc
  .tuple(
    fc.constantFrom(...PATHS),
    fc.oneof(
      fc.tuple(fc.constantFrom('=', '=', '=', '!='), value),
      fc.tuple(fc.constant(' in '), fc.array(value.filter(Boolean), { minLength: 1, maxLength: 3 })),
      { arbitrary: fc.tuple(fc.constantFrom('<', '<=', '>', '>='), bound), weight: 2 },
      fc.tuple(
        fc.constantFrom('~', '~', '!~'),
        regex.map((source) => `(${source})`),
      ),
      fc.constant([' exists']),
    ),
  )
  .map(([path, rest]) => path + rest.join(''));
const some = (item) => fc.array(item, { minLength: 1, maxLength: 2 });
const query = fc
  .tuple(
    fc.oneof(
      fc.record({ pattern: some(regex), wordRegexp: fc.boolean() }),
      fc.record({ pattern: some(text), fixedStrings: fc.constant(true), lineRegexp: fc.boolean() }),
      fc.record({ pattern: some(regex), inField: some(fc.constantFrom(...PATHS)), wordRegexp: fc.boolean() }),
      { arbitrary: fc.record({ where: fc.tuple(condition) }), weight: 3 },
      fc.record(
        { whereAny: some(condition), where: some(condition), whereNot: some(condition) },
        { requiredKeys: ['whereAny'] },
      ),
    ),
    fc.record({ ignoreCase: fc.boolean() }),
    fc.constantFrom({}, {}, {}, { timezone: 'Pacific/Kiritimati' }, { dateOrder: 'mdy' }),
    fc.constantFrom({}, {}, {}, { beforeContext: 3 }, { afterContext: 2, beforeContext: 1 }),
    fc.constantFrom({}, {}, {}, { byteOffset: true }, { header: true }, { maxCount: 2 }, { count: true }),
  )
  .map((parts) => Object.assign({}, ...parts));

test('a search gives the same with the index as without it', async () => {
  const output = fc.record({
    frameSize: fc.constantFrom(1, 1, 2000, 5000),
    indexField: fc.constantFrom(undefined, ['n.a,n.b[]', '[0]'], ['n["a"],a'], [String(PATHS)], ['a']),
  });
  const seen = { withLines: 0, empty: 0 };
  const property = async (content, options, queries) => {
    const file = indexed(content, options);
    assert.ok((await check(file, content, 777)) || content.length === 0);
    for (const values of queries) {
      const search = (ignoreIndex) => grep(file, { ...values, lineNumber: true, ignoreIndex }, { seekable: true });
      const [found, full] = [await search(false), await search(true)];
      assert.ok([undefined, 'UNREAD', 'UNKNOWN_KEY'].includes(full.error?.code), full.error);
      assert.equal(found.error?.message, full.error?.message, JSON.stringify(values));
      assert.equal(found.bytes.toString('latin1'), full.bytes.toString('latin1'), JSON.stringify(values));
      if (!values.maxCount) assert.equal(found.lines, full.lines, JSON.stringify(values));
      if (found.bytesSkipped > 0) seen[full.bytes.length > 2 ? 'withLines' : 'empty']++;
    }
  };
  const queries = fc.array(query, { minLength: 25, maxLength: 25 });
  await fc.assert(fc.asyncProperty(contentOf(1000), output, queries, property), { ...seeded(50), endOnFailure: true });
  assert.ok(
    Math.min(seen.withLines, seen.empty) > 100 * RUNS,
    `too few searches skipped frames: ${JSON.stringify(seen)}`,
  );
});

test('the kernels find the words, ranges and values that the plain versions find', () => {
  const findings = (text, scope) => {
    const { list, flags } = listWords(text, scope);
    return { words: new Set(list.toString('latin1').split('\n')), flags, ...findFields(text, parseKeys(['a']), scope) };
  };
  const compare = (content) => {
    const scope = new Scope();
    const plain = Buffer.concat([content, Buffer.from('\n')]);
    assert.deepEqual(findings(scope.allocate(plain.length).fill(plain), scope), findings(plain, scope));
    scope.release();
  };
  fc.assert(fc.property(contentOf(0), compare), seeded(300));
  for (const each of [...TIMES, ...NUMBERS]) compare(Buffer.from(JSON.stringify({ a: each })));
  // The kernel passes over records that repeat the last value of the key.
  const repeats = [
    '{"a":1}',
    '{"a":1,"a":2}',
    '{"a":2,"\\u0061":3}',
    '{"a":2}',
    '{"b":{"a":4}}',
    'x {"a":5}',
    '[6]',
    '"a',
    '{"a":7} ',
    '{"a":"x1","b":"y"}',
    '{"b":"x1","a":"y"}',
  ];
  const someRepeats = fc.array(fc.constantFrom(...repeats), { maxLength: 5 });
  fc.assert(
    fc.property(someRepeats, (lines) => compare(Buffer.from(lines.join('\n')))),
    seeded(300),
  );
  // The kernel's list fills several times, and a value's records lie on both sides of those places.
  compare(Buffer.from(Array.from({ length: 120_000 }, (_, at) => `{"a":"v${Math.floor(at / 3)}"}`).join('\n')));
  // More fields than the kernel's table holds, and more members than its list does.
  compare(Buffer.from(Array.from({ length: 30_000 }, (_, at) => `{"k${at % 2000}":${at},"e":${at}e0}`).join('\n')));
  compare(Buffer.from(`{${Array.from({ length: 5000 }, (_, at) => `"k${at}":${at}`)}}`));
});
