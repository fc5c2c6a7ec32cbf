// Random records in random legal spellings must be selected as parsing every line would select them.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { seeded } from './support/data.mjs';
import { sizes } from './support/patterns.mjs';
import { grep } from './support/pipeline.mjs';

const KEYS = ['a', 'sub', 'k/s', 'é'];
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
  '2023-01-01',
  '2023-01-01T01:00:00+01:00',
  '2022-12-31T23:59:59.5Z',
  '1672531200',
];
const NUMBERS = [0, 62, -62, 100, 0.5, 61.5, 1672531199, 1672531200, 1672531200000, 1672531200001];

const scalar = fc.constantFrom(...STRINGS, ...NUMBERS, true, false, null);
/** An object is a list of pairs, so that it can have duplicate keys. */
const objectOf = (value) =>
  fc.array(fc.tuple(fc.constantFrom(...KEYS), value), { maxLength: 5, size: 'max' }).map((pairs) => ({ pairs }));
const inner = fc.oneof(scalar, objectOf(scalar));
const record = objectOf(fc.oneof({ arbitrary: scalar, weight: 3 }, objectOf(inner), fc.array(inner, { maxLength: 3 })));

/** `pick(n)` makes each choice of spelling. Most choices are the ordinary one. */
function spell(value, pick) {
  const space = () => ['', ' ', '\t ', '\r'][pick(4)];
  const join = (parts) => parts.map((part) => space() + part + space()).join(',') || space();
  if (Array.isArray(value)) return `[${join(value.map((item) => spell(item, pick)))}]`;
  if (value?.pairs)
    return `{${join(value.pairs.map(([key, item]) => `${spell(key, pick)}${space()}:${space()}${spell(item, pick)}`))}}`;
  if (typeof value === 'number')
    return [`${value}`, value.toExponential(), `${value * 10}E-1`, value.toFixed(2)][pick(4)];
  if (typeof value !== 'string') return String(value);
  const escaped = (char) => char.replace(/[\s\S]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const spellings = (char) => [
    JSON.stringify(char).slice(1, -1),
    escaped(char),
    escaped(char).toUpperCase().replaceAll('\\U', '\\u'),
    char === '/' ? '\\/' : escaped(char),
  ];
  return `"${Array.from(value, (char) => spellings(char)[pick(4)]).join('')}"`;
}

const choices = fc.array(fc.integer({ min: 0, max: 40 }), { minLength: 37, maxLength: 37 });
const line = fc
  .tuple(record, choices, fc.constantFrom('', '', '', '', '', '', 'cut', 'pad'))
  .map(([value, picks, damage]) => {
    let turn = 0;
    const text = spell({ pairs: [['filler', '~'.repeat(150)], ...value.pairs] }, (count) =>
      picks[++turn % 37] < count ? picks[turn % 37] : 0,
    );
    return damage === 'cut' ? text.slice(0, -1) : damage === 'pad' ? `\0\0${text} \0` : text;
  });

const step = fc.oneof({ arbitrary: fc.constantFrom(...KEYS), weight: 3 }, fc.constantFrom(0, 1, null));
const path = fc
  .tuple(
    fc.constantFrom(...KEYS),
    fc.oneof({ arbitrary: fc.constant([]), weight: 3 }, fc.array(step, { maxLength: 2 })),
  )
  .map(([first, rest]) => [first, ...rest]);
const pathText = (steps) => steps.map((each) => (typeof each === 'string' ? `.${each}` : `[${each ?? ''}]`)).join('');

function valuesAt(value, [first, ...rest]) {
  if (first === undefined) return [value];
  if (typeof first === 'string')
    return value?.constructor === Object && first in value ? valuesAt(value[first], rest) : [];
  if (!Array.isArray(value)) return [];
  return (first === null ? value : value.slice(first, first + 1)).flatMap((item) => valuesAt(item, rest));
}

const BARE = ['science', 'sci', 'a/b', 'É', '😀', '62', '62.0', '6.2e1', '0', '0.5', 'true', 'null'];
const operand = fc.oneof(
  fc.constantFrom(...BARE),
  fc.constantFrom(...STRINGS).map((text) => JSON.stringify(text)),
);

function equals(field, given, fold) {
  const text = given[0] === '"' ? JSON.parse(given) : given;
  const canonical = (string) => (fold ? string.toUpperCase() : string);
  if (typeof field === 'string') return canonical(field) === canonical(text);
  return given[0] !== '"' && /^[\dtn]/.test(given) && JSON.parse(given) === field;
}

function position(field, isTime) {
  const number = typeof field === 'number' || (typeof field === 'string' && field !== '') ? Number(field) : NaN;
  if (!isTime) return number;
  if (!Number.isNaN(number)) return number < 1e11 ? number * 1000 : number;
  return typeof field === 'string' && /^\d{4}-/.test(field) ? Date.parse(field) : NaN;
}

const ORDERS = { '<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b };
const REGEXES = ['^sci', 'cienc', 'science|there', 'a/b', 'é', 'x"y', 'i\\sth', '^$', '[0-9]{3}'];
const matches = (field, source, fold) => new RegExp(source, fold ? 'iu' : 'u').test(field);

const COMPARISONS = {
  '=': operand.map((given) => [`=${given}`, (field, fold) => equals(field, given, fold)]),
  '!=': operand.map((given) => [` != ${given}`, (field, fold) => !equals(field, given, fold)]),
  in: fc
    .array(operand, { minLength: 1, maxLength: 20 })
    .map((list) => [` in ${list}`, (field, fold) => list.some((given) => equals(field, given, fold))]),
  exists: fc.constant([' exists', () => true]),
  '~': fc
    .constantFrom(...REGEXES)
    .map((source) => [`~${source}`, (field, fold) => typeof field === 'string' && matches(field, source, fold)]),
  '!~': fc
    .constantFrom(...REGEXES)
    .map((source) => [`!~${source}`, (field, fold) => typeof field === 'string' && !matches(field, source, fold)]),
  ...Object.fromEntries(
    Object.entries(ORDERS).map(([symbol, holds]) => [
      symbol,
      fc.constantFrom('62', '-1', '61.5', '1e2', '2023-01-01', '2023-01-01T00:00:00.001Z').map((bound) => {
        const isTime = bound.includes('-01');
        return [symbol + bound, (field) => holds(position(field, isTime), position(bound, isTime))];
      }),
    ]),
  ),
};

const conditionOf = (comparison) =>
  fc.record({ path, comparison, negated: fc.constantFrom(false, false, false, true) });
const rarely = fc.constantFrom(false, false, false, true);
const pattern = fc.option(
  fc.record({ source: fc.constantFrom(...REGEXES.slice(1, 5)), field: fc.option(path, { freq: 3 }) }),
  { freq: 2 },
);

for (const [name, comparison] of Object.entries(COMPARISONS)) {
  test(`${name} selects what parsing every line selects`, async () => {
    const others = fc.array(conditionOf(fc.oneof(...Object.values(COMPARISONS))), { maxLength: 1 });
    const options = fc.record({
      first: conditionOf(comparison),
      others,
      pattern,
      ignoreCase: rarely,
      invertMatch: rarely,
    });
    let selected = 0;
    const property = fc.asyncProperty(
      fc.array(line, { minLength: 40, maxLength: 40 }),
      options,
      sizes,
      async (lines, query, { chunkBytes, planIndex }) => {
        const { first, others, pattern, ignoreCase, invertMatch } = query;
        const conditions = [first, ...others];
        const wanted = lines.filter((text) => {
          let value;
          try {
            value = JSON.parse(text.replaceAll('\0', ''));
          } catch {
            return false;
          }
          const holds = conditions.every(
            ({ path, comparison, negated }) =>
              valuesAt(value, path).some((field) => comparison[1](field, ignoreCase)) !== negated,
          );
          const texts = pattern?.field
            ? valuesAt(value, pattern.field).filter((field) => typeof field === 'string')
            : [text];
          return (
            (holds && (!pattern || texts.some((each) => matches(each, pattern.source, ignoreCase)))) !== invertMatch
          );
        });
        const given = (negated) =>
          conditions.filter((each) => each.negated === negated).map((each) => pathText(each.path) + each.comparison[0]);
        const values = {
          where: given(false),
          whereNot: given(true),
          ignoreCase,
          invertMatch,
          pattern: pattern ? [pattern.source] : undefined,
          inField: pattern?.field ? [pathText(pattern.field)] : undefined,
        };
        const found = await grep(lines.join('\n'), values, { chunkBytes: Math.max(64, chunkBytes), planIndex });
        assert.ifError(found.error);
        assert.equal(found.text, wanted.map((text) => `${text}\n`).join(''));
        selected += wanted.length;
      },
    );
    await fc.assert(property, seeded(60));
    assert.ok(selected > 0);
  });
}

test('a line counts as JSON exactly when JSON.parse takes it', () => {
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom('', ...'{}[]",:\\ue-+.01 \t\x01', 'true', 'nul'));
  const text = fc
    .tuple(fc.json({ maxDepth: 3 }), fc.array(edit, { maxLength: 2 }))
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
    const found = await grep(`\n${lines.join('\n')}\n`, { whereNot: ['absent exists'] });
    assert.equal(
      found.text,
      Buffer.from(
        lines
          .filter(parses)
          .map((each) => `${each}\n`)
          .join(''),
      ).toString(),
    );
  });
  return fc.assert(property, seeded(80));
});
