// --line-format and --input-format access.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { jsonLines, seeded, zst } from '../support/data.mjs';
import { indexed, noise } from '../support/indexed.mjs';
import { assertVerdicts, grep, UNREAD } from '../support/pipeline.mjs';
import { DATA, needs, Sandbox } from '../support/shell.mjs';

const box = new Sandbox();
const sizes = fc.record({ chunkBytes: fc.integer({ min: 1, max: 300 }), prefilter: fc.nat(50) });
const textOf = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 3 }).map((some) => some.join(''));

async function fieldsOf(input, values, fields) {
  const { text, error } = await grep(input, { ...values, fields: [fields] });
  if (error) assert.match(error.message, /no line has a field/);
  return text.split('\n').flatMap((line) => (line ? [Object.values(JSON.parse(line))] : []));
}

test('each field runs to the next text of the template', async () => {
  for (const [lineFormat, line, wanted] of [
    ['<a> <b>: <c>', 'x y.z: w: v ', ['x', 'y.z', 'w: v ']],
    ['<a> <_> <_> <b> <c>', '1 2 3 4 5 6\r', ['1', '4', '5 6']],
    ['[<a>] [<b>] <c>', '[x y] [] ', ['x y', '', '']],
    ['<a> - <b> [<c>]', 'x - INFO  [y] and more', ['x', 'INFO', 'y']],
    ['<a>  <b>  <c>', '  Jun  9 x', ['Jun', '9', 'x']],
    ['<a>\\t<b>\t<c>', 'x\t\ty z', ['x', '', 'y z']],
    ['<<a>><b> <<c>>', '<34>x <y>', ['34', 'x', 'y']],
    ['<a>：<b>、<c>', '名：前、後', ['名', '前', '後']],
    ['<a>aab<b>a<c>', 'aaaabxay', ['aa', 'x', 'y']],
    ['"<a>" "<b>" <c>', '"x\\" \\"y" "\\\\" z\\"', ['x" "y', '\\', 'z\\"']],
    ['"<a> <b>" <c>', '"x y\\" \\x22" z', ['x', 'y" \\x22', 'z']],
    ['<a> "<b>" <c>', 'C:\\ "say "hi"" z', ['C:\\', 'say "hi"', 'z']],
    ['<a> <a> <b> <c>', '2024-06-01  10:00:01 INFO up', ['2024-06-01  10:00:01', 'INFO', 'up']],
    ['<a> <b> <a>: <c>', 'x y z: w', ['x y z', 'y', 'w']],
    ['<a> <b> <c> ', 'x y the whole rest', ['x', 'y', 'the whole rest']],
    ['<a>\\x20<b>\\x20<c>', 'x  z', ['x', '', 'z']],
    ['<a>\\x20<b>\\x20<c>', ' y z', ['', 'y', 'z']],
    ['"<a> <b>" <c>', '"-" 400 "x" y', undefined],
    ['[<a>] <b> <c>', 'x [y] z w', undefined],
    ['<a> <b> <c>', 'x y', undefined],
    ['<a> <b> "<c>"', 'x y "z\\"', undefined],
  ])
    assert.deepEqual(await fieldsOf(`${line}\n`, { lineFormat }, 'a,b,c'), wanted ? [wanted] : [], line);
});

