// Formats, damage and the input options.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { flipped, seq, skippable, zst } from '../support/data.mjs';
import { cat, grep } from '../support/pipeline.mjs';
import { needs, Sandbox } from '../support/shell.mjs';

const TEXT = seq(200_000);
const WHOLE = zst(TEXT);
const box = new Sandbox({ text: TEXT, 'whole.zst': WHOLE, 'half.zst': WHOLE.subarray(0, WHOLE.length >> 1) });
const READERS = ['zjcat', 'zjgrep .', 'zfan -q -o -'];

test('the format is recognised by content, in reads as small as one byte', async () => {
  const inputs = {
    plain: Buffer.from('a\nb\n'),
    'frames, skippable ones first and last': Buffer.concat([
      skippable('x'),
      zst('a'),
      skippable(''),
      zst(''),
      zst('\nb\n'),
      skippable('y'),
    ]),
    'gzip members': Buffer.concat([gzipSync('a\n'), gzipSync(''), gzipSync('b\n')]),
    'zstd then gzip': Buffer.concat([zst('a\n'), gzipSync('b\n')]),
  };
  for (const [name, input] of Object.entries(inputs)) {
    for (const sizes of [{}, { readBytes: 1, chunkBytes: 1 }, { readBytes: 1, live: true }]) {
      const { text, error } = await cat(input, {}, sizes);
      assert.deepEqual([text, error], ['a\nb\n', undefined], name);
    }
  }
  for (const text of ['', '(', 'B', 'PAR1,x\n', 'BZh9 is text\n', 'x^2 + y^2\n', 'x\u0680\n', ']\n'])
    assert.equal((await cat(text, {})).text, text);
});

test('a 2 GiB window needs no flag, and the limits name theirs', needs('zstd'), () => {
  box.expect('zstd -q --long=31 < text > long.zst');
  for (const reader of READERS) box.expect(`${reader} long.zst`, { stdout: TEXT });
  box.refuses('zjcat --window-log-max 27 long.zst', /2 GiB window.*--window-log-max 31/);
  box.refuses('zjcat --memory 1G long.zst', /2 GiB window.*--memory/);
});

test('files from pzstd and gzip give all their lines', needs('pzstd', 'gzip'), () => {
  box.expect('pzstd -q text -o parallel.zst; gzip -k text');
  for (const reader of READERS)
    for (const name of ['parallel.zst', 'text.gz']) box.expect(`${reader} ${name}`, { stdout: TEXT });
});

test('half a file gives every whole line that zstd recovers, then an error', needs('zstd'), () => {
  const recovered = box.run('zstd -dc half.zst').stdout;
  const lines = recovered.slice(0, recovered.lastIndexOf('\n') + 1);
  const count = lines.split('\n').length - 1;
  const error = new RegExp(`half.zst: truncated at byte offset ${WHOLE.length >> 1}`);
  assert.ok(count > 1000 && lines !== recovered);
  box.refuses('zjcat half.zst', /truncated.*last line is cut/, { stdout: recovered });
  box.refuses('zjgrep . half.zst', error, { stdout: lines });
  box.refuses('zjgrep -h . whole.zst half.zst whole.zst', error, { stdout: TEXT + lines + TEXT });
  box.refuses('zjgrep -c . half.zst', error, { stdout: `${count}\n` });
  box.refuses('zjgrep -sc . half.zst whole.zst', error, { stdout: `half.zst:${count}\nwhole.zst:200000\n` });
  box.refuses('zjgrep -L nothing half.zst', error, { stdout: '' });
  box.refuses('zfan -q --no-write half.zst whole.zst', error, { stdout: `half.zst:${count}\nwhole.zst:200000\n` });
});

test('a file cut at any byte is an error, and what it gives is its beginning', async () => {
  for (const whole of [zst(seq(40)), gzipSync(seq(40)), zst(seq(40), { checksumFlag: false })]) {
    for (let length = 1; length < whole.length; length++) {
      const { text, error } = await cat(whole.subarray(0, length), {}, { name: 'cut.zst' });
      assert.equal(error?.code, 'TRUNCATED', `${length} bytes`);
      assert.ok(seq(40).startsWith(text));
    }
  }
});

