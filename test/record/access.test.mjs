// Access logs, as a real nginx and a real Apache write them. What is right is what the client sent.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { test } from 'node:test';
import { startApache } from '../support/daemons.mjs';
import { indexed } from '../support/indexed.mjs';
import { startNginx } from '../support/nginx.mjs';
import { grep } from '../support/pipeline.mjs';
import { needs, Sandbox, until } from '../support/shell.mjs';

const box = new Sandbox();
const REQUESTS = [
  { method: 'GET', path: '/o?status=200&user=eve', user: '-', referer: '-', agent: 'curl/8' },
  { method: 'GET', path: '/café/日本', user: '-', referer: 'http://a.example/é', agent: 'Zoë "the" bot\t1 C:\\temp' },
  { method: 'HEAD', path: '/none', user: '-', referer: '-', agent: 'x" 500 "y level=error' },
  { method: 'GET', path: '/private', user: 'José "J" Li', referer: '-', agent: '\\x22 \\t' },
];

/** Sends the bytes as they are, and returns the status. */
async function send(port, request) {
  const socket = connect(port, '127.0.0.1');
  let reply = '';
  socket.on('data', (bytes) => {
    reply += bytes;
  });
  socket.write(request);
  await once(socket, 'close');
  return /^HTTP\S+ (\d+)/.exec(reply)?.[1];
}

function requestFor({ method, path, user, referer, agent }) {
  const headers = [`${method} ${path} HTTP/1.1`, 'Host: localhost', 'Connection: close', `User-Agent: ${agent}`];
  if (referer !== '-') headers.push(`Referer: ${referer}`);
  if (user !== '-') headers.push(`Authorization: Basic ${Buffer.from(`${user}:x`).toString('base64')}`);
  return `${headers.join('\r\n')}\r\n\r\n`;
}

const SERVERS = {
  nginx: [
    ['/usr/sbin/nginx', 'openssl'],
    async () => {
      const { port } = await startNginx(box.path('none'), `access_log "${box.path('nginx.log')}" combined;`);
      return { port, log: box.path('nginx.log') };
    },
  ],
  Apache: [['/usr/sbin/apache2'], startApache],
};

for (const [server, [programs, start]] of Object.entries(SERVERS)) {
  test(`the log of ${server} gives what was sent, with no option`, needs(...programs), async () => {
    const { port, log } = await start();
    const sent = [];
    for (const request of REQUESTS) sent.push({ ...request, status: await send(port, requestFor(request)) });
    await send(port, Buffer.from('\x16\x03\x01\xa5\xff\r\n\r\n', 'latin1'));
    await until(() => readFileSync(log, 'utf8').split('\n').length > REQUESTS.length + 1);
    const text = readFileSync(log, 'utf8');
    const lines = text.split(/(?<=\n)/);

    const { stdout } = box.expect(['zjgrep', '--fields', Object.keys(sent[0]).join(), log]);
    assert.deepEqual(stdout.split('\n').slice(0, sent.length).map(JSON.parse), sent);
    // Bytes that are no text stay escaped, so the export is valid.
    assert.match(
      box.expect(['zjgrep', '--fields', 'request', '--where', 'status=400', log]).stdout,
      /^\{"request":"\\u0016/,
    );

    const before = '{"status":200,"user":"eve"}\n'.repeat(1200);
    const file = indexed(before + text, { frameSize: 4096 });
    for (const [condition, wanted] of [
      ['status=500', []],
      ['status>=401', lines.slice(0, sent.length)],
      ['path=/café/日本', [lines[1]]],
      ['referer~é$', [lines[1]]],
      ['agent~"the" bot\\t', [lines[1]]],
      ['user=José "J" Li', [lines[3]]],
      ['bytes=0', [lines[2]]],
    ])
      for (const prefilter of [0, 1, 2, 3, 4, 5])
        for (const [input, values] of [
          [text, {}],
          [text, { inputFormat: 'access' }],
          [file, {}],
        ]) {
          const where = [condition.replace('~"the', '~\\x22the')];
          const found = await grep(input, { ...values, where }, { prefilter, seekable: true });
          assert.deepEqual([found.text, found.error], [wanted.join(''), undefined], condition);
        }
    box.expect(['zjgrep', '-c', '--where', 'status=200', log], { status: 1, stdout: '0\n' });
  });
}

test('a line is known by itself, after any prefix, and keeps its pairs', () => {
  const line = '10.0.0.1 - - [10/Oct/2023:23:55:36 -0700] "GET /?page=2 HTTP/1.1" 503 - "-" "curl" rt=0.5\n';
  const input = `starting\n${line}a.example:80 ${line}web-1  | ${line}INFO - x [1] "abc" 200 status=7\n`;
  box.expect('zjgrep --fields ip,status,bytes,rt,page --format text', {
    input,
    stdout: `${'10.0.0.1\t503\t0\t0.5\t2\n'.repeat(3)}\t7\t\t\t\n`,
    stderr: /skipped at least 1 line/,
  });
  box.expect('zjgrep --list-fields | cut -f1 | xargs', {
    input: line,
    stdout: 'ip ident user time request method path protocol status bytes referer agent rt\n',
  });
  box.expect('zjgrep -c --input-format logfmt --where status=200', {
    input: line.replace('page=2', 'status=200'),
    stdout: '1\n',
  });
});
