// Line ends, encodings and bytes that are not text.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { bytes, zst } from '../support/data.mjs';
import { grep } from '../support/pipeline.mjs';
import { needs, Sandbox } from '../support/shell.mjs';

const box = new Sandbox();
const CLEAN = '{"a":"café €"}\nother\n{"a":"日本 😀"}\n';
const RECORDS = CLEAN.replace('other\n', '');
const utf16be = (text) => Buffer.from(text, 'utf16le').swap16();

test('a BOM or UTF-16 gives the lines of the clean file, wherever frames and blocks end', async () => {
  for (const saved of [
    Buffer.from(CLEAN),
    Buffer.from(`\ufeff${CLEAN}`),
    Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
    utf16be(`\ufeff${CLEAN}`),
  ]) {
    for (let cut = 0; cut <= saved.length; cut++) {
      const input = Buffer.concat([zst(saved.subarray(0, cut)), zst(saved.subarray(cut))]);
      const { text, warnings } = await grep(
        input,
        { pattern: ['^\\{.*(é €|本 .)"}$'] },
        { chunkBytes: cut % 2 ? 1 : 30 },
      );
      assert.deepEqual([text, warnings], [RECORDS, []]);
    }
  }
});

test('a line keeps its own terminator, which is not part of it, and the last gets one', async () => {
  for (const chunkBytes of [1, 100]) {
    assert.equal((await grep('a}\r\nb}\nc}x\r\nd}', { pattern: ['}$'] }, { chunkBytes })).text, 'a}\r\nb}\nd}\n');
    assert.equal(
      (await grep('a\r\na\r\r\nab\r\n', { pattern: ['a'], lineRegexp: true }, { chunkBytes })).text,
      'a\r\n',
    );
    assert.equal((await grep('a\r\nb\n', { pattern: ['a\\s', 'a[^x]', 'a\\nb'] }, { chunkBytes })).text, '');
  }
});

test('invalid UTF-8 and NUL bytes never stop a search, and pass unchanged', () => {
  box.write('mixed.zst', zst(bytes(`ok\ncaf\xe9\n${'\0'.repeat(5000)}\ncafe\na\xe2\x82b\n`)));
  assert.deepEqual(box.expect('zjgrep caf.$ mixed.zst').bytes, bytes('caf\xe9\ncafe\n'));
  assert.deepEqual(box.expect('zjgrep -ob "a..b" mixed.zst').bytes, bytes('5014:a\xe2\x82b\n'));
});

test('--encoding converts, and without it only an ASCII pattern searches other bytes', () => {
  box.write('windows', bytes('caf\xe9 \x80\nx\n'));
  box.write('sjis', bytes('\x93\xfa\x96\x7b\n'));
  box.write('bare16', Buffer.from(CLEAN, 'utf16le'));
  box.expect('zjgrep --encoding windows-1252 € windows', { stdout: 'café €\n' });
  box.expect('zfan -q --encoding shift_jis -e 本 -o - sjis', { stdout: '日本\n' });
  box.expect('zjgrep --encoding utf16le other bare16', { stdout: 'other\n' });
  box.refuses('zjgrep café windows', /line 1 is not UTF-8.*--encoding/);
  box.refuses("zjgrep -f <(printf 'x\\0\\n\\0') windows", /has NULs/);
  box.expect('zjgrep x windows', { stdout: 'x\n' });
  box.refuses('zjgrep --encoding klingon x windows', /no encoding 'klingon'/);
});

test('the large East Asian encodings are whole, and the DOS ones are there', needs('iconv'), async () => {
  const samples = {
    'windows-949': ['CP949', '똠방각하'],
    'big5-hkscs': ['BIG5-HKSCS', '𨋢嘅'],
    gb18030: ['GB18030', '€😀'],
    // Browsers read these two as gb18030.
    gbk: ['GB18030', 'x𠀀'],
    gb2312: ['GB18030', 'x𠀀'],
    cp437: ['CP437', 'é░'],
  };
  for (const [encoding, [name, text]] of Object.entries(samples)) {
    const saved = box.expect(`iconv -f UTF-8 -t ${name}`, { input: `x\n${text}\n` }).bytes;
    for (const chunkBytes of [1, 100])
      assert.equal((await grep(saved, { pattern: [text], encoding }, { chunkBytes })).text, `${text}\n`, encoding);
  }
});

test(
  'a long text is converted whole, wherever its pieces end, and half a surrogate pair is U+FFFD',
  needs('iconv'),
  async () => {
    const text = Array.from({ length: 30_000 }, (_, at) => `${'😀'.repeat(at % 5)}日本 ${at}\n`).join('');
    for (const encoding of ['utf-16le', 'utf-32le', 'gb18030', 'utf-7']) {
      const saved = execFileSync('iconv', ['-f', 'utf8', '-t', encoding], { input: text, maxBuffer: 2 ** 24 });
      assert.ok((await grep(saved, { pattern: [''], encoding })).text === text, encoding);
    }
    for (const [hex, encoding] of [
      ['61003dd862000a00', 'utf-16le'],
      ['61eda0bd620a', 'cesu8'],
    ])
      assert.equal((await grep(Buffer.from(hex, 'hex'), { pattern: [''], encoding })).text, 'a\ufffdb\n');
  },
);

