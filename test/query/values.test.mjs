// Values as people write them. Each is read in its one way, or ends the run with an error, wherever its line lies.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { jsonLines } from '../support/data.mjs';
import { assertVerdicts, grep, UNREAD } from '../support/pipeline.mjs';
import { Sandbox } from '../support/shell.mjs';

/** For each format: its header, and the line for a value of the field v. */
const FORMATS = {
  json: ['', (value) => `${JSON.stringify({ id: 1, v: value })}\n`],
  csv: ['id,v\n', (value) => `1,"${value}"\n`],
  semicolons: ['id;v\n', (value) => `1;${value}\n`],
  tsv: ['id\tv\n', (value) => `1\t${value}\n`],
  logfmt: ['', (value) => `id=1 v=${/ /.test(value) ? `"${value}"` : value}\n`],
};
const LAST_SECOND = '2019-12-31T23:59:59Z';

/** A condition, its format, a plain value that it rejects, and then the values that it selects, rejects and cannot read. */
const CASES = [
  // A date is its whole period.
  ['v<=2019-12-31', 'json', 1600000000, [LAST_SECOND, 1577836799.999, '2019-12-31', '2019'], ['2020-01-01T00:00Z']],
  ['v>2019-12-31', 'json', 1500000000, ['2020-01-01T00:00Z', '2020'], [LAST_SECOND, '2019-12']],
  ['v<=2019-12', 'json', 1600000000, [LAST_SECOND, '2019-12-15'], ['2020-01']],
  ['hour(v)<=2019-12-31', 'json', 1600000000, [LAST_SECOND], ['2020-01-01T00:00Z']],
  ['v<=2019-12-31T00:00', 'json', 1600000000, ['2019-12-31T00:00Z', '2019-12-30'], [LAST_SECOND], ['2019-12-31']],
  ['v=2024-03-02', 'json', 1600000000, ['2024-03-02T10:00Z', 1709380939, '2024-03-02'], ['2024-03-03', 'main', 'v2']],
  [
    'v=2024-03-02',
    'csv',
    '2020-01-01',
    ['2024-03-02 10:00', '2 Mar 2024', 20240302],
    [''],
    ['2024-03', '02/03/2024', 45353],
  ],
  ['v=2024-03-02', 'logfmt', '2020-01-01', ['2024-03-02T10:00Z', 1709380939], ['2024-03-01T23:59Z']],
  ['v in x,2024-03-02,2023-01', 'json', 1600000000, [1709380939, '2023-01-31', 'x'], ['2023-02-01', '2011-13']],
  ['v=2024-03-02T10:00Z', 'json', 1600000000, ['2024-03-02T11:00:00+01:00', 1709373600], [1709373601]],
  ['v="2024-03-02"', 'json', 1600000000, ['2024-03-02'], ['2024-03-02T10:00Z', 1709380939, '02/03/2024']],
  ['v=2024.??.??', 'json', 1600000000, ['2024.??.??'], ['2024.03.02']],
  // Years, partial dates and dates in digits
  ['v>=2023-01-01', 'json', '2021-03-04', [2023, '2023', '2023-XX-XX', '2024.??.??', 20230501], [2022, '20221231']],
  [
    'year(v)=2023',
    'json',
    '2021-03-04',
    [2023, '2023-XX-XX', '20230501', 20230501103000],
    ['2024.??.??', '????.??.??'],
  ],
  ['v>=2023', 'json', '2021-03-04', ['2023-01-01T00:00Z', 2023, '2023-XX-XX'], ['2022-12-31T23:59Z'], ['01/02/2023']],
  ['v>2023', 'csv', '2021-03-04', ['2024-01-01'], ['2023-12-31', 2023]],
  ['v>=1700000000', 'json', '2021-03-04', ['2023-11-14T22:13:20Z'], ['2023-11-14T22:13:19Z']],
  ['v>=2024-06-01T08:00', 'json', 1600000000, ['2024-06-02'], ['2024-05-31'], ['2024-06-01', '2024-06', 2024]],
  ['hour(v)=2024-06-01T00', 'json', 1600000000, ['2024-06-01T00:30Z'], [null], ['2024-06-01']],
  // Day and month
  ['v=2023-02-01', 'csv', '2021-03-04', ['01.02.2023', '1.2.2023 9:05'], ['02.01.2023', '28.02.2023'], ['02.28.2023']],
  [
    'v>=2023-06-15T09:05',
    'csv',
    '2021-03-04',
    ['6/15/2023, 9:05 AM', '07/07/2023'],
    ['6/15/2023, 12:05 AM'],
    ['6/15/23'],
  ],
  ['v>=2024-06-25', 'tsv', '2021-03-04', ['25/06/2024', '26-06-2024'], ['24/06/2024']],
  ['v>=2024-01-01', 'json', '2021-03-04', [], [], ['01/06/2024', '01-06-2024']],
  ['v>=2024-06-01', 'csv', '25/01/2021', ['01/06/2024'], ['06/01/2024'], ['06/25/2024']],
  ['v>=2024-06-01', 'logfmt', '01/25/2021', ['06/01/2024'], ['01/06/2024'], ['25/06/2024']],
  // No time
  [
    'v>=2024-01-01',
    'csv',
    '2021-03-04',
    [],
    [],
    [45352, 'Jan  9 22:45:00', '2024-12-01 10:00 CST', 202406, '2024-02-30'],
  ],
  [
    'v<2020-01-01',
    'json',
    '2021-03-04',
    [0],
    ['NA', '-', '', null, undefined, true, '0000-00-00 00:00:00', {}],
    [{ a: 1 }],
  ],
  // Missing, null and negation
  ['v!=BOT', 'json', 'BOT', ['GM', null, undefined], []],
  ['v!~BOT', 'json', 'BOT', ['GM', null, undefined, 5], ['a BOT']],
  ['v=null', 'json', 'x', [null, undefined], ['', 0, false]],
  ['v=', 'json', 'x', [null, undefined, ''], [0, false]],
  ['v!=null', 'json', null, ['', 0], [undefined]],
  ['v!=', 'json', '', ['x', 0], [undefined, null]],
  ['v!=', 'csv', '', ['x', 0], []],
  ['v=null', 'logfmt', 'x', [''], [0]],
  ['v[]!=x', 'json', ['x'], [[], ['y'], undefined], [['x', 'y']]],
  // Arrays
  ['v=en', 'json', ['de'], [['fr', 'en'], [['en']], 'en'], [[], [{ v: 'en' }]]],
  ['v.id=1', 'json', { id: 2 }, [[{ id: 2 }, { id: 1 }], { id: [1] }], [[], [1]]],
  [
    'v>5',
    'json',
    1,
    [
      [1, 6],
      ['6kg', 6],
    ],
    [[1], [], ['NA']],
    [[1, '6kg']],
  ],
  ['day(v)=2024-03-02', 'json', 1600000000, [[1, 1709380939]], [[1], []]],
  // Text
  ['v~^123', 'json', 'x', [12345, '123', [1234]], [9123, null]],
  ['v=café', 'json', 'x', ['café', 'cafe\u0301'], ['cafe']],
  ['v=cafe\u0301', 'csv', 'x', ['café', 'cafe\u0301'], ['cafe']],
  // Numbers and keywords in cells
  ['v=62', 'csv', 7, ['62.0', ' 62 ', '+62', '6.2e1', '6.200e+01'], ['062', '62.5', '620', '62e0']],
  ['v=62.0', 'logfmt', 7, [62, '62.00'], ['062', '-62']],
  ['v="62"', 'csv', 7, [62], ['62.0']],
  ['v=100000', 'csv', 7, ['1e+05', '1.0E5', '100,000', '1,00,000.00', '100\u202f000', "100'000"], ['1e5', '100.000']],
  ['v=1500', 'semicolons', 7, ['1500,0', '1 500', '1.500,00'], ['1,500', '2.500'], ['1.500']],
  ['v=1.5', 'semicolons', 7, ['1,5', '1,500', '1.5'], [15], ['1.500']],
  ['v>5', 'csv', 1, [' 700', '007'], ['NA', '', '-', '\u22126']],
  ['v=true', 'csv', 'false', ['TRUE', 'True', 'true'], ['FALSE', 1]],
  ['v=True', 'json', false, [true, 'True'], [1]],
  ['v>1000', 'json', 5, ['1,250.00', '1 500', '1.234,50', '1,250,000'], ['1,5', '1.500', '999.5'], ['1,250']],
  ['v>1000', 'csv', 5, ['1,250.00', '1,250', '1 500', '1.234,50'], ['1.500'], ['1,5']],
  ['v>1.2', 'semicolons', 1, ['1,5', '1.234,50', '1.234.567', '1,250', '1.25'], ['1,1'], ['1.500']],
  ['v>1.2', 'tsv', 1, ['1,5', '1.500'], [], ['1,250']],
  ['v>1.2', 'tsv', '1,1', ['1.234,50', '1,250'], [], ['1.500']],
  ...['json', 'csv', 'logfmt'].flatMap((format) => [
    ['v>2000', format, 5, [], [], ['5.001, 0.020', '60+0', '1299ms', '$900', '1 2', '１２']],
    ['v<3', format, 5, [], [], ['1299ms', '60+0', '2024-06-01']],
  ]),
];

