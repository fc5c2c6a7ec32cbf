// A real nginx on loopback, for the tests and the benchmark.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

// Debian puts it where only root's PATH looks.
const PATH = `${process.env.PATH}:/usr/sbin`;

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Serves `root` until this process ends. `directives` go in its server block. */
export async function startNginx(root, directives = '') {
  const home = mkdtempSync(join(tmpdir(), 'zjtools-nginx-'));
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem -out cert.pem';
  const subject = '-subj /CN=zjtools -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', `${request} ${subject}`.split(' '), { cwd: home, stdio: 'pipe' });
  const [port, tlsPort] = await Promise.all([freePort(), freePort()]);
  const temporaries = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path temp;`);
  writeFileSync(
    join(home, 'nginx.conf'),
    `daemon off; master_process off; pid pid; ${userInfo().uid === 0 ? 'user root;' : ''}
    events {}
    http {
      ${temporaries.join(' ')}
      log_format sizes '$status $bytes_sent';
      access_log access.log sizes;
      sendfile on;
      server {
        listen 127.0.0.1:${port};
        listen 127.0.0.1:${tlsPort} ssl;
        ssl_certificate cert.pem;
        ssl_certificate_key key.pem;
        root "${root}";
        ${directives}
      }
    }`,
  );
  const child = spawn('nginx', ['-p', home, '-c', 'nginx.conf', '-e', 'error.log'], { env: { PATH }, stdio: 'ignore' });
  child.unref();
  process.on('exit', () => {
    child.kill('SIGKILL');
    rmSync(home, { recursive: true, force: true });
  });
  while (!(await answers(port))) {
    if (child.exitCode !== null) throw new Error(readFileSync(join(home, 'error.log'), 'utf8'));
    await sleep(20);
  }
  const log = join(home, 'access.log');
  return {
    port,
    http: `http://127.0.0.1:${port}`,
    https: `https://127.0.0.1:${tlsPort}`,
    certificate: join(home, 'cert.pem'),
    /** What was sent while an action ran, headers included. */
    async traffic(action) {
      truncateSync(log);
      await action();
      // nginx has one thread, and logs a request as it ends. So all others are in the log before this one is answered.
      await (await fetch(`http://127.0.0.1:${port}/end-of-traffic`)).arrayBuffer();
      const sizes = [...readFileSync(log, 'utf8').matchAll(/^20\d (\d+)$/gm)].map((match) => Number(match[1]));
      return { requests: sizes.length, bytes: sizes.reduce((sum, size) => sum + size, 0) };
    },
  };
}

function answers(port) {
  return new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(socket.destroy())).on('error', () => resolve(false));
  });
}
