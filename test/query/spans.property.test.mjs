// A table of spans gives what the plain path does, in every format that has a kernel.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Searcher } from '../../dist/shared/engine/stages/searcher.js';
import { planFrom } from '../../dist/shared/options/index.js';
import { Counts } from '../../dist/shared/output/index.js';
import { TableSearch } from '../../dist/shared/query/table-search.js';
import { Scope } from '../../dist/shared/simd/index.js';
import { choosePrinting } from '../../dist/zgrep/printing.js';
import { seeded } from '../support/data.mjs';
import '../support/setup.mjs';

const among = (...items) => fc.constantFrom(...items);
const mostly = (usual, rare) => fc.oneof({ arbitrary: usual, weight: 8 }, { arbitrary: rare, weight: 1 });
const joined = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? among(part) : part))).map((texts) => texts.join(''));
const several = (item, separator, maxLength = 4) =>
  fc.tuple(fc.array(item, { maxLength }), separator).map(([items, between]) => items.join(between));

const clock = mostly(
  among('00:00:00', '01:30:00', '02:30:15', '10:00:00', '10:00:01', '23:59:59'),
  among('23:59:60', '24:00:00', '1:02:03', '10:00', '10:0a:00'),
);
const fraction = among('', '', '.5', '.000', '.999999999', ',25', ':123', '.');
/** The clocks of Berlin change on the second and the third day. */
const time = fc.oneof(
  joined(
    among('2023-03-25', '2023-03-26', '2023-10-29', '1969-12-31', '2023-02-30', '2023:03:25'),
    among('T', ' '),
    clock,
    fraction,
    among('', 'Z', '+02:00', ' -0530', ' PM', ' CEST', ' CST'),
  ),
  joined(among('25/Mar/2023:', '29/Oct/2023:'), clock, among(' +0000', ' +0130')),
  joined('Sat Mar 25 ', clock, ' 2023'),
  among('2023-03-25', '2023-03', '2023', '25/03/2023', '03/04/2023', '1679738400', '20230325', '0000-00-00'),
);
const WORDS = ['x', 'X', 'y', '', '-', '5', '5.0', '-7', '500', '1,250', 'true', 'null', 'café', '=1+1', 'a;b', '😀'];
const word = fc.oneof(among(...WORDS), among('x', 'y', 'word'.repeat(9)), time);
const ESCAPES = String.raw`\" \\ \n \/ \u0078 \u00e9 \ud83d\ude00 \ud83d`.split(' ');
const ODDITIES = [...String.raw`\ \q \u12 \x22 \x5C \xC3\xA9 \xE9 \x41 \x0a " "" ":`.split(' '), '\t', '\x01', '\r'];
const text = mostly(word, several(among(...WORDS, ...ESCAPES, ...ODDITIES), among('', ' ')));

const space = mostly(among(''), among(' ', '  ', '\t'));
const comma = joined(space, ',', space);
const JSON_KEYS = ['a', 'a', 'b', 'b', 't', 't', 'n', 'é', 'a.b', '\\u0061', 'day(t)', '$date', 'key'.repeat(12)];
const { object } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3, depthIdentifier: 'json' },
    { arbitrary: joined('"', mostly(word, several(among(...WORDS, ...ESCAPES), among(''))), '"'), weight: 4 },
    { arbitrary: among('5', '5.0', '-7', '5e2', '1679738400', 'true', 'false', 'null', 'NaN', '-Infinity'), weight: 2 },
    { arbitrary: joined('[', space, several(tie('value'), comma), space, ']'), weight: 2 },
    { arbitrary: tie('object'), weight: 2 },
  ),
  object: joined(
    '{',
    several(joined('"', among(...JSON_KEYS), '"', space, ':', space, tie('value')), comma),
    space,
    '}',
  ),
}));
const jsonLine = joined(object, mostly(among(''), among(',', ' ', ', ', ']', '}')));

const pair = joined(
  among('a', 'b', 't', 'n', 'é', 'a.b', 'xa', 'status', ''),
  '=',
  fc.oneof(text, joined('"', text, '"')),
);
const pairsLine = several(
  mostly(pair, fc.oneof(text, joined('f(', pair, ')'), joined('/?', pair), among('[info]', '"', '('), object)),
  among(' '),
  6,
);

const gap = mostly(among(' '), among('  '));
const accessLine = joined(
  mostly(among(''), among('host:80 ', ' ', '\ufeff', 'a=1 ', 'x - ')),
  among('10.0.0.1', '::1'),
  gap,
  mostly(among('-'), among('id')),
  gap,
  mostly(among('-', 'bob'), among('a b', '- -', '"', '[x')),
  gap,
  joined('[', mostly(joined('25/Mar/2023:', clock, ' +0000'), time), '] "'),
  mostly(joined('GET /', fc.oneof(text, joined('?', pair)), ' HTTP/1.1'), several(text, among(' '))),
  joined('"', gap, mostly(among('200', '500', '-'), among('20', '2000', 'abc'))),
  mostly(
    joined(gap, among('-', '0', '512'), mostly(joined(' "', text, '" "', text, '"'), among('', ' x "-"'))),
    among(''),
  ),
  mostly(among(''), joined(' ', fc.oneof(pair, object))),
);

