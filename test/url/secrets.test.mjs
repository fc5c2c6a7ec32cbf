// A key goes only where the user sent it, and is never shown.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { createReader, fan } from '../../dist/index.js';
import { seq } from '../support/data.mjs';
import { serve, serveProxy } from '../support/server.mjs';
import { needs, ServedSandbox } from '../support/shell.mjs';

test('headers and passwords go to the named origin, and to no other', async () => {
  const other = await serve(() => ({ body: seq(100_000) }));
  const first = await serve(({ path }) => ({
    status: 302,
    headers: { location: path === '/a' ? '/b' : `${other.url}/c` },
  }));
  const served = new ServedSandbox({ headers: '\ufeffX-Key:  one \r\n\r\nCookie: a=1\r\n' });
  const given = "--http-header @headers --http-header 'cookie:b=2' --http-header 'User-Agent: mine'";
  await served.expect(`zjgrep ${given} -c 7 ${first.url.replace('//', '//me:p%40ss@')}/a`, { stdout: '40951\n' });
  const sent = ({ requests }) => [
    ...new Set(
      requests.map(({ headers }) =>
        ['x-key', 'cookie', 'authorization', 'user-agent'].map((name) => headers[name]).join('|'),
      ),
    ),
  ];
  assert.deepEqual(sent(first), [`one|a=1; b=2|Basic ${btoa('me:p@ss')}|mine`]);
  assert.deepEqual([first.requests.length, sent(other)], [2, ['|||zjtools']]);
});

test('no header, password or query string reaches a message, a report or a name', async () => {
  const server = await serve(({ path }) =>
    path.startsWith('/loop')
      ? { status: 302, headers: { location: '/loop?SECRET' } }
      : { body: 'x\n', status: Number(path.slice(1, 4)) },
  );
  const at = (path) => `'${server.url.replace('//', '//SECRET:SECRET@')}/${path}?key=SECRET#SECRET'`;
  const all = `--retries 0 --http-header 'SECRET: SECRET' ${['200', '200.zst', '404', '503', 'loop'].map(at).join(' ')}`;
  const served = new ServedSandbox({ headers: 'SECRET SECRET\n' });
  for (const command of [
    `zjgrep x ${all} http://SECRET:SE/CRET@127.0.0.1/a`,
    `zjgrep -l x ${all}`,
    `zjcat --list ${all}`,
    `zfan -e x --report r -o out ${all} ${at('{1..9999999}')} http://SECRET:SE?CRET@127.0.0.1/a; cat r; find out`,
    `zfan --no-write ${all}`,
    `printf ' %s\\n"%s"\\n' ${at('404')} ${at('404')} | zfan -e x --files-from - --report -`,
    `zjcat '"'${at('404')} 'http://127.0.0.1:99999/a?user=a@b&key=SECRET'`,
    `zjgrep ${at('200.zst')} headers.log`,
    ...['--files-from', '--config', '--dict', '--file', '--retries', '-o', '--report'].map(
      (option) => `zfan ${option} ${at('200')}`,
    ),
    ...['SECRET', "'SECRET: \u00e9SECRET'", 'SECRET:', "$'A: SECRET\\nB: c'", '@headers', "'Range: SECRET'"].map(
      (header) => `zjcat --http-header ${header} ${at('200')}`,
    ),
  ]) {
    const { stdout, stderr } = await served.run(command);
    assert.ok(stderr !== '' && !/CRET/i.test(stdout + stderr), `${command}\n${stdout}${stderr}`);
  }
  const [error] = await createReader(at('404').slice(1, -1))
    .toArray()
    .catch((thrown) => [thrown]);
  assert.equal(error.message.split(': ')[0], `${server.url}/404`);
});

test('a header that is given as curl takes it is an error that names our option and shows no key', async () => {
  const server = await serve(({ headers }) => (headers.authorization ? { body: 'x\n' } : { status: 401 }));
  const served = new ServedSandbox({ log: 'Authorization: Bearer sesame\n' });
  const commands = ['zjcat H', 'zjgrep H x', 'zjgrep x H', 'zjgrep -e x H', 'zfan -q -o - --report r H'];
  const header = "'Authorization: Bearer sesame'";
  for (const command of commands) {
    const given = (option) => `${command.replace('H', option)} ${server.url}/a`;
    for (const option of [
      `-H ${header}`,
      `-H${header}`,
      `--header ${header}`,
      `--header=${header}`,
      "-H 'X-Id: sesame'",
    ])
      await served.refuses(given(option), /^(?!.*sesame).*write --http-header 'Name: value'/, { stdout: '' });
    assert.deepEqual([server.requests.splice(0), served.local.list()], [[], ['log']]);
    await served.expect(`${given(`--http-header ${header}`)} && rm -f r`, { stdout: 'x\n' });
    server.requests.length = 0;
  }
  await served.expect(`zjgrep -cH ${header} log`, { stdout: 'log:1\n' });
  await served.refuses('zjcat tokens:2024.zst log', /2024.zst: no such file/, { stdout: /Bearer/ });
});