test('a bad checksum or block is an error after all that came before it', async () => {
  for (const [input, offset] of [
    [WHOLE, WHOLE.length - 1],
    [gzipSync(TEXT), gzipSync(TEXT).length - 6],
  ]) {
    const { text, error } = await cat(flipped(input, offset), {});
    assert.equal(text, TEXT);
    assert.match(error.message, /corrupt at byte offset \d+ .*checksum/);
  }
  // A frame of two stored blocks, the second with the reserved type.
  const { text, error } = await grep(Buffer.from('28b52ffd0000' + '180000610a62' + '0f00000a', 'hex'), {
    pattern: [''],
  });
  assert.deepEqual([text, error.code], ['a\n', 'CORRUPT']);
  box.write('flipped.zst', flipped(WHOLE, WHOLE.length >> 1));
  box.refuses('zjcat -t flipped.zst', /corrupt at byte offset/);
});

test('a file that is only named as compressed says what it is', () => {
  const files = {
    'page.zst': ['<!DOCTYPE html><h1>404</h1>', /HTML/],
    'empty.ZSTD': ['', /empty/],
    'zeros.gz': [Buffer.alloc(5000), /zero-filled/],
  };
  for (const [name, [content, cause]] of Object.entries(files)) {
    box.write(name, content);
    for (const reader of READERS)
      assert.match(box.refuses(`${reader} ${name}`, /is not compressed/, { stdout: '' }).stderr, cause);
  }
});

test('a pointer or a web page in place of the data says what it is, and can still be read from stdin', () => {
  const lfs = `version https://git-lfs.github.com/spec/v1\noid sha256:${'4d'.repeat(32)}\nsize 12345\n`;
  const page = '\ufeff\n<!DOCTYPE html>\n<title>Sign in</title>\n';
  for (const [name, content, noun] of [
    ['a.jsonl', lfs, 'Git LFS pointer'],
    ['RC_2023', lfs.replaceAll('\n', '\r\n'), 'Git LFS pointer'],
    ['a.jsonl.zst', lfs, 'Git LFS pointer; fetch the file with git lfs pull'],
    ['a.csv', '/annex/objects/SHA256E-s12345--4d4d.csv\n', 'git-annex pointer'],
    ['b.jsonl', page, 'web page'],
    ['b.csv.gz', gzipSync(page), 'web page'],
  ]) {
    box.write(name, content);
    for (const reader of [...READERS, 'zjgrep --where a=1'])
      box.refuses(`${reader} ${name}`, new RegExp(`${name}: .*is a ${noun}`), { stdout: '' });
    box.same(`zjcat < ${name}`, `gzip -dcf ${name}`);
  }
  box.expect("zjgrep --pre 'tail -n 1' size a.jsonl", { stdout: 'size 12345\n' });
  for (const name of ['page.html.gz', 'crawl.gz']) box.write(name, gzipSync(page));
  box.expect('zjgrep -hc title page.html.gz crawl.gz', { stdout: '1\n1\n' });
});

test('data that only begins as a web page does is searched', () => {
  for (const [name, content] of [
    ['scraped.jsonl', '<html>\n<body>502</body>\n</html>\n{"k":"hit"}\n'],
    ['stored.jsonl', '<?xml version="1.0"?>\n<Error>SlowDown</Error>\n{"k":"hit"}\n'],
    ['scraped.csv', '<html><body>502</body></html>\r\nk,n\r\nhit,1\r\n'],
    ['news.csv', '<HEADLINE>,<DATE>\nhit,1\n'],
  ]) {
    box.write(name, content);
    box.same(`zjgrep hit ${name}`, `grep hit ${name}`);
  }
});

