// Presigned URLs on rclone's S3 server, directly and through squid. What is right comes from grep on the same files.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { startS3, startSquid } from '../support/daemons.mjs';
import { jsonLines, zst } from '../support/data.mjs';
import { indexed, noise } from '../support/indexed.mjs';
import { serve } from '../support/server.mjs';
import { needs, Sandbox, ServedSandbox } from '../support/shell.mjs';

const TEXT = Array.from({ length: 2000 }, (_, n) => jsonLines({ n, author: `user${n}`, pad: noise(400, n) })).join('');
const FILES = {
  'a.jsonl': TEXT,
  'données 1.jsonl.gz': gzipSync(TEXT),
  'b.jsonl.zst': zst(TEXT),
  'indexed.jsonl.zst': indexed(TEXT, { frameSize: 20_000 }),
  'empty.log': '',
};
const box = new Sandbox({ text: TEXT });
for (const [name, content] of Object.entries(FILES)) box.write(`root/bucket/${name}`, content);
// A cache keeps an old file for longer.
box.expect('touch -d 2020-01-01 root/bucket/*');

const options = needs('rclone', 'curl', '/usr/sbin/squid');
if (!options.skip && box.run('rclone serve --help | grep -w s3').status !== 0) {
  assert.ok(!process.env.CI, 'CI lacks an rclone that serves S3');
  options.skip = 'needs rclone 1.65 or later';
}
const CACHES_ALL = 'refresh_pattern . 60 20% 4320 ignore-reload ignore-no-store';
const [s3, squid, deafSquid] = options.skip
  ? []
  : await Promise.all([startS3(box.path('root')), startSquid(), startSquid(CACHES_ALL)]);

function presigned(name, expiry = '1h') {
  const link = ['rclone', 'link', '--config', '/dev/null', '--expire', expiry, `${s3.remote}bucket/${name}`];
  return box.expect(['env', '-i', `PATH=${process.env.PATH}`, ...link], { stderr: /^/ }).stdout.trim();
}

const urls = options.skip ? {} : Object.fromEntries(Object.keys(FILES).map((name) => [name, presigned(name)]));
box.write('urls', Object.values(urls).join('\n'));

test('every kind of file is read whole, directly and through the cache, and a second time', options, () => {
  for (const proxy of ['', squid, squid]) {
    box.same(`http_proxy=${proxy} zfan -q -j1 --files-from urls -e user -o -`, 'cat text text text text');
    const report = box.expect(
      `http_proxy=${proxy} zfan -q '${urls['indexed.jsonl.zst']}' --where author=user1777 --no-write --report -`,
    );
    const { selected, bytesSkipped } = JSON.parse(report.stdout);
    assert.ok(selected === 1 && bytesSkipped > 0.8 * TEXT.length, report.stdout);
  }
});

test('a part that another client left in the cache is never taken for the file', options, () => {
  const url = presigned('a.jsonl', '2h');
  for (const proxy of [squid, deafSquid]) {
    const curl = `curl -qs --proxy ${proxy} '${url}'`;
    box.expect(`${curl} --range 0-511 | wc -c; ${curl} | wc -c`, { stdout: '512\n512\n' });
  }
  box.same(`http_proxy=${squid} zjgrep -c user '${url}'`, 'grep -c user text');
  box.refuses(`http_proxy=${deafSquid} zjgrep user '${url}' > /dev/null`, /other bytes than were asked for/);
});

test('a run resumes with newly signed URLs, and does again only the object that changed', options, () => {
  const run = `http_proxy=${squid} zfan -q --files-from signed -e user -o out --report r --resume`;
  const sign = (expiry) =>
    box.write('signed', ['a.jsonl', 'later.log'].map((name) => presigned(name, expiry)).join('\n'));
  box.write('root/bucket/later.log', 'user 1\n');
  sign('3h');
  box.expect(run);
  box.write('root/bucket/later.log', 'user 2\n');
  sign('4h');
  box.expect(run, { stderr: /skipped 1 input, already done/ });
  box.same('cat out/*', 'cat text root/bucket/later.log');
});

test('a wrong signature and a missing object are errors that show no key', options, () => {
  const forged = urls['a.jsonl'].replace(/Signature=..../, 'Signature=0000');
  box.refuses(`zjcat '${forged}'`, /^[^?]*a.jsonl: the server answered 403, access refused[^?]*$/, { stdout: '' });
  box.write('root/bucket/gone', 'x\n');
  const gone = presigned('gone');
  box.refuses(`rm root/bucket/gone; zjcat '${gone}'`, /^[^?]*gone: the server answered 404[^?]*$/);
});

test('plain data with no length is an error through squid, which gives a cut reply a proper end', options, async () => {
  const headers = { 'content-length': null, 'transfer-encoding': null, connection: 'close' };
  const { url } = await serve(({ path }) => ({
    body: path.endsWith('.zst') ? zst(TEXT) : TEXT,
    ranges: false,
    headers,
    cutAfter: path === '/cut' ? 20_000 : undefined,
  }));
  const served = new ServedSandbox();
  const count = `http_proxy=${squid} zjgrep -c user ${url}`;
  await served.expect(`${count}/cut`, { status: 2, stderr: /the server gives no length/ });
  await served.expect(`${count}/whole --ignore-errors`, { stdout: '2000\n', stderr: /warning: the server gives no/ });
  await served.expect(`${count}/whole.zst`, { stdout: '2000\n' });
});