test('--max-line-bytes counts the bytes of the converted line', needs('iconv'), async () => {
  const text = `${'ß'.repeat(40_000)}\n`;
  const saved = execFileSync('iconv', ['-f', 'utf8', '-t', 'gb18030'], { input: text });
  assert.ok((await grep(saved, { pattern: [''], encoding: 'gb18030', maxLineBytes: 80_000 })).text === text);
});

test('a run of NULs at the start is padding, however long', async () => {
  box.write('holed.zst', Buffer.concat([...Array(10).fill(zst(Buffer.alloc(30e6))), zst('2024 a\n2024 b\n')]));
  box.expect('zjgrep -nb ^2024 holed.zst', { stdout: '1:300000000:2024 a\n2:300000007:2024 b\n' });
  for (const length of [1, 2, 3, 5000]) {
    for (const chunkBytes of [1, 7, 9000]) {
      for (const saved of [Buffer.from(CLEAN), Buffer.from(`\ufeff${CLEAN}`), utf16be(`\ufeff${CLEAN}`)]) {
        // Two NULs before a big-endian mark are the mark of UTF-32.
        if (saved[0] === 0xfe && length > 1 && (length === 2 || chunkBytes < length)) continue;
        const { text } = await grep(
          Buffer.concat([Buffer.alloc(length), saved]),
          { pattern: ['^\\{'] },
          { chunkBytes },
        );
        assert.equal(text, RECORDS, `${length} ${chunkBytes}`);
      }
    }
  }
  for (const chunkBytes of [1, 100])
    assert.equal(
      (await grep(utf16be(CLEAN), { pattern: ['^\\{'], encoding: 'utf-16be' }, { chunkBytes })).text,
      RECORDS,
    );
});

test('UTF-32 is read by its byte order mark', needs('iconv'), async () => {
  for (const order of ['LE', 'BE']) {
    const saved = box.expect(`iconv -f UTF-8 -t UTF-32${order}`, { input: '\ufeffx\né😀\ny\n' }).bytes;
    for (const chunkBytes of [1, 5, 100])
      assert.equal((await grep(saved, { pattern: ['^x|😀'] }, { chunkBytes })).text, 'x\né😀\n');
  }
});

test('lines that end in CR alone are lines, in an input of any size', async () => {
  for (const count of [3, 30_000]) {
    const clean = Array.from({ length: count }, (_, n) => `n=${n}\n`).join('');
    box.write('clean', clean);
    box.write('mac', clean.replaceAll('\n', '\r'));
    box.same("zjgrep -nb '^n=.*2$' mac", "grep -nb '^n=.*2$' clean");
    box.same("cat mac | zjgrep --where 'n>1'", 'tail -n +3 clean');
    box.same('zjcat --index --frame-size 1K mac > mac.zst; zjgrep -nx n=2 mac.zst', 'grep -nx n=2 clean');
    box.same('zjcat mac', 'cat mac');
  }
  for (const chunkBytes of [1, 4, 100]) {
    const { text } = await grep(
      'k,note\ra,"x\ny"\rb,z\r\nc,\r',
      { fields: ['k,note'], format: 'text' },
      { chunkBytes },
    );
    assert.equal(text, 'a\tx\\ny\nb\tz\nc\t\n');
  }
});

test('a CR inside a line that ends in a newline stays, as it does for grep', () => {
  box.write('progress', '10%\r20%\rdone\nnext\rline\n');
  box.same('zjgrep -n e progress', 'grep -n e progress');
  box.expect('zjgrep --fields n', { input: '"a\rb",n\r\r\n1,2\r\r\n', stdout: '{"n":"2"}\n' });
});

test('a line over --max-line-bytes fails the file, after the lines before it', async () => {
  for (const chunkBytes of [1, 3, 100]) {
    const { text, error } = await grep('a\n1234\r\nb\n12345\nc\n', { pattern: [''], maxLineBytes: 4 }, { chunkBytes });
    assert.deepEqual([text, error.code], ['a\n1234\r\nb\n', 'LINE_TOO_LONG']);
  }
});

test('2 GiB without a newline is refused without being read to its end, and a long line below the limit is searched', () => {
  const frame = zst(Buffer.alloc(2 ** 25, 'x'));
  box.write('endless.zst', Buffer.concat(Array(64).fill(frame)));
  const { stdout } = box.refuses('zfan -q --no-write --report - -e y endless.zst', /--max-line-bytes \(256 MiB\)/);
  assert.ok(JSON.parse(stdout).bytesDecoded < 2 ** 29);
  box.write('long.zst', Buffer.concat([frame, zst('y\nz\n')]));
  box.expect("zjgrep -c '(x+x+)+y' long.zst", { stdout: '1\n' });
});