/** Some lines lose a character, gain one, or end in CRLF. */
const damaged = (line) =>
  mostly(
    line,
    fc
      .tuple(line, fc.nat(), among('', '', ...'",:{}[]\\ =\0é'), among('', '\r'))
      .map(([whole, place, added, ending]) => {
        const chars = [...whole];
        chars.splice(place % (chars.length + 1), added ? 0 : 1, added);
        return chars.join('') + ending;
      }),
  );

const TEMPLATES = [
  ['<t> <a>: <b>', joined(text, gap, text, ':', gap, text)],
  ['[<t>] "<a>" <_> n=<n>ms', joined('[', time, '] "', text, '" ', text, ' n=', text, 'ms')],
  ['<t> <t>\\x20<a>|<b>', joined(time, ' ', text, '|', text)],
];
const table = fc
  .record({ delimiter: among(...',,;\t'), quoting: among(true, true, false), isVerbatim: among(false, false, true) })
  .map(({ delimiter, quoting, isVerbatim }) => {
    const quoted = fc.oneof(text, among('a\nb', delimiter)).map((inside) => `"${inside.replaceAll('"', '""')}"`);
    const cell = joined(space, fc.oneof(word, word, quoted), space);
    const row = mostly(
      joined(cell, delimiter, cell, delimiter, cell, delimiter, cell),
      several(cell, among(delimiter)),
    );
    const columns = ['a', 'b', 't', 'n'];
    const dialect = { delimiter: delimiter.charCodeAt(0), quoting: quoting && !isVerbatim, isVerbatim };
    const line = fc.oneof({ arbitrary: row, weight: 60 }, damaged(row), joined(cell, delimiter, object));
    return { layout: { format: 'csv', table: { ...dialect, columns, hasHeader: true } }, line };
  });

const FLAT_PATHS = ['a', 'a', 'b', 't', 'n', 'é', 'a.b'];
const JSON_PATHS = [...FLAT_PATHS, ...'a.b.t a[] a[] a[].b a[].a.b a.b[] a[0] a[1].t a[][] ["a.b"] t.$date'.split(' ')];
const ACCESS_PATHS = 'ip ident user time time request method path protocol status bytes referer agent'.split(' ');
const named = (format, line) => among({ layout: { format }, line: damaged(line) });
const FORMATS = {
  JSON: [named('json', jsonLine), JSON_PATHS],
  'key=value': [fc.oneof(named('logfmt', pairsLine), named('log', pairsLine)), FLAT_PATHS],
  'an access log': [fc.oneof(named('access', accessLine), named('log', accessLine)), [...ACCESS_PATHS, 'a']],
  'a log of every kind of line': [
    named('log', fc.oneof(jsonLine, pairsLine, accessLine)),
    [...JSON_PATHS, 'status', 'time'],
  ],
  'a template': [
    among(...TEMPLATES.map(([template, line]) => ({ layout: { format: 'template', template }, line: damaged(line) }))),
    FLAT_PATHS,
  ],
  'a table': [table, [...FLAT_PATHS, '[0]', '[3]', '[7]', 'a[]']],
};

const TESTS = [
  ...[
    '=x',
    '!=x',
    '=5',
    '=null',
    '=true',
    '=café',
    ' in x,y,500,',
    ' exists',
    '~^[xy]',
    '!~é',
    '>5',
    '<=500',
    '>=2023',
  ],
  ...['>=2023-03-25T10:00:00Z', '<2023-03-25T10:00:00.5Z', '<=2023-03-25T10:00Z', '>2023-03-25', '<2023-10-29'],
  ...['=2023-03-25', '!=2023-03', ' in 2023-03-26,2023-03-25T10:00:00Z', ' in x,2023-03-25'],
];

function queries(paths) {
  const path = among(...paths);
  const key = fc.oneof(
    path,
    path,
    joined(among('year', 'week', 'day', 'hour', 'minute', 'time', 'length', 'hash'), '(', path, ')'),
  );
  const some = (item, maxLength) => fc.array(item, { minLength: 1, maxLength });
  const conditions = some(joined(key, among(...TESTS)), 2);
  const selection = fc.oneof(
    fc.constant({}),
    fc.record({ where: conditions }),
    fc.record({ whereNot: conditions }),
    fc.record({ whereAny: conditions, whereNot: conditions }),
    fc.record({ where: conditions, pattern: among(['x'], ['5']), invertMatch: fc.boolean() }),
    fc.record({ inField: some(path, 2), pattern: among(['x'], ['\\d']), not: among(undefined, ['.']) }),
  );
  const format = among('jsonl', 'csv', 'text');
  const output = fc.oneof(
    fc.constant({}),
    fc.record({ fields: some(key, 3), format }),
    fc.record({ countBy: some(key, 2), format }),
    fc.record({ splitBy: some(key, 2) }),
  );
  const others = fc.record({
    timezone: among(undefined, undefined, 'Europe/Berlin'),
    ignoreCase: mostly(among(false), among(true)),
    strict: mostly(among(false), among(true)),
  });
  return fc.tuple(selection, output, others).map((parts) => Object.assign({}, ...parts));
}

