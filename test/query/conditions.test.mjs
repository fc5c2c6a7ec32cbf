import assert from 'node:assert/strict';
import { test } from 'node:test';
import { attempt } from '../../dist/shared/base/index.js';
import { jsonLines, seq } from '../support/data.mjs';
import { grep } from '../support/pipeline.mjs';
import { Sandbox } from '../support/shell.mjs';

/** A condition, the records that satisfy it, and some that do not. */
const CASES = [
  [
    'sub=science',
    ['{"sub":"sci\\u0065nce"}', '{"s\\u0075b":"science"}', '{ "sub" : "science" }'],
    ['{"x":{"sub":"science"}}', '{"sub":"sciences"}'],
  ],
  ['p == a/b', ['{"p":"a\\/b"}'], ['{"p":"a\\\\/b"}']],
  ['n=62', ['{"n":6.2e1}', '{"n":"62"}', '{"n":62.0}', '{"n":[62]}'], ['{"n":"62.0"}', '{"n":620}']],
  ['n="62"', ['{"n":"62"}'], ['{"n":62}']],
  ['n=-0', ['{"n":0}', '{"n":-0.0}'], ['{"n":"0"}']],
  ['n=null', ['{"n":null}', '{"n":"null"}', '{}'], ['{"n":""}', '{"n":[]}', '{"n":{}}']],
  ['n=', ['{"n":""}', '{"n":null}', '{}'], ['{"n":"null"}', '{"n":0}']],
  ['n=""', ['{"n":""}'], ['{"n":null}', '{}']],
  ['n!=null', ['{"n":0}', '{"n":""}', '{"n":[]}', '{"n":{}}'], ['{"n":null}', '{}', '{"n":[1,null]}']],
  ['a.b=null', ['{"a":[]}', '{"a":[{"b":1},{}]}', '{"a":5}'], ['{"a":[{"b":1}]}', '{"a":{"b":1}}']],
  [
    'a.b=1',
    ['{"a":[[{"b":[[1]]}]]}', '{"a":[{"c":"}"},{"b":1}]}', '{"a":[],"a.b":1}'],
    ['[{"a":{"b":1}}]', '{"a":[1]}'],
  ],
  ['a=1', [`{"a":${'['.repeat(100_000)}1${']'.repeat(100_000)}}`], ['{"a":[{"a":1}]}']],
  [
    'n=1234567890123456789',
    ['{"n":1234567890123456789}', '{"n":1.234567890123456789e18}'],
    ['{"n":1234567890123456788}'],
  ],
  ['n>1234567890123456788', ['{"n":1234567890123456789}', '{"n":1e999}'], ['{"n":1234567890123456788}']],
  ['n>=10', ['{"n":10}', '{"n":"10.5"}'], ['{"n":"9"}', '{"n":"ten"}', '{"n":true}', '{"n":""}']],
  [
    't<2023-01-01',
    ['{"t":1672531199}', '{"t":"1672531199999"}', '{"t":"2023-01-01T00:59+01:00"}'],
    ['{"t":1672531200}', '{"t":"2023-01-01"}'],
  ],
  ['t>=2023-01-01T00:00:00.123', ['{"t":1672531200.123}', '{"t":"2023-01-01 00:00:01"}'], ['{"t":1672531200122}']],
  ['a!=x', ['{"a":"y"}', '{"a":null}', '{}'], ['{"a":"x"}', '{"a":["x"]}']],
  ['a~^hi\\sthere$', ['{"a":"hi\\nthere"}'], ['{"a":"hi\\\\nthere"}']],
  ['a ~ "\\bx y"', ['{"a":"x y"}'], ['{"a":"wx y"}']],
  ['a~(?m)^\\<b\\>$', ['{"a":"a\\nb\\nc"}'], ['{"a":"a b"}', '{"a":"a\\nb c"}']],
  ['a~(?m)^b\\b', ['{"a":"a\\nb"}'], ['{"a":"a b"}']],
  ['a~(?m)^foo\\b.*\\sbaz$', ['{"a":"x\\nfoo bar\\nbaz\\n"}'], ['{"a":"x foo\\nbaz"}', '{"a":"fooé baz"}']],
  ['a~^foo\\b|(?m)^zz', ['{"a":"foo"}', '{"a":"x\\nzz"}'], ['{"a":"x\\nfoo"}']],
  ['a!~x', ['{"a":"y"}', '{"a":1}', '{}'], ['{"a":"x"}']],
  ['a in x, 1,"c,d"', ['{"a":"x"}', '{"a":1}', '{"a":"c,d"}'], ['{"a":"c"}']],
  ['a exists', ['{"a":null}'], ['{"b":"a"}', '["a"]']],
  ['.a[].b=1', ['{"a":[{"b":0},3,{"b":1}]}'], ['{"a":{"b":1}}', '{"a":[]}']],
  ['[1]=x', ['[0,"x"]'], ['["x"]', '{"1":"x"}']],
  ['["odd.key"][0]=1', ['{"odd.key":[1]}'], ['{"odd":{"key":[1]}}']],
  [
    'k=a',
    ['{"k":"a"},', ' , {"k":"a"}', '[{"k":"a"},', '{"k":"a"}]'],
    ['[', ']', '[{"k":"a"}]', '{"k":"a"},{"k":"a"}'],
  ],
  ['[0]=1', ['[1,2],', ',[1]'], ['[1,']],
  [
    'level=error',
    ['2024-06-01T10:00:01Z stdout F {"level":"error"}', '7\tx\t{"level":"error"}', '\x1e{"level":"error"}'],
    ['x {"level":"error"} y', '{ {"level":"error"}', '{"cut":{"level":"error"}'],
  ],
  ['k=a', ['{"k":"a","p":NaN}', '{"p":[Infinity,-Infinity],"k":"a"}'], ['{"k":"a","p":nan}', '{"k":"a","p":-NaN}']],
  ['p>=0', ['{"p":Infinity}'], ['{"p":NaN}', '{"p":-Infinity}']],
  ['p<1e999', ['{"p":-Infinity}'], ['{"p":NaN}', '{"p":Infinity}']],
  ['p in 0,null,NaN', ['{"p":NaN}'], ['{"p":-Infinity}']],
  [
    'log.level=ERROR',
    ['{"log.level":"ERROR","log":{"name":"x"}}', '{"log\\u002elevel":"ERROR"}'],
    ['{"log.level":"ERROR","log":{"level":null}}', '{"xlog.level":"ERROR"}'],
  ],
  [
    'a.b.c[].d.e=1',
    ['{"a":{"b.c":[{"d.e":1}]}}', '{"a":{"b":{"c":0}},"a.b":{"c":[{"d":{"e":1}}]}}'],
    ['{"a.b.c.d.e":1}'],
  ],
  ['["a"]["b"]=1', ['{"a":{"b":1}}'], ['{"a.b":1}']],
  [
    't>=2024-03-01',
    ['{"t":"1709251200000000"}', '{"t":1709251200000000000}'],
    ['{"t":"1704067200000000"}', '{"t":1709251199999999999}'],
  ],
  [
    't>=2024-01',
    [
      '{"t":"Sat Jun 01 10:00:00 +0000 2024"}',
      '{"t":"01\\/Jun\\/2024:10:00:00 +0000"}',
      '{"t":"2024/06/01 10:00"}',
      '{"t":"June 1, 2024"}',
    ],
    ['{"t":"Dec 31, 2023"}', '{"t":Infinity}'],
  ],
  ['a=2', ['{"a":1,"a":2}'], ['{"a":2,"a":1}']],
  ['__proto__.constructor=1', ['{"__proto__":{"constructor":1}}'], ['{}']],
  ['constructor exists', ['{"constructor":0}'], ['{}']],
  [
    'a=1',
    ['\0\0{"a":1}\0\r', `{"d":${'['.repeat(100_000)}${']'.repeat(100_000)},"a":1}`, `{${'"k":0,'.repeat(5000)}"a":1}`],
    ['', `{"a":1,"d":${'['.repeat(100_000)}`],
  ],
];
for (const [condition, yes, no] of CASES) {
  test(`--where '${condition}'`, async () => {
    for (const prefilter of [0, 1]) {
      const { text, error } = await grep(jsonLines(...no, ...yes, ...no), { where: [condition] }, { prefilter });
      assert.equal(text, jsonLines(...yes));
      if (error) assert.match(error.message, /is not a whole JSON record/);
      assert.equal(
        error !== undefined,
        no.some(
          (line) => line.includes('":') && !attempt(() => JSON.parse(line.replace(/-?Infinity|(?<!-)NaN/g, '0'))),
        ),
      );
    }
  });
}