test('nor does the secret of a URL with another scheme, or with none', async () => {
  const addresses = [
    's3://bucket/k.zst?sig=SECRET',
    `gs://bucket/k.zst?token=${'SECRET'.repeat(100)}`,
    'ftp://me:SECRET@files.invalid/a.zst',
    'files.invalid/a.zst?X-Amz-Signature=SECRET&b=c',
    'files.invalid?sig=SECRET',
    'files.invalid/a.zst?SECRET',
    'me:SECRET@files.invalid/a.zst',
    'https:/files.invalid/a.zst?sig=SECRET',
  ];
  const served = new ServedSandbox({ list: addresses.join('\n'), a: 'x\n' });
  const all = addresses.map((address) => `'${address}'`).join(' ');
  for (const command of [
    `zjcat ${all}`,
    `zjcat --list ${all}`,
    `zjgrep -c x ${all}`,
    `zjgrep --where a=1 'files.invalid?sig=SECRET'`,
    `zfan -e x ${all} --report -`,
    'zfan -e x --files-from list --report -',
    ...['-f', '-o', '--report'].map((option) => `zfan a ${option} '${addresses[0]}'`),
  ]) {
    const { status, stdout, stderr } = await served.run(`${command} || { ls -R; exit 2; }`);
    assert.ok(status === 2 && !/SECRET/.test(stdout + stderr), `${command}\n${stdout}${stderr}`);
  }
  for (const address of addresses)
    await assert.rejects(createReader(address).toArray(), (error) => !inspect(error).includes('SECRET'));
  // A file that wget has named after its URL keeps its whole name.
  await served.refuses("echo x > 'get?id=1.zst'; zjcat 'get?id=1.zst'", /^zjcat: get\?id=1.zst: is named/);
});

test('a header that may hold a key is refused for URLs of two origins, before any request', async () => {
  const [one, other] = await Promise.all([1, 2].map(() => serve(() => ({ body: 'x\n' }))));
  const urls = [`${one.url}/a`, `${other.url}/b`];
  const served = new ServedSandbox({ list: urls.join('\n') });
  const commands = [
    ...['zjcat', 'zjcat --list', 'zjgrep x', 'zfan -q -o -'].map((command) => `${command} ${urls.join(' ')}`),
    'zfan -q --no-write --files-from list --shard 1/2',
  ];
  for (const command of commands)
    await served.refuses(`${command} --http-header 'X-Id: 7'`, new RegExp(`both ${one.url} and ${other.url}`));
  await assert.rejects(fan(urls, { noWrite: true, httpHeader: 'Authorization: a' }).next(), { code: 'USAGE' });
  assert.deepEqual([one.requests, other.requests], [[], []]);
  for (const command of commands) await served.expect(`${command} --http-header 'User-Agent: mine'`);
  assert.deepEqual(new Set(other.requests.map(({ headers }) => headers['user-agent'])), new Set(['mine']));
});

/** Whether each value of no_proxy makes a request for the server's file pass the proxy by. */
async function goesDirect(client, server, values, variable = 'no_proxy') {
  const proxy = await serveProxy('wanted:login');
  const served = new ServedSandbox();
  const results = {};
  for (const value of values) {
    server.requests.length = proxy.seen.length = 0;
    await served.run(`http_proxy=${proxy.url} no_proxy= ${variable}='${value}' ${client} '${server.url}/a'`);
    assert.notEqual(server.requests.length > 0, proxy.seen.length > 0, value);
    results[value] = server.requests.length > 0;
  }
  return results;
}

test('no_proxy takes names, addresses and networks as curl does', needs('curl'), async () => {
  const server = await serve(() => ({ body: 'x\n' }));
  const named = { ...server, url: server.url.replace('127.0.0.1', 'localhost') };
  for (const [place, values, variable] of [
    [server, ['127.0.0.0/8', 'a.invalid, 127.0.0.0/31', '127.0.0.2/31', '10.0.0.0/8', '0.1', '::1', '*']],
    [server, ['127.0.0.1'], 'NO_PROXY'],
    [named, ['LOCALHOST', '.localhost', 'localhost.', 'host', '127.0.0.0/8']],
  ])
    assert.deepEqual(
      await goesDirect('zjcat', place, values, variable),
      await goesDirect('curl -s', place, values, variable),
    );
  const { port } = new URL(server.url);
  const withPorts = { [`127.0.0.1:${port}`]: true, '127.0.0.1:1': false };
  assert.deepEqual(await goesDirect('zjcat', server, Object.keys(withPorts)), withPorts);
});

test('no_proxy takes IPv6 addresses and networks', async (context) => {
  const server = await serve(() => ({ body: 'x\n' }), '::1').catch(() => undefined);
  if (!server) return context.skip('needs IPv6');
  const wanted = { '::1': true, '[::1]': true, '0:0::1': true, '::/64': true, '::2': false, '127.0.0.0/8': false };
  assert.deepEqual(await goesDirect('zjcat', server, Object.keys(wanted)), wanted);
});
