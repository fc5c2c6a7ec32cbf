// logfmt, --record-start and WARC, and length() in every format.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { jsonLines, seeded, zst } from '../support/data.mjs';
import { indexed, noise } from '../support/indexed.mjs';
import { assertVerdicts, grep, UNREAD } from '../support/pipeline.mjs';
import { needs, Sandbox, until } from '../support/shell.mjs';

const box = new Sandbox();
const sizes = fc.record({ chunkBytes: fc.integer({ min: 1, max: 300 }), prefilter: fc.nat(50) });
const textOf = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 3 }).map((some) => some.join(''));

test('logfmt gives the values that were written, through any prefilter and an index', () => {
  const value = textOf('500', '7', 'ab', ' ', '"', '\\', 'é', ' s=500', '\n', '/');
  const record = fc.record({ s: value, 'x.s': value, as: value }, { requiredKeys: ['as'] });
  const queries = fc.constantFrom(
    [
      { where: ['s>=500'] },
      ({ s = '' }) => (/^(\d+|(7|500) 500)$/.test(s.trim()) ? s.replaceAll(' ', '') >= 500 : /\d/.test(s) && UNREAD),
    ],
    [{ where: ['s=500'] }, ({ s }) => s?.trim() === '500'],
    [{ where: ['s exists'] }, ({ s }) => s !== undefined],
    [{ where: ['x.s~é'] }, (each) => each['x.s']?.includes('é')],
    [{ inField: ['as'], pattern: ['\\bab\\b'] }, (each) => /(?<![\wé])ab(?![\wé])/.test(each.as)],
  );
  const spell = (text) => (/[ "\n]/.test(text) ? JSON.stringify(text).replace('é', '\\u00e9') : text);
  const property = fc.asyncProperty(
    fc.array(record, { minLength: 1 }),
    queries,
    sizes,
    fc.boolean(),
    async (records, [values, holds], tuning, isIndexed) => {
      const lines = records.map(
        (each, n) =>
          `10:00 [INFO] ${Object.entries(each)
            .map(([key, text]) => `${key}=${spell(text)}`)
            .join(' ')} ${isIndexed ? noise(900, n).replaceAll('=', '') : ''}\r\n`,
      );
      const input = isIndexed ? indexed(lines.join(''), { frameSize: 1 }) : lines.join('');
      assertVerdicts(await grep(input, values, { ...tuning, seekable: true }), lines, records.map(holds));
    },
  );
  return fc.assert(property, seeded(300));
});

test('a number in logfmt or PGN is ordered by its value however it is spelled, through any prefilter', () => {
  const digits = fc.oneof(fc.nat(30), fc.integer({ min: 480, max: 520 }), fc.nat(12_000)).map(String);
  const number = fc.tuple(
    fc.constantFrom('', '', '', '-', '+', '00'),
    digits,
    fc.constantFrom('', '', '', '.5', 'e2', 'E-2', 'x'),
  );
  const relations = { '<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b };
  const layouts = fc.constantFrom(
    (text) => `n=${text}\n`,
    (text) => `n="${text}" a=1\n`,
    (text) => `[n "${text}"]\n\n*\n`,
  );
  const values = fc.array(
    number.map((parts) => parts.join('')),
    { minLength: 40, maxLength: 60 },
  );
  const bounds = fc.constantFrom(0, 1, 7, 10, 499.5, 500, 509, 1000, 9999, -3);
  const property = fc.asyncProperty(
    values,
    fc.constantFrom(...Object.keys(relations)),
    bounds,
    layouts,
    fc.nat(3),
    async (texts, relation, bound, spell, prefilter) => {
      // These take the sample, so that the rest is searched in place.
      const input = spell('none').repeat(200) + texts.map(spell).join('');
      const { text } = await grep(input, { where: [`n${relation}${bound}`] }, { prefilter, chunkBytes: 700 });
      assert.equal(
        text,
        texts
          .filter((each) => relations[relation](Number(each), bound))
          .map(spell)
          .join(''),
      );
    },
  );
  return fc.assert(property, seeded(150));
});

test('an index spares frames of logfmt for a value, and none for a range', async () => {
  const file = indexed(Array.from({ length: 9 }, (_, n) => `user=name${n} n=${n} ${noise(3000, n)}\n`).join(''), {
    frameSize: 1,
  });
  const search = (where) => grep(file, { where: [where], fields: ['n'] }, { seekable: true });
  const [byValue, byRange] = [await search('user=name8'), await search('n>7')];
  assert.deepEqual(
    [byValue.text, byRange.text, byValue.bytesSkipped > 0, byRange.bytesSkipped],
    ['{"n":"8"}\n', '{"n":"8"}\n', true, 0],
  );
});

test('JSON that begins late in a log of key=value is still read, and a line with neither is warned of', () => {
  const input = `${'level=info n=1\n'.repeat(300)}{"m":"level=info","level":"error","n":5e2}\nlevel=error p={"n":2}\n`;
  box.expect('zjgrep --where level=error --fields n', { input, stdout: '{"n":5e2}\n{"n":2}\n' });
  box.expect('zjgrep -c --where n=500', { input, stdout: '1\n' });
  box.expect('zjgrep -c --where a=1', {
    input: 'a=1\n  at main\n',
    stdout: '1\n',
    stderr: /1 line with no key=value.*--record-start/,
  });
  box.refuses('zjgrep --strict --where a=1', /line 2 is not valid JSON, and has no key=value/, {
    input: 'a=1\n  at main\n',
  });
});

test('a slow pipe gives its records before it ends', async () => {
  for (const input of ['a=1 b=2\n', 'a,b\n1,2\n']) {
    const { child, seen, ended } = box.start(['zjgrep', '--line-buffered', '--where', 'a=1']);
    child.stdin.write(input);
    await until(() => String(seen.stdout) === input).finally(() => child.stdin.end());
    assert.equal(await ended, 0);
  }
});

test('--record-start selects, counts and numbers whole records, with records as context', () => {
  const line = fc.constantFrom('1 a\n', '2 hit\r\n', ' hit\n', ' b\n', '\n', '33 b\n');
  const options = fc.record(
    { invertMatch: fc.boolean(), maxCount: fc.nat(4), context: fc.nat(2) },
    { requiredKeys: [] },
  );
  const property = fc.asyncProperty(
    fc.array(line, { maxLength: 40, size: 'max' }),
    options,
    sizes,
    async (lines, values, tuning) => {
      const records = [];
      lines.forEach((text, index) => {
        if (index === 0 || /^\d+ /.test(text)) records.push({ text: '', number: index + 1 });
        records.at(-1).text += text;
      });
      const chosen = records
        .filter(({ text }) => text.includes('hit') !== Boolean(values.invertMatch))
        .slice(0, (values.maxCount ?? 98) + 1);
      const shown = records.filter((_, at) =>
        chosen.some((each) => Math.abs(records.indexOf(each) - at) <= (values.context ?? 0)),
      );
      const wanted = shown.map((each, at) => {
        const isApart = 'context' in values && at > 0 && records.indexOf(shown[at - 1]) < records.indexOf(each) - 1;
        return `${isApart ? '--\n' : ''}${each.number}${chosen.includes(each) ? ':' : '-'}${each.text}`;
      });
      const query = {
        ...values,
        maxCount: (values.maxCount ?? 98) + 1,
        recordStart: '^\\d+ ',
        pattern: ['hit'],
        lineNumber: true,
      };
      const { text, selected } = await grep(lines.join(''), query, tuning);
      assert.deepEqual([text, selected], [wanted.join(''), chosen.length]);
    },
  );
  return fc.assert(property, seeded(500));
});

test('--record-start takes fields from the first line, marks matches by line, ignores an index, and is bounded', () => {
  const input = '1 level=error\n  level=x Null\n2 level=info\n';
  const start = "zjgrep --record-start '^\\d'";
  box.expect(`${start} --where level=error`, { input, stdout: '1 level=error\n  level=x Null\n' });
  box.expect(`${start} -o '^ +l|r$'`, { input, stdout: 'r\n  l\n' });
  box.write('a.zst', indexed(`1 ${noise(3000, 1)}\n Null ${noise(3000, 2)}\n`, { frameSize: 1 }));
  box.same(`${start} Null a.zst`, 'zjcat a.zst');
  box.refuses(`${start} --max-line-bytes 20 -c level`, /record from line 1 is longer .*--record-start/, { input });
});

test('a WARC file is read with the dictionary in its first frame, raw or compressed', needs('zstd'), () => {
  const page = (n) =>
    `WARC/1.1\r\nWARC-Type: response\r\nWARC-Target-URI: https://example.org/${n}\r\n\r\n<p>page ${n * n}</p>\r\n\r\n`;
  const files = new Sandbox(Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`p/${1000 + n}`, page(n)])));
  files.expect('zstd -q --train p/* --maxdict 2000 -o dict 2> /dev/null; zstd -qc -D dict p/* > frames');
  const [dictionary, frames] = ['dict', 'frames'].map((name) => Buffer.from(files.read(name), 'latin1'));
  for (const stored of [dictionary, zst(dictionary)]) {
    const header = Buffer.from('5d2a4d1800000000', 'hex');
    header.writeUInt32LE(stored.length, 4);
    files.write('a.warc.zst', Buffer.concat([header, stored, frames]));
    files.write('other.zst', zst('WARC/1.0\npage 49<\n'));
    files.same('zjcat a.warc.zst; cat a.warc.zst | zjcat', 'cat p/* p/*');
    files.expect("zjgrep -hj1 --record-start '^WARC/1\\.[01]$' 'page 49<' a.warc.zst other.zst a.warc.zst", {
      stdout: `${page(7)}WARC/1.0\npage 49<\n${page(7)}`,
    });
  }
});

