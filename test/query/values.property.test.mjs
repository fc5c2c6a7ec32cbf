// Odd values and odd lines at any position must give the lines and the error of a plain reference, however the input is read.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { RUNS, seeded, zst } from '../support/data.mjs';
import { indexed, noise } from '../support/indexed.mjs';
import { assertVerdicts, grep, UNREAD } from '../support/pipeline.mjs';

const span = (start, end) => ({ first: Date.parse(start), last: end ? Date.parse(end) - 1 : Date.parse(start) });
const EPOCH = span('2024-06-01T10:00Z');
/**
 * Each text with what it means: a number, a time, or both. One with a digit and neither is unread. With `isLikeTime`,
 * it is so under `=` with a date too.
 */
const MEANINGS = {
  7: { number: 7, time: span('1970-01-01T00:00:07Z') },
  700: { number: 700, time: span('1970-01-01T00:11:40Z') },
  1717236000: { number: 1717236000, time: EPOCH },
  2024: { number: 2024, time: span('2024-01-01Z', '2025-01-01Z') },
  20240601: { number: 20240601, time: span('2024-06-01Z', '2024-06-02Z') },
  45352: { number: 45352, isLikeTime: true },
  '1,250.00': { number: 1250 },
  '1 500': { number: 1500 },
  '2020-01-01T00:00:00Z': { time: span('2020-01-01T00:00Z') },
  '2024-06-01T12:00:00+02:00': { time: EPOCH },
  '2024-05-31 23:59:59': { time: span('2024-05-31T23:59:59Z') },
  '2024-06-01': { time: span('2024-06-01Z', '2024-06-02Z') },
  '2024-06': { time: span('2024-06-01Z', '2024-07-01Z') },
  '2023-XX-XX': { time: span('2023-01-01Z', '2024-01-01Z') },
  '01.06.2024': { time: span('2024-06-01Z', '2024-06-02Z') },
  '01/06/2024': { isLikeTime: true },
  'Jan  9 22:45:00': { isLikeTime: true },
  '2024-06-01 10:00 CST': { isLikeTime: true },
  '1299ms': {},
  '60+0': {},
  $900: {},
  NA: {},
  '': {},
};
const PLAIN = ['7', '700', '1717236000', '2020-01-01T00:00:00Z', 'NA'];
const BOUNDS = {
  100: { number: 100 },
  1250.5: { number: 1250.5 },
  2024: { number: 2024, time: MEANINGS[2024].time },
  '2024-06': MEANINGS['2024-06'],
  '2024-06-01': MEANINGS['2024-06-01'],
  '2024-06-01T10:00Z': { time: EPOCH },
};
const ORDERS = { '<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b };

/** The verdict on one value. A time is judged by its first and its last millisecond, which must agree. */
function judge(text, [symbol, typed]) {
  const [{ number, time, isLikeTime }, bound] = [MEANINGS[text], BOUNDS[typed]];
  if (symbol === '=') {
    if (!time) return isLikeTime ? UNREAD : false;
    if (time.last < bound.time.first || time.first > bound.time.last) return false;
    return (time.first >= bound.time.first && time.last <= bound.time.last) || UNREAD;
  }
  if (number !== undefined && bound.number !== undefined) return ORDERS[symbol](number, bound.number);
  if (!time || !bound.time) return /\d/.test(text) && UNREAD;
  const limit = ['<', '>='].includes(symbol) ? bound.time.first : bound.time.last;
  const [first, last] = [time.first, time.last].map((each) => ORDERS[symbol](each, limit));
  return first === last ? first : UNREAD;
}

const any = (verdicts) => verdicts.includes(true) || (verdicts.includes(UNREAD) && UNREAD);
const not = (verdict) => (verdict === UNREAD ? UNREAD : !verdict);

const asJson = (k, values, pad) => {
  const spelled = values.map((text) => (/^\d+$/.test(text) && pad.length % 2 ? Number(text) : text));
  return `${JSON.stringify({ k, v: values.length > 1 ? spelled : spelled[0], pad })}\n`;
};
const asPairs = (k, [text], pad) => `k=${k} v=${/ /.test(text) ? `"${text}"` : text} ${pad.replaceAll('=', '')}\n`;
const asRow = (k, [text], pad) => `${k},"${text}","${pad}"\n`;

/** For each format: its options, its header, and the line for a group, some values and a padding. */
const FORMATS = {
  json: [{}, '', asJson],
  csv: [{}, 'k,v,pad\n', asRow],
  logfmt: [{}, '', asPairs],
  template: [{ lineFormat: '<k> v: <v> | <_>' }, '', (k, [text], pad) => `${k} v: ${text || 'NA'} | ${pad}\n`],
};

/**
 * Other ways in which a record's line may be written, each with what becomes of its verdict. A torn line is unread if the
 * record was not rejected, and always under a negation. `parts` is how many of the record's values the line holds.
 */
const same = (verdict) => verdict;
const none = () => false;
const torn = (verdict, way) => (verdict !== false || way === 'whereNot') && UNREAD;
const whole = (...record) => asJson(...record).trimEnd();
const IN_LOGS = [
  { line: asJson, fate: same, parts: 2 },
  { line: (...record) => `2024-06-01T10:00:00Z stdout F ${asJson(...record)}`, fate: same, parts: 2 },
  { line: (...record) => `${whole(...record)}\r\n`, fate: same, parts: 2 },
  { line: asPairs, fate: same },
  { line: (k, [text], pad) => `${whole(k, [text], pad).replace(/"?,"pad.*/, '')}\n`, fate: torn },
  { line: (k, [text], pad) => `${asJson(k, [text], pad).slice(1)}`, fate: torn },
  { line: (k, [text], pad) => `${whole(k, [text], pad).slice(0, -9)}{"other":1}\n`, fate: torn },
  { line: (k, [text], pad) => `10:00 stdout P ${whole(k, [text], pad).slice(0, -9)} a=1\n`, fate: torn },
  { line: (k, [text]) => `\tat Main.run(${k}) ${text}\n`, fate: none },
  { line: () => '\n', fate: none },
];
const ODD_LINES = {
  json: IN_LOGS,
  logfmt: IN_LOGS,
  csv: [
    { line: (k, [text]) => ` ${k} ,"${text}", x,,\r\n`, fate: same },
    { line: (...record) => asRow(...record).replace('\n', ',extra\n'), fate: () => UNREAD },
    { line: () => '\ufeff"k",v,pad\r\n', fate: none },
    { line: () => ',,\n', fate: none },
  ],
  template: [{ line: (k, [text]) => `\tat Main.run(${k}) ${text}\n`, fate: none }],
};

const condition = fc.oneof(
  { arbitrary: fc.tuple(fc.constantFrom(...Object.keys(ORDERS)), fc.constantFrom(...Object.keys(BOUNDS))), weight: 3 },
  fc.tuple(fc.constant('='), fc.constantFrom('2024-06', '2024-06-01', '2024-06-01T10:00Z')),
);
const oddRecord = fc.record({
  k: fc.constantFrom('ash', 'oak'),
  values: fc.array(fc.constantFrom(...Object.keys(MEANINGS)), { minLength: 1, maxLength: 2 }),
  oddLine: fc.option(fc.nat(99), { freq: 2, nil: undefined }),
  // Most lie beyond the head.
  at: fc.oneof(fc.nat(3), fc.nat(1500), fc.integer({ min: 1000, max: 1500 })),
});
const shape = fc.record({
  plain: fc.constantFrom(...PLAIN),
  odd: fc.array(oddRecord, { minLength: 1, maxLength: 4 }),
  condition,
  way: fc.constantFrom('where', 'where', 'where', 'whereNot', 'and', 'or'),
});

for (const [format, [options, header, lineOf]] of Object.entries(FORMATS)) {
  test(`odd values and lines in ${format} give the same by file, pipe, threads, prefilter and index`, async () => {
    const seen = { unread: 0, skipped: 0 };
    const property = fc.asyncProperty(shape, async ({ plain, odd, condition, way }) => {
      const records = Array(1500).fill({ k: 'ash', values: [plain] });
      for (const record of odd) records.splice(record.at, 0, record);
      const typed = `v${condition.join('')}`;
      const [query, combine] = {
        where: [{ where: [typed] }, (verdict) => verdict],
        whereNot: [{ whereNot: [typed] }, not],
        and: [{ where: [typed, 'k=oak'] }, (verdict, k) => k === 'oak' && verdict],
        or: [{ whereAny: [typed, 'k=oak'] }, (verdict, k) => k === 'oak' || verdict],
      }[way];
      const usual = { line: lineOf, fate: same, parts: format === 'json' ? 2 : 1 };
      const kindOf = ({ oddLine }) => ODD_LINES[format][oddLine % ODD_LINES[format].length] ?? usual;
      const verdicts = records.map((record) => {
        const { fate, parts = 1 } = kindOf(record);
        return fate(combine(any(record.values.slice(0, parts).map((text) => judge(text, condition))), record.k), way);
      });
      const lines = records.map((record, at) => kindOf(record).line(record.k, record.values, noise(20 + (at % 2), at)));
      const text = header + lines.join('');
      const firstUnread = verdicts.indexOf(UNREAD) + (header ? 2 : 1);
      const withIndex = indexed(text, { frameSize: 16_384, indexField: odd.length % 2 ? ['v'] : undefined });
      for (const [input, sizes] of [
        [zst(text), { seekable: true }],
        [text, { live: true, readBytes: 4099 }],
        ...(odd.length === 1 ? [[withIndex, { seekable: true, helpers: 1, chunkBytes: 16_384 }]] : []),
        ...[0, 1, 2, 3].map((prefilter) => [text, { prefilter, chunkBytes: 30_000 }]),
        [withIndex, { seekable: true }],
      ]) {
        const found = await grep(input, { ...options, ...query }, sizes);
        assertVerdicts(found, [header, ...lines], [true, ...verdicts]);
        if (found.error)
          assert.match(found.error.message, new RegExp(`: line ${firstUnread} (has|is not a whole JSON record)`));
        seen.unread += found.unread;
        seen.skipped += found.bytesSkipped;
      }
    });
    await fc.assert(property, { ...seeded(format === 'json' ? 120 : 45), endOnFailure: true });
    assert.ok(seen.unread > RUNS && (seen.skipped > 0 || format !== 'json'), JSON.stringify(seen));
  });
}
