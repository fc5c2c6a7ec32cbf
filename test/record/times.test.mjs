// Times must be read as JavaScript's own ISO dates say, in every spelling, and keys must write them back.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { buildQuery } from '../../dist/shared/options/query.js';
import { Selector } from '../../dist/shared/query/index.js';
import { parseKeys } from '../../dist/shared/record/index.js';
import { mayBeTime, timeOf } from '../../dist/shared/record/time.js';
import { formatTime } from '../../dist/shared/record/time-units.js';
import { Scope } from '../../dist/shared/simd/index.js';
import { jsonLines, seeded } from '../support/data.mjs';
import { Sandbox } from '../support/shell.mjs';

// Were the machine's zone used anywhere, this one would show it.
process.env.TZ = 'Asia/Kathmandu';

const timeOfJson = (json) => timeOf(Buffer.from(`[${json}]\n`), 1, Buffer.byteLength(json) + 1)?.start ?? NaN;
const read = (text) => timeOfJson(JSON.stringify(text));

const SPELLINGS = {
  '2024-06-01T00:00Z': [
    ...['2024-06', '2024/06', '2024-06-01', '2024/6/1', '2024.06.01', '2024-Jun-01', '2024年6月1日', 'June 2024'],
    ...['June 1, 2024', 'Jun. 1st 2024', '1 June 2024', '1st of June, 2024', '01-JUN-2024', '01JUN2024'],
    ...['Saturday, June 1, 2024', 'June 1, 2024 12:00 AM', '2024-06-01Z', '2024-06-01 UTC', '2024. 6. 1.', 'Jun-2024'],
    ...['01.06.2024', '1. 6. 2024', '20240601', '2024-06-XX', '2024.06.??', '2024-06-00'],
  ],
  '2024-06-01T10:00Z': [
    ...['2024-06-01T10', '2024-06-01 10:00', '2024-06-01t10:00:00z', '2024-06-01 12:00:00+02', '20240601T100000Z'],
    ...['2024-06-01T15:30:00+0530', '2024-06-01 10:00:00 UTC', '2024-06-01T12:00+02:00[Europe/Paris]'],
    ...['2024-06-01 18:00:00 +0800 CST m=+0.01', '2024/06/01 10:00', '2024/06/01 - 10:00:00', '2024:06:01 10:00:00'],
    ...['Sat Jun 01 10:00:00 +0000 2024', 'Sat Jun  1 10:00:00 2024', 'Sat Jun  1 03:00:00 PDT 2024'],
    ...['Sat Jun  1 10:00:00 AM UTC 2024', 'Sat Jun 1 12:00:00 2024 +0200', 'Sat 01 Jun 2024 10:00:00 AM UTC'],
    ...['01/Jun/2024:10:00:00 +0000', '[01/Jun/2024:03:00:00 -0700]', 'Sat, 01 Jun 2024 10:00:00 GMT'],
    ...['Sat, 1 Jun 2024 12:00:00 +0200 (CEST)', 'Sat Jun 01 2024 12:00:00 GMT+0200 (Central European Summer Time)'],
    ...['Jun 1, 2024, 10:00:00\u202fAM', 'June 1, 2024 at 7 p.m. JST', '/Date(1717236000000+0200)/', '1.717236e9'],
    ...['2024-06-01T10-00-00Z', '2024-06-01_10-00-00', '2024-06-01-10.00.00.000000', '01-JUN-2024 10.00.00.000000 AM'],
    ...['Sat,01 Jun 2024 10:00:00 GMT', '2024-06-01 10:00:00 Etc/UTC', '2024-06-01 13:00 MSK', '2024-06-01 19:30 ACST'],
    ...['20240601100000', '01.06.2024 10:00', ' 1717236000 '],
  ],
  '2024-06-01T10:00:00.250Z': ['2024-06-01 10:00:00,25', 'Jun 1, 2024 @ 10:00:00.250', '01-Jun-2024 10:00:00:250'],
};