/** Returns all that a search of some blocks gives, with the entries of --count-by as their table. */
async function outcome(settings, blocks, scope) {
  const searcher = new Searcher(settings, scope);
  const { query, style } = settings;
  const counts = style.type === 'counts' && new Counts(query.groupBy, style.table, 2 ** 30);
  const results = [];
  for (const block of blocks) {
    try {
      const { output, ...result } = searcher.search(block, { label: '' });
      if (counts) counts.write(output);
      results.push({ ...result, output: counts ? '' : output.toString('latin1') });
    } catch (error) {
      assert.match(error.message, /DuckDB would replace/);
      results.push(error.message);
    }
  }
  if (counts) await counts.writeTo({ write: async (bytes) => results.push(bytes.toString('latin1')) });
  return results;
}

/** Lets a test turn the tables off, and counts the records that they select by themselves. */
const tables = { areUsed: true, selected: 0 };
const { takes, search } = TableSearch.prototype;
TableSearch.prototype.takes = function (block) {
  return tables.areUsed && takes.call(this, block);
};
TableSearch.prototype.search = function (block) {
  const count = search.call(this, block);
  tables.selected += count;
  return count;
};

async function compare(layout, texts, values) {
  const split = { type: 'split', rows: { type: 'lines' }, newColumns: values.ignoreCase ? ['n'] : ['date'] };
  const style = values.splitBy ? split : choosePrinting(values, 1, false).style;
  const { select } = planFrom(values, { style, warn() {} });
  const settings = { ...select, query: { ...select.query, layout } };
  const scope = new Scope();
  const blocks = texts.map((each) => scope.allocate(Buffer.byteLength(each)).fill(each));
  tables.areUsed = false;
  const expected = await outcome(settings, blocks, scope);
  tables.areUsed = true;
  assert.deepEqual(await outcome(settings, blocks, scope), expected, JSON.stringify(values));
  scope.release();
}

for (const [name, [inputs, paths]] of Object.entries(FORMATS))
  test(`the kernels and the plain path agree on ${name}`, async () => {
    const input = inputs.chain(({ layout, line }) => {
      const block = fc
        .array(line, { minLength: 1, maxLength: 20, size: 'max' })
        .map((lines) => `${lines.join('\n')}\n`);
      return fc.tuple(fc.constant(layout), fc.array(block, { minLength: 1, maxLength: 2 }));
    });
    const property = fc.asyncProperty(
      input,
      fc.array(queries(paths), { minLength: 5, maxLength: 5 }),
      async ([layout, texts], asked) => {
        for (const values of asked) await compare(layout, texts, values);
      },
    );
    const settings = { ...seeded(120), endOnFailure: true };
    tables.selected = 0;
    await fc.assert(property, settings);
    assert.ok(tables.selected > settings.numRuns);
  });

test('a table that fills up, with rows, long values, elements or days, loses nothing', async () => {
  const lines = (count, make) => Array.from({ length: count }, (_, at) => `${make(at)}\n`).join('');
  const day = (at) => new Date(at * 86_400_000 + at * 1000).toISOString();
  const elements = (at) => Array.from({ length: [0, 3, 900, 5000, 9000][at % 5] }, (_, index) => index % (at + 1));
  const cases = [
    [lines(3000, (at) => `{"a":${at % 7 ? at % 50 : '{"b":1}'}}`), { countBy: ['a'] }],
    [lines(40, (at) => `a=${'é"'.repeat(at ** 3)} b=${at}`), { fields: ['a', 'b', 'length(a)'] }],
    [lines(25, (at) => `{"b":"${'x'.repeat(2 ** (at % 13))}","a":[${elements(at)}]}`), { countBy: ['b', 'a[]'] }],
    [lines(9000, (at) => `t=${day(at)}`), { where: ['t>=1980-01-01'], fields: ['month(t)', 'time(t)'] }],
    [
      lines(9000, (at) => `t=${day(at).slice(0, 4 + 3 * (at % 3))} u=${day(at >> 1)}`),
      { fields: ['year(t)', 'hour(u)'] },
    ],
    [lines(3000, (at) => `{"m":{"k${at}":1,"a":${at}},"k${at}":{"a":0}}`), { fields: ['m.a'] }],
    [lines(80, (at) => `{"b":${'[{"a":'.repeat(at)}1${'}]'.repeat(at)},"a":${at}}`), { fields: ['a'] }],
  ];
  for (const [text, values] of cases) {
    tables.selected = 0;
    await compare({ format: 'log' }, [text], values);
    assert.ok(tables.selected > 0, JSON.stringify(values));
  }
});