test('a template gives the values that were written, through any prefilter and an index', () => {
  const bare = textOf('500', '7', 'ab', '\\', 'é', '/', '.5', '-');
  const quoted = textOf('500', '7', 'ab', ' ', '" ', '\\', 'é', 'u00e9', '/');
  const record = fc.record({ s: bare, q: quoted, t: bare, z: bare });
  const ordered = (passes) => (text) =>
    /^(-?\d*\.?\d+|(7|500) 500)$/.test(text.trim()) ? passes(text.replaceAll(' ', '')) : /\d/.test(text) && UNREAD;
  const queries = fc
    .constantFrom('s', 'q', 't', 'z')
    .chain((key) =>
      fc
        .constantFrom(
          [{ where: [`${key}>=500`] }, ordered((number) => number >= 500)],
          [{ where: [`${key}<100`] }, ordered((number) => number < 100)],
          [{ where: [`${key}=ab`] }, (text) => text === 'ab'],
          [{ where: [`${key}=`] }, (text) => text === ''],
          [{ where: [`${key}~/é`] }, (text) => text.includes('/é')],
          [{ whereNot: [`${key}~u00e9`] }, (text) => !text.includes('u00e9')],
          [{ inField: [key], pattern: ['\\bab\\b'] }, (text) => /(?<![\wé])ab(?![\wé])/.test(text)],
        )
        .map(([values, holds]) => [values, (each) => holds(each[key])]),
    );
  const property = fc.asyncProperty(
    fc.array(record, { minLength: 1 }),
    queries,
    sizes,
    fc.boolean(),
    fc.constantFrom(['in', 'ms', '000'], [':', '%', '']),
    async (records, [values, holds], tuning, isIndexed, [lead, unit, zeros]) => {
      const lines = records.map(
        ({ s, q, t, z }, n) =>
          `10:00 (${s})${' '.repeat(1 + (n % 2))}"${q.replace(/["\\]/g, '\\$&')}" ${lead}${t}${unit} *${z}${zeros}; ${isIndexed ? noise(900, n) : ''}\r\n`,
      );
      const input = isIndexed ? indexed(lines.join(''), { frameSize: 1 }) : lines.join('');
      const lineFormat = `<_> (<s>) "<q>" ${lead}<t>${unit} *<z>${zeros};`;
      // A value that ends in 0 would run into the text after it.
      fc.pre(records.every(({ z }) => !z.endsWith('0')));
      const found = await grep(input, { ...values, lineFormat }, { ...tuning, seekable: true });
      assertVerdicts(found, lines, records.map(holds));
    },
  );
  return fc.assert(property, seeded(900));
});

test('an index skips frames for a value of a template', async () => {
  const lines = Array.from({ length: 40 }, (_, n) => `user${n} ${noise(900, n)}\n`);
  const values = { lineFormat: '<user> <_>', where: ['user=user7'] };
  const { text, bytesSkipped } = await grep(indexed(lines.join(''), { frameSize: 1 }), values, { seekable: true });
  assert.equal(text, lines[7]);
  assert.ok(bytesSkipped > 30 * 900);
});

test('a line that does not fit is warned of and counted, and --strict stops at it', () => {
  const log = new Sandbox({ 'a.log.zst': zst('1 INFO: up\n\n \nodd one\n2 WARN: low\nodder\n') });
  const template = "--line-format '<n> <level>: <message>'";
  const warning = /at least 2 lines with text that does not fit --line-format, such as "odd one"/;
  log.expect(`zfan -q a.log.zst ${template} --fields level -o out --report r`, { stderr: warning });
  log.expect('cat out/a_filtered.jsonl', { stdout: jsonLines({ level: 'INFO' }, { level: 'WARN' }) });
  assert.deepEqual(
    log.records('r').map(({ badLines, format }) => [badLines, format]),
    [[2, 'template']],
  );
  log.refuses(`zfan -q a.log.zst --line-format '<level> <_>' --fields level -o out --report r --resume`, /other/);
  log.refuses(`zjgrep --strict ${template} --where n=2 a.log.zst`, /line 4 has text that does not fit/);
  log.expect(`zjgrep ${template} --where level=WARN`, {
    input: `${'1 INFO: up\n'.repeat(1500)}WARN alone\n`,
    status: 1,
    stderr: /at least 1 line .* such as "WARN alone"/,
  });
});