for (const [condition, format, plain, yes, no, unread = []] of CASES) {
  test(`${condition} in ${format} beside ${JSON.stringify(plain)}`, async () => {
    const [header, lineOf] = FORMATS[format];
    const odd = [yes, no, unread].flatMap((values, kind) =>
      values.map((value) => [lineOf(value), [true, false, UNREAD][kind]]),
    );
    const others = [lineOf(plain).repeat(20_000), false];
    for (const parts of [
      [...odd, others],
      [others, ...odd],
    ]) {
      const input = header + parts.map(([text]) => text).join('');
      const lines = [header, ...parts.map(([text]) => text)];
      const found = await grep(input, { where: [condition] });
      assertVerdicts(found, lines, [true, ...parts.map(([, verdict]) => verdict)]);
      assert.deepEqual(found.warnings, []);
    }
    // The negation selects just what was rejected, and so does -v.
    const few = [...odd, ...Array(3).fill([lineOf(plain), false])];
    const lines = [header, ...few.map(([text]) => text)];
    const opposite = [true, ...few.map(([, verdict]) => (verdict === UNREAD ? UNREAD : !verdict))];
    for (const values of [{ whereNot: [condition] }, { where: [condition], invertMatch: true }])
      assertVerdicts(await grep(lines.join(''), values), lines, opposite);
    for (let prefilter = 0; prefilter < 6; prefilter++) {
      const found = await grep(lines.join(''), { where: [condition] }, { prefilter });
      assertVerdicts(found, lines, [true, ...few.map(([, verdict]) => verdict)]);
    }
  });
}