test('length() counts characters and elements as jq does, in fields, conditions and groups', needs('jq'), () => {
  const values = ['', 'abc', 'é😀\n"', 'x'.repeat(40), [], [1, [2, 3]], { a: 1 }];
  box.write('a', `${jsonLines(...values.map((v) => ({ v })))}{"v":"\\u00e9\\ud83d\\ude00"}\n`);
  for (const setting of ['', 'ZJTOOLS_NO_WASM=1'])
    box.same(`${setting} zjgrep --fields 'length(v)' --format text '' a`, "jq '.v | length' a");
  box.expect('zjcat --index --frame-size 1 a > a.zst');
  box.same("zjgrep --where 'length(v)>2' a.zst", "jq -c 'select(.v | length > 2)' a");
  box.expect("zjgrep --count-by 'length(t[])' --where 'length(t)=2'", {
    input: '{"t":["ab","cd"]}\n',
    stdout: '{"length(t[])":2,"count":1}\n',
  });
  box.expect("zjgrep -c --where 'length(cm)>5'", { input: '{"length(cm)":7}\n{"cm":7}\n', stdout: '1\n' });
  box.expect("zjgrep -c --where 'month(t)=2024-03'", { input: 't=2024-03-05\nt=2024-04-01\n', stdout: '1\n' });
});

test('a --record-start that matches no line gets a warning', () => {
  const input = '10:00 a\n  b\n10:01 c\n';
  const count = (start) => box.run(`zjgrep -c --record-start '${start}' ''`, input);
  assert.deepEqual([count('^\\d').stdout, count('^\\d').stderr], ['2\n', '']);
  assert.equal(count('^2024').stdout, '1\n');
  assert.match(count('^2024').stderr, /--record-start matches no line, so the whole input is one record/);
});