test('under --record-start the first line has the fields, and the whole record is printed', () => {
  const [first, second] = ['1 INFO: up\n  2 ERROR: inside\n', '2 ERROR: down\n\tat a.b\n\n\tat c.d\n'];
  const command = "zjgrep --record-start '^\\d' --line-format '<n> <level>: <message>' --where level=ERROR";
  box.expect(command, { input: first + second, stdout: second });
  box.expect(`${command} --fields message`, { input: first + second, stdout: '{"message":"down"}\n' });
});

test('a long run of spaces or of near misses takes one pass', async () => {
  for (const filler of [' ', ' -', '\\']) {
    const { text } = await grep(`"a${filler.repeat(2e6)}x\n`, { lineFormat: '"<a> - [<b>', fields: ['b'] });
    assert.equal(text, '');
  }
});

test('a template that cannot work is refused before any file is opened', () => {
  for (const [words, cause] of [
    [['plain text'], /names no field/],
    [['<_> <_>'], /names no field/],
    [['<a><b>'], /nothing says where/],
    [['<a>\n<b>'], /one line/],
    [['<a>', '--input-format', 'csv'], /format of its own/],
  ])
    box.refuses(['zjgrep', '--fields', 'a', '', 'missing', '--line-format', ...words], cause);
});

const ACCESS = { inputFormat: 'access' };
const TIME = '10/Oct/2023:23:55:36 -0700';

test('access logs give their fields, whatever a client sent', async () => {
  const rest = async (line) =>
    (await fieldsOf(`::1 - - [${TIME}] ${line}\n`, ACCESS, 'method,path,protocol,status,bytes,referer,agent'))[0];
  for (const [line, wanted] of [
    ['"GET /a?b=1 HTTP/1.0" 200 23', ['GET', '/a?b=1', 'HTTP/1.0', '200', '23', null, null]],
    ['"GET / HTTP/1.1" 304 -\r', ['GET', '/', 'HTTP/1.1', '304', '0', null, null]],
    ['"GET / HTTP/1.1" 200 5 1042', ['GET', '/', 'HTTP/1.1', '200', '5', null, null]],
    ['"PUT / HTTP/2.0" 500 0 "http://a/" "x \\"y\\" z"', ['PUT', '/', 'HTTP/2.0', '500', '0', 'http://a/', 'x "y" z']],
    ['"GET / HTTP/1.1" 200 1 "" "curl" "10.0.0.1" rt=1', ['GET', '/', 'HTTP/1.1', '200', '1', '', 'curl']],
    ['"GET /a b\\" 200 HTTP/1.1" 400 0 "-" "-"', ['GET', '/a b" 200', 'HTTP/1.1', '400', '0', '-', '-']],
    ['"GET /old page" 200 9', ['GET', '/old page', null, '200', '9', null, null]],
    ['"\\x16\\x03\\x01" 400 157 "-" "-"', [null, null, null, '400', '157', '-', '-']],
    ['"" 400 0 "-" "-"', [null, null, null, '400', '0', '-', '-']],
    ['"GET / HTTP/1.1" fine 0', undefined],
    ['"GET / HTTP/1.1" 1e3 0', undefined],
  ])
    assert.deepEqual(await rest(line), wanted, line);
  const lines = ['a.example - Ann Lee', 'a.example:80 10.0.0.1 - -'].map((lead) => `${lead} [${TIME}] "-" 408 -\n`);
  assert.deepEqual(await fieldsOf(lines.join(''), ACCESS, 'ip,ident,user,time(time),request'), [
    ['a.example', '-', 'Ann Lee', '2023-10-11T06:55:36Z', '-'],
    ['10.0.0.1', '-', '-', '2023-10-11T06:55:36Z', '-'],
  ]);
});

