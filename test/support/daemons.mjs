// Runs servers that others wrote on loopback, until this process ends.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

// Debian puts servers where only root's PATH looks.
const PATH = `${process.env.PATH}:/usr/sbin`;
// By these, scripts/test.mjs finds a server that has not stopped.
const MARKERS = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => name.startsWith('ZJTOOLS_TEST_RUN_')),
);

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export function makeHome() {
  const home = mkdtempSync(join(tmpdir(), 'zjtools-server-'));
  process.on('exit', () => rmSync(home, { recursive: true, force: true, maxRetries: 3 }));
  return home;
}

/** Resolves once the command listens on the port. */
export async function startDaemon([file, ...args], home, port) {
  const log = join(home, 'stderr');
  const child = spawn(file, args, {
    cwd: home,
    env: { PATH, HOME: home, ...MARKERS },
    stdio: ['ignore', 'ignore', openSync(log, 'w')],
  });
  child.unref();
  process.prependListener('exit', () => child.kill());
  while (!(await answers(port))) {
    if (child.exitCode !== null || child.signalCode) throw new Error(readFileSync(log, 'utf8'));
    await sleep(20);
  }
}

/** An S3 server whose buckets are the folders of `root`. `remote` is how rclone itself names it, with its keys. */
export async function startS3(root) {
  const port = await freePort();
  const options = ['--addr', `127.0.0.1:${port}`, '--auth-key', 'tester,sesame', '--dir-cache-time', '0s'];
  await startDaemon(['rclone', 'serve', 's3', root, ...options], makeHome(), port);
  const url = `http://127.0.0.1:${port}`;
  return { url, remote: `:s3,provider=Rclone,endpoint="${url}",access_key_id=tester,secret_access_key=sesame:` };
}

/** A caching proxy for this machine's ports. `directives` go in its configuration. */
export async function startSquid(directives = '') {
  const [home, port] = [makeHome(), await freePort()];
  // Started by root, squid becomes another user.
  chmodSync(home, 0o755);
  const settings = `http_port 127.0.0.1:${port}
    acl loopback dst 127.0.0.1
    http_access allow loopback
    http_access deny all
    visible_hostname localhost
    pid_filename none
    access_log none
    cache_log /dev/null
    netdb_filename none
    pinger_enable off
    max_filedescriptors 1024
    shutdown_lifetime 0 seconds
    maximum_object_size_in_memory 16 MB
    ${directives}\n`;
  writeFileSync(join(home, 'squid.conf'), settings);
  await startDaemon(['squid', '-N', '-d1', '-n', `zjtools${port}`, '-f', join(home, 'squid.conf')], home, port);
  return `http://127.0.0.1:${port}`;
}

/** An Apache that serves nothing, and logs each request to `log` in the combined format. */
export async function startApache() {
  const [home, port] = [makeHome(), await freePort()];
  const modules = ['mpm_prefork', 'authz_core', 'authz_user', 'authn_core', 'authn_file', 'auth_basic'];
  const settings = `${modules.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`).join('\n')}
    Listen 127.0.0.1:${port}
    ServerName localhost
    User nobody
    Group nogroup
    PidFile pid
    ErrorLog errors
    DocumentRoot /usr/lib/apache2
    LogFormat "%h %l %u %t \\"%r\\" %>s %b \\"%{Referer}i\\" \\"%{User-Agent}i\\"" combined
    CustomLog access.log combined
    <Location /private>
      AuthType Basic
      AuthName private
      AuthUserFile /dev/null
      Require valid-user
    </Location>\n`;
  writeFileSync(join(home, 'httpd.conf'), settings);
  await startDaemon(['apache2', '-X', '-d', home, '-f', 'httpd.conf'], home, port);
  return { port, log: join(home, 'access.log') };
}

function answers(port) {
  return new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(socket.destroy())).on('error', () => resolve(false));
  });
}