const box = new Sandbox({
  posts: jsonLines({ who: 'Ann', body: 'hi\nbitcoin' }, '{"who":"bob","body":"caf\\u00e9"}', {
    body: 'x',
    title: 'bitcoin',
  }),
  broken: jsonLines({ a: 1 }, '', '{"a":1,', { a: 2 }, 'rubbish'),
});
const lines = (...numbers) => numbers.map((number) => `${box.read('posts').split('\n')[number - 1]}\n`).join('');

test('conditions combine with each other, with patterns, with -i and with -v', () => {
  box.expect('zjgrep --where-not who=bob posts', { stdout: lines(1, 3) });
  box.expect("zjgrep --where 'who exists' -e bitcoin posts", { stdout: lines(1) });
  box.expect("zjgrep -v --where 'who exists' -e bitcoin posts", { stdout: lines(2, 3) });
  box.expect("zjgrep -i --where 'who in ANN,BOB' --where 'body=CAFÉ' posts", { stdout: lines(2) });
});

test('--where-any needs one of its conditions, beside all of --where', () => {
  box.expect('zjgrep --where-any who=bob --where-any title=bitcoin posts', { stdout: lines(2, 3) });
  box.expect("zjgrep --where-any who=bob --where-any title=bitcoin --where 'who exists' posts", { stdout: lines(2) });
  box.expect('zjgrep -v --where-any who=bob --where-any title=bitcoin posts', { stdout: lines(1) });
});

