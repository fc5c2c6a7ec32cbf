// A real nginx on loopback, for the tests and the benchmark.
import { execFileSync } from 'node:child_process';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { freePort, makeHome, startDaemon } from './daemons.mjs';

/** Serves `root` until this process ends. `directives` go in its server block. */
export async function startNginx(root, directives = '') {
  const home = makeHome();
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
  await startDaemon(['nginx', '-p', home, '-c', 'nginx.conf', '-e', 'stderr'], home, port);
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