test('conditions on an access log select the same lines through any prefilter and an index', () => {
  const record = fc.record({
    path: textOf('/a', '500', '" 500 ', 'é').map((text) => `/${text}x`),
    status: fc.constantFrom('000', '200', '404', '499', '500', '503', '999', '-'),
    bytes: fc.constantFrom('-', '0', '500', '12345'),
    tail: fc.constantFrom('', ' "-" "curl 500"'),
  });
  const queries = fc.constantFrom(
    ['status>=500', ({ status }) => status >= 500],
    ['status<404', ({ status }) => status < 404],
    ['status=500', ({ status }) => status === '500'],
    ['status in 404,503', ({ status }) => status === '404' || status === '503'],
    ['status~^[45]', ({ status }) => /^[45]/.test(status)],
    ['status!=200', ({ status }) => status !== '200'],
    ['status=-', ({ status }) => status === '-'],
    ['status>999', () => false],
    ['bytes>499', ({ bytes }) => bytes > 499],
    ['bytes=0', ({ bytes }) => bytes === '0' || bytes === '-'],
    ['bytes<1', ({ bytes }) => bytes === '0' || bytes === '-'],
    ['path~é', ({ path }) => path.includes('é')],
    ['path~" 500', ({ path }) => path.includes('" 500')],
    ['path~\\b500\\b', ({ path }) => /(?<![\wé])500(?![\wé])/.test(path)],
    ['path=//ax', ({ path }) => path === '//ax'],
    ['agent~500$', ({ tail }) => tail !== ''],
    ['agent exists', ({ tail }) => tail !== ''],
  );
  const property = fc.asyncProperty(
    fc.array(record, { minLength: 1 }),
    queries,
    sizes,
    fc.boolean(),
    fc.constantFrom(ACCESS, {}),
    async (records, [condition, holds], tuning, isIndexed, options) => {
      const lines = records.map(({ path, status, bytes, tail }, n) => {
        const escaped = path.replaceAll('"', n % 2 ? '\\"' : '\\x22').replaceAll('é', '\\xC3\\xA9');
        const user = isIndexed ? noise(900, n) : '-';
        return `::1 - ${user} [${TIME}] "GET ${escaped} HTTP/1.1"${n % 3 ? ' ' : '  '}${status} ${bytes}${tail}\n`;
      });
      const input = isIndexed ? indexed(lines.join(''), { frameSize: 1 }) : lines.join('');
      const { text, error } = await grep(input, { ...options, where: [condition] }, { ...tuning, seekable: true });
      assert.ifError(error);
      assert.equal(text, lines.filter((_, index) => holds(records[index])).join(''));
    },
  );
  return fc.assert(property, seeded(600));
});

test('a time in two parts is one field, through any prefilter', async () => {
  const lines = ['2024-06-01 09:59:59 INFO a\n', '2024-06-01 10:00:01 WARN b\n'];
  const values = { lineFormat: '<t> <t> <level> <_>', where: ['t>=2024-06-01T10:00'] };
  for (const prefilter of [0, 1]) assert.equal((await grep(lines.join(''), values, { prefilter })).text, lines[1]);
});

test("Loghub's logs give what sed finds", needs(DATA, 'zstd'), () => {
  for (const [name, template, fields, expression] of [
    ['Apache', '[<time>] [<level>] <message>', 'time,level,message', '^\\[([^]]*)\\] \\[([^]]*)\\] +(.*)'],
    ['Spark', '<_> <clock> <level> <source>: <_>', 'clock,level,source', '^\\S+ (\\S+) (\\S+) ([^:]+): .*'],
    [
      'Zookeeper',
      '<day> <_> - <level> [<thread>] - <_>',
      'day,level,thread',
      '^(\\S+) \\S+ - (\\w+) +\\[([^]]*\\]?[^]]*)\\] - .*',
    ],
  ]) {
    const file = `"${DATA}/loghub/${name}_2k.log.zst"`;
    box.same(
      `zjgrep --line-format '${template}' --fields ${fields} --format text ${file}`,
      `zstd -dc ${file} | tr -d '\\r' | awk 1 | sed -E 's/${expression}/\\1\\t\\2\\t\\3/'`,
    );
  }
});