test('--where-any finds each of many keys, by every plan', async () => {
  const keys = Array.from({ length: 30 }, (_, index) => `${'k'.repeat(index % 6)}${index}`);
  const wanted = jsonLines(...keys.flatMap((key) => [{ x: { [key]: `v${key}` } }, { [`x.${key}`]: `v${key}` }]));
  const others = jsonLines(...keys.map((key) => ({ x: { [key]: 'v' }, [key]: `v${key}` })));
  for (const prefilter of [0, 1]) {
    const { text } = await grep(others + wanted, { whereAny: keys.map((key) => `x.${key}=v${key}`) }, { prefilter });
    assert.equal(text, wanted);
  }
});

test('an array with a record on each line is read in silence, and --strict wants exact JSON', () => {
  const input = '[\n{"id":1,"k":"a"},\n{"id":2,"k":"a"}\n]\n';
  box.expect('zjgrep --where k=a', { input, stdout: '{"id":1,"k":"a"},\n{"id":2,"k":"a"}\n' });
  box.expect('zjgrep --where k=a --fields id --format text', { input, stdout: '1\n2\n' });
  for (const plain of ['', 'ZJTOOLS_NO_WASM=1']) {
    box.expect(`${plain} zjgrep -c --where 'p[]<0'`, { input: '{"p":[NaN,Infinity,-Infinity]}', stdout: '1\n' });
    for (const line of ['[', '{"k":"a"},', 'x {"k":"a"}', '{"p":NaN}', '{"p":[-Infinity]}'])
      box.refuses(`${plain} zjgrep --strict --where k=a`, /line 1 is not valid JSON/, { input: line });
  }
});

test('keys with dots work wherever a path does', () => {
  const input = '{"log.level":"ERROR","log":{"name":"x"}}\n{"log.level":"INFO"}\n';
  box.expect('zjgrep --where-not log.level=INFO --fields log.level,log.name --format text', {
    input,
    stdout: 'ERROR\tx\n',
  });
  box.expect('zjgrep -c --in-field log.level -e ^ERR', { input, stdout: '1\n' });
});

test('--in-field matches decoded strings', () => {
  box.expect('zjgrep -w bitcoin posts', { stdout: lines(1, 3) });
  box.expect('zjgrep -w --in-field body bitcoin posts', { stdout: lines(1) });
  box.expect("zjgrep --in-field body,title 'café|^bit' posts", { stdout: lines(2, 3) });
});

test('a list file takes what --format text writes, and a million values', () => {
  box.expect(
    "zjgrep --where 'who exists' --fields body --format text posts > bodies; zjgrep --where 'body in @bodies' posts",
    { stdout: lines(1, 2) },
  );
  box.expect("zjgrep -c --where 'a in @'<(printf '\\302\\240\\n')", { input: '{"a":"\\u00a0"}', stdout: '1\n' });
  box.write('ids', seq(1_000_000));
  box.expect("zjgrep -c --where 'id in @ids'", {
    input: jsonLines({ id: 1 }, { id: '1000000' }, { id: 1_000_001 }, '{"id":5e5}'),
    stdout: '3\n',
  });
});

test('every member of a long list is found, and nothing else', async () => {
  const values = Array.from({ length: 30_000 }, (_, index) => [index, `user${index}`, `café${index}`][index % 3]);
  const listed = values.filter((_, index) => index % 2 === 0);
  const records = (ids) => jsonLines(...ids.map((id) => ({ id })));
  box.write('listed', listed.join('\n'));
  for (const chunkBytes of [4096, undefined]) {
    const { bytes } = await grep(records(values), { where: [`id in @${box.path('listed')}`] }, { chunkBytes });
    assert.equal(String(bytes), records(listed));
  }
});