test('every spelling with one meaning is read, escaped or not', () => {
  for (const [iso, spellings] of Object.entries(SPELLINGS)) {
    for (const text of spellings) {
      const escaped = text.replace(/./g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
      assert.deepEqual([read(text), timeOfJson(`"${escaped}"`)], [Date.parse(iso), Date.parse(iso)], text);
    }
  }
});

test('the bundled command reads the same spellings', () => {
  const rows = Object.entries(SPELLINGS).flatMap(([iso, texts]) => texts.map((t) => ({ t, iso })));
  const stdout = rows.map(({ iso }) => `${iso.slice(0, 7)}\n`).join('');
  const timed = rows.filter(({ iso }) => iso.includes('T10'));
  new Sandbox().expect("zjgrep -c --where 'time(t)=2024-06-01T10:00:00Z'", {
    input: jsonLines(...timed),
    stdout: `${timed.length}\n`,
  });
  new Sandbox().expect("zjgrep --fields 'month(t)' --format text ''", { input: jsonLines(...rows), stdout });
});

test('what has two meanings, or none, is no time', () => {
  const texts = [
    ...[
      '01/06/2024',
      '13/13/2024',
      '6/15/24',
      '01-06-2024',
      '1 Jun 24',
      'Jun 1 10:00:00',
      '2024-06-01 10:00 IST',
      '10:00',
      '',
    ],
    ...['45352', '45352.5', '2023.5', '202306', '20230230', '20230501250000', '01062024', '06.15.2024', '0000-00-00'],
    ...['2023-02-29', '1900-02-29', '2024-04-31', '2024-13', '2024-06-01T24:00:00Z', '2024-06-01T10:00:00+24:00'],
    ...[
      '2024-06-01T10:00:00.',
      '2024-06-01 and more',
      '2024-06-01-10:00',
      'Mayor 1, 2024',
      '1 Ju 2024',
      'June 1, 2024 13:00 PM',
      'NaN',
    ],
  ];
  for (const text of texts) assert.equal(read(text), NaN, text);
  for (const json of ['null', 'true', '[1]', '{}', 'NaN', '-Infinity', '1e30', '1e999999999'])
    assert.equal(timeOfJson(json), NaN, json);
  assert.equal(mayBeTime(Buffer.from('"user123"'), 0, 9), false);
});

test('any date is read back from its ISO form and its epochs', () => {
  const dates = fc.date({ min: new Date('0000-01-01Z'), max: new Date('9999-12-31Z'), noInvalidDate: true });
  const property = fc.property(dates, (date) => {
    const time = date.getTime();
    const iso = date.toISOString();
    assert.deepEqual([read(iso), read(iso.toLowerCase())], [time, time]);
    assert.equal(read(date.toUTCString()), Math.floor(time / 1000) * 1000);
    // Those of the 26th century in milliseconds look like 20240601100000.
    if (Math.abs(time) < 1e11 || time >= 1e14 || (time >= 1.9e13 && time < 2.1e13)) return;
    for (const epoch of [(time / 1000).toFixed(3), `${time}`, `${time}000`, `${time}000000`, `${time}e3`])
      assert.deepEqual([timeOfJson(epoch), read(epoch)], [time, time], epoch);
  });
  fc.assert(property, seeded(2000));
});

test('a key writes each unit in UTC, and the last nanosecond of a year stays in it', () => {
  for (const time of [timeOfJson('1704067199999999999'), read('2023-12-31T23:59:59.999999999Z')]) {
    assert.deepEqual(
      ['year', 'month', 'day', 'hour', 'time'].map((unit) => formatTime(unit, time)),
      ['2023', '2023-12', '2023-12-31', '2023-12-31T23', '2023-12-31T23:59:59Z'],
    );
  }
  assert.equal(formatTime('day', read('9999-12-31T23:59:59.9999999')), '9999-12-31');
});

test("MongoDB's $date is a time in each of its three forms, also at the paths inside it", () => {
  const forms = [{ $numberLong: '-7948800000' }, -7948800000, '1969-10-01T00:00:00Z'];
  const box = new Sandbox({ a: jsonLines(...forms.map(($date) => ({ b: { $date } }))) });
  box.expect("zjgrep --fields 'day(b)' --format text '' a", { stdout: '1969-10-01\n'.repeat(3) });
  box.expect("head -n 1 a | zjgrep --fields 'day(b.$date),day(b.$date.$numberLong)' --format text", {
    stdout: '1969-10-01\t1969-10-01\n',
  });
  box.expect('zjcat --index --frame-size 1 a > a.zst');
  box.expect("zjgrep -c --where 'b>=1969-10' --where 'b<1969-11' a.zst", { stdout: '3\n' });
  assert.equal(timeOfJson('{ "\\u0024date" : 5 }'), 5);
  for (const json of ['{"$date":null}', '{"$date":1,"x":2}', '{"$oid":"1"}']) assert.equal(timeOfJson(json), NaN, json);
});

test('a leap second stays in its minute, in any spelling', () => {
  for (const text of [
    '2016-12-31T23:59:60Z',
    '2016-12-31 23:59:60.5',
    '2017-01-01T08:59:60+09:00',
    'Sat, 31 Dec 2016 23:59:60 GMT',
  ])
    assert.equal(formatTime('time', read(text)), '2016-12-31T23:59:59Z', text);
});

test('a key is a path, or a unit of one', () => {
  const names = (steps) => steps?.map((step) => step.key ?? step.type).join(' ');
  const keys = parseKeys(['month(a.b), time(["x),y"][]) ,size(kb)', 'time(s).max,day']);
  assert.deepEqual(
    keys.map(({ steps, derived }) => [names(steps), derived?.functionName, names(derived?.steps)]),
    [
      ['month(a.b)', 'month', 'a b'],
      ['time(["x),y"][])', 'time', 'x),y each'],
      ['size(kb)', undefined, undefined],
      ['time(s) max', undefined, undefined],
      ['day', undefined, undefined],
    ],
  );
  assert.throws(() => parseKeys(['day(a=b)']), /expected \)/);
});

test('a selector shows each selected record while it is open, up to a limit', () => {
  const block = Buffer.from('{"a":1}\n{"a":0}\nx {"a":22},\n{"a":3}\n');
  const select = (values, render, limit) =>
    new Selector(buildQuery(values, assert.fail), false, new Scope(), render && { render }).select(block, null, limit);
  const [{ steps }] = parseKeys(['a']);
  const seen = [];
  const onRecord = (record, start, end) =>
    seen.push([record.find(steps) && block.toString('utf8', record.valueStart, record.valueEnd), start, end]);
  assert.deepEqual([...select({ where: ['a>0'] }, onRecord, 2).ranges], [0, 8, 16, 28]);
  assert.deepEqual(seen, [
    ['1', 0, 8],
    ['22', 16, 28],
  ]);
  assert.deepEqual([...select({ pattern: ['a'] }, undefined, 2).ranges], [0, 16]);
  assert.equal(select({ where: ['a>0'] }, assert.fail, 0).count, 0);
});

test('a long fraction is not rounded up to the next second in another zone', () => {
  const box = new Sandbox();
  box.write('a.jsonl', '{"t":"1969-12-31T13:00:00.99999999999999999999Z"}\n');
  for (const lead of ['', 'ZJTOOLS_NO_WASM=1']) {
    const { stdout } = box.run(`${lead} zjgrep --fields 'time(t)' --format text --timezone Pacific/Apia a.jsonl`);
    assert.equal(stdout, '1969-12-31T02:00:00-11:00\n');
  }
});