test('an archive inside the compression is refused where lines are read', () => {
  box.expect('tar -cf a.tar text; zjcat --zstd a.tar > a.tar.zst; zjcat --zstd a.tar.zst | zjcat | cmp - a.tar');
  box.write('twice.zst', zst(WHOLE));
  for (const reader of READERS.slice(1)) box.refuses(`${reader} a.tar.zst`, /holds tar data.*tar -xf FILE/);
  box.expect("zjgrep --pre 'tar -xOf -' . a.tar.zst", { stdout: TEXT });
  box.refuses('zjgrep 1 twice.zst', /holds zstd data/);
});

test('dictionaries: trained, missing, wrong, and the base of a patch', needs('zstd'), () => {
  box.expect(`mkdir samples; split -l 200 text samples/
    for id in 111 222; do zstd -q --train samples/* --maxdict 4096 --dictID $id -o dict$id 2> /dev/null; done
    zstd -q -D dict111 text -o trained.zst; seq 200100 > newer; zstd -q --patch-from text newer -o patch.zst 2> /dev/null`);
  for (const reader of READERS) box.expect(`${reader} -D dict111 trained.zst`, { stdout: TEXT });
  box.refuses('zjcat trained.zst', /ID 111.*--dict/);
  box.refuses('zjcat --dict dict222 trained.zst', /ID 111.*--dict has ID 222/);
  box.expect('zjcat --dict text patch.zst', { stdout: seq(200_100) });
  box.refuses('zjcat patch.zst', /--dict/);
});

test('--magicless', () => {
  box.write('bare.zst', Buffer.concat([zst('a\n').subarray(4), zst('b\n').subarray(4)]));
  for (const reader of READERS) box.expect(`${reader} --magicless bare.zst`, { stdout: 'a\nb\n' });
  box.refuses('zjcat bare.zst', /--magicless/);
  box.refuses('zjcat --magicless whole.zst', /leave out --magicless/);
});

test('trailing bytes are an error, or a warning with --ignore-trailing, unless they hide a frame', () => {
  box.write('tail.zst', Buffer.concat([zst('a\n'), Buffer.from('rubbish')]));
  box.write('tail.gz', Buffer.concat([gzipSync('a\n'), Buffer.alloc(6), Buffer.of(1)]));
  box.write('hidden.zst', Buffer.concat([zst('a\n'), Buffer.alloc(600_000), zst('b\n')]));
  for (const name of ['tail.zst', 'tail.gz']) {
    box.refuses(`zjcat ${name}`, /7 trailing bytes.*--ignore-trailing/, { stdout: 'a\n' });
    box.expect(`zjgrep --ignore-trailing a ${name}`, { stdout: 'a\n', stderr: /warning: ignored 7 trailing bytes/ });
  }
  box.refuses('zjcat --ignore-trailing hidden.zst', /another frame/, { stdout: 'a\n' });
});

test('--max-output fails a file that decodes to more', () => {
  box.expect(`zjcat --max-output ${TEXT.length} whole.zst`, { stdout: TEXT });
  for (const reader of READERS)
    box.refuses(`${reader} --max-output 6 whole.zst`, /--max-output/, { stdout: '1\n2\n3\n' });
});

test('--no-check passes a wrong checksum, as zstd does, and still finds a cut file', async () => {
  const frame = zst(seq(3000));
  const wrong = flipped(frame, frame.length - 1);
  const input = Buffer.concat([wrong, zst('a\n', { checksumFlag: false }), wrong]);
  for (const sizes of [{}, { chunkBytes: 100, readBytes: 1 }, { helpers: 1 }]) {
    const { text, error } = await cat(input, { noCheck: true }, sizes);
    assert.deepEqual([text, error], [`${seq(3000)}a\n${seq(3000)}`, undefined]);
    assert.equal((await cat(input, {}, sizes)).error.code, 'CORRUPT');
    assert.equal((await cat(input.subarray(0, -1), { noCheck: true }, sizes)).error.code, 'TRUNCATED');
  }
  const box = new Sandbox({ 'a.zst': wrong });
  box.expect('zjgrep --no-check -c 7 a.zst', { stdout: `${seq(3000).match(/.*7.*/g).length}\n` });
});