test('a torn line is never selected, and is an error', () => {
  const stderr = /^zjgrep: broken: cannot read \d records?: line 3 is not a whole JSON record[^\n]*\n$/;
  box.expect('zjgrep --where a=1 broken', { status: 2, stdout: '{"a":1}\n', stderr });
  box.expect('zjgrep -v --where a=1 broken', { status: 2, stdout: '{"a":2}\n', stderr });
  box.refuses('zjgrep --strict a broken', /broken: line 3 is not valid JSON/, { stdout: '{"a":1}\n' });
});

test('a pretty-printed document and a mistyped key are named', () => {
  box.expect('zjgrep --where a=1', {
    input: JSON.stringify([{ a: 1 }], null, 2),
    status: 2,
    stderr: /no line has a field.*jq -c/,
  });
  box.expect('zjgrep --where titel=bitcoin posts', {
    status: 2,
    stderr: /titel occurs in none of the first 3 records; the nearest key is 'title'/,
  });
  box.expect('zjgrep --where title=other posts', { status: 1 });
});

test('a malformed condition is a usage error that points at the place', () => {
  const places = {
    score: /at its end: expected one of/,
    'a..b=1': /character 3/,
    'a[x]=1': /character 3/,
    'a>soon': /character 3.*number or an ISO date/,
    'a="x': /never closed/,
    'a exists 1': /character 10/,
    'a in': /expected values/,
    'a~(': /never closed/,
    'a in @none': /none: no such file/,
  };
  for (const [condition, place] of Object.entries(places))
    box.refuses(['zjgrep', '--where', condition, 'posts'], place);
});

test('a condition that only looks like a slip is taken as it stands', () => {
  box.expect(['zjgrep', '--where', 'who~"z\\\\t"', 'posts'], { status: 1, stderr: /warning: .* a JSON string/ });
  for (const meant of ['who==z', 'who= ~z', 'who="a and b=1"', 'who=this and that', 'who~z\\\\t', 'who~"z\\d\\\\"'])
    box.expect(['zjgrep', '--where', meant, 'posts'], { status: 1 });
});

test('a record is not read by the keys of the one before it', async () => {
  const long = 'k'.repeat(40);
  const wide = (last) => `{${Array.from({ length: 130 }, (_, index) => `"w${index}":0`)},"${last}":1}`;
  const lines = [
    ...[
      '{"a":1,"b":2}',
      '{"a":1,"b":2}',
      '{"b":1,"a":2}',
      '{"b":1}',
      '[1]',
      '{"a":1}',
      '{"a":1,"a":2}',
      '{"a":2,"\\u0061":1}',
    ],
    ...[
      '{"a" :1,"b":2}',
      '{"b" :1,"a":2}',
      '{"ab":1}',
      '{"a":1',
      '{"a":1}',
      `{"${long}":2,"a":1}`,
      `{"a":2,"${long}":1}`,
    ],
    ...[wide('a'), wide('b'), wide('a'), `{"a":1,"b":${'['.repeat(70)}${']'.repeat(70)}}`, '{"b":1,"a":2}'],
  ];
  const all = lines.flatMap((first) => lines.flatMap((second) => [first, second]));
  const parsed = all.filter((line) => line !== '{"a":1').map((line) => JSON.parse(line));
  const { text } = await grep(jsonLines(...all), { fields: ['a'] });
  assert.equal(text, jsonLines(...parsed.map(({ a = null }) => ({ a }))));
});

test('a list finds every spelling of its values, whichever filter is used', async () => {
  const values = [
    '',
    'a',
    'seven77',
    'eight888',
    'Nine99999',
    'x'.repeat(31),
    'y'.repeat(32),
    'z'.repeat(50),
    'é',
    'a/b',
    'k',
  ];
  const texts = [...values, ...values.map((value) => `${value}!`), 'NINE99999', '\u212a'];
  const lines = texts.flatMap((v) => [JSON.stringify({ v }), `{"v": ${JSON.stringify(v).replace('/', '\\/')}}`]);
  const where = [`v in ${values.map((value) => JSON.stringify(value))},"a","a"`];
  for (const ignoreCase of [false, true]) {
    const fold = (text) => (ignoreCase ? text.toLowerCase() : text);
    const wanted = lines.filter((line) => values.map(fold).includes(fold(JSON.parse(line).v)));
    for (const prefilter of [0, 1])
      assert.equal(
        (await grep(jsonLines('', ...lines), { where, ignoreCase }, { prefilter })).text,
        jsonLines(...wanted),
      );
  }
  // A repeated value once left its text where the next but one keeps its kind.
  assert.equal((await grep('{"v":62}\n', { where: ['v in "abcdef","abcdef","x","62"'] })).text, '');
});