const box = new Sandbox();

test('--in-field looks into arrays, and at the text of numbers', () => {
  const input = jsonLines({ v: ['fr', 'en'] }, { v: [{ to: 'ten' }] }, { v: 1234 });
  box.expect("zjgrep -o --in-field v,v.to 't?en|23'", { input, stdout: 'en\nten\n23\n' });
});

test('the lines of a list are found as they were written, and without their padding, quotes or escapes', () => {
  box.write('list', 'x \n"y"\nCORP\\tom\n"say ""hi"""\n"caf\\u00e9"\n \n');
  const found = ['x', 'x ', 'y', '"y"', 'CORP\\tom', 'CORP\tom', 'say "hi"', 'café', ' '].map((v) => ({ v }));
  const input = jsonLines({ v: 'z' }, { v: '' }, {}, ...found);
  box.expect("zjgrep --where 'v in @list'", { input, stdout: jsonLines(...found) });
});

test('--date-order settles a date, in values and in conditions, and dots keep the day first', () => {
  const input = 'v\n01/02/2023\n01.02.2023\n';
  for (const [order, day] of Object.entries({ dmy: '2023-02-01', mdy: '2023-01-02' }))
    box.expect(`zjgrep --date-order ${order} --fields 'day(v)' --format text`, {
      input,
      stdout: `${day}\n2023-02-01\n`,
    });
  box.expect("zjgrep -c --date-order mdy --where 'v<=01/02/2023'", { input, stdout: '1\n' });
  box.refuses("zjgrep -c --where 'v>=2023'", /pass --date-order dmy or mdy/, { input, stdout: '1\n' });
  box.refuses("zjgrep --where 'v<=01/02/2023'", /whether the day or the month is first/, { input });
  box.refuses("zjgrep -c --date-order mdy --where 'v<2024-01'", /does not have the order mdy/, {
    input: 'v\n25/06/2023\n',
    stdout: '0\n',
  });
});

test('each input has its own order, which only the fields that are read as times show', () => {
  const files = new Sandbox({
    'uk.csv': 'v,note\n01/02/2023,12/25/2023\n25/12/2022,\n',
    'us.csv': 'v,note\n01/02/2023,25/12/2023\n12/25/2022,\n',
  });
  files.expect("zjgrep --fields 'day(v)' --format text uk.csv us.csv", {
    stdout: '2023-02-01\n2022-12-25\n2023-01-02\n2022-12-25\n',
  });
});

test('a slow pipe gives what a file gives', () => {
  const slowly = (first, second) => `(echo '${first}'; sleep 0.5; echo '${second}')`;
  box.expect(
    `${slowly('{"v":"01/02/2023"}', '{"v":"25/02/2023"}')} | zjgrep --input-format json -c --where 'v=2023-02'`,
    {
      stdout: '2\n',
    },
  );
  box.expect(`${slowly('{"errors":1}', '{"error":1}')} | zjgrep -c --where 'error!=2' -m 5`, { stdout: '2\n' });
  box.refuses(`${slowly('', '{"errors":1}')} | zjgrep --input-format json --where 'error!=2'`, /nearest key/);
});

test('a slip in a condition is an error whose spelling works, and quotes keep the value as typed', () => {
  const input = jsonLines({ a: 'x', b: 1 }, { a: 'y', b: 2 }, { a: 1 }, { a: 'x y' });
  for (const [slip, count] of Object.entries({
    'b=>2': 1,
    'b=<2': 2,
    'a===x': 1,
    'a!==x': 3,
    'a=~x': 2,
    'a~=x': 2,
    "a='x'": 1,
    "a = 'x y'": 1,
    "a='1'": 1,
    "a in 'x','y'": 2,
    'a in (x,y)': 2,
    "a in ['x', 'x y']": 2,
    'a=x and b=1': 1,
    "a='x y' or a='y'": 2,
    'a~x && b=2': 0,
    'a=x OR b=2': 2,
  })) {
    const { stderr } = box.refuses(['zjgrep', '--where', slip], /; write /, { input });
    const [, mended] = /; write (.*), or put/.exec(stderr);
    const options = mended.startsWith('--') ? mended : `--where ${mended}`;
    box.expect(`zjgrep -c ${options}`, { input, stdout: `${count}\n`, status: count ? 0 : 1 });
  }
  for (const [slip, count] of Object.entries({ 'a=x or b=2': 2, 'a=x and b=1': 3 })) {
    const [, mended] = /; write (.*), or put/.exec(box.run(['zjgrep', '--where-not', slip], input).stderr);
    box.expect(`zjgrep -c ${mended}`, { input, stdout: `${count}\n` });
  }
  for (const a of ['>1', 'x and b=1', "'x'", '(x'])
    box.expect(['zjgrep', '-c', '--where', `a=${JSON.stringify(a)}`], { input: jsonLines({ a }), stdout: '1\n' });
});

test('length() of a number is that of its text', async () => {
  const { text } = await grep(jsonLines({ v: 12345 }, { v: null }), { fields: ['length(v)'] });
  assert.equal(text, '{"length(v)":5}\n{"length(v)":null}\n');
});
