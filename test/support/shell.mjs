// Runs the commands as users do: in a shell, in a scratch directory, with the three of them on the PATH.
import './setup.mjs';
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
/** The directory of real files. docs/architecture.md says what they are. */
export const DATA = resolve(ROOT, process.env.ZJTOOLS_DATA ?? '../shared/data');

const base = mkdtempSync(join(tmpdir(), 'zjtools-test-'));
process.on('exit', () => rmSync(base, { recursive: true, force: true }));
mkdirSync(join(base, 'bin'));
// The commands are this tree's, or else those that are installed in the directory ZJTOOLS_COMMANDS.
const installed = process.env.ZJTOOLS_COMMANDS;
for (const name of ['zjcat', 'zjgrep', 'zfan'])
  symlinkSync(installed ? join(installed, name) : join(ROOT, 'bin', `${name}.js`), join(base, 'bin', name));
symlinkSync(process.execPath, join(base, 'bin', 'node'));
// The tests' servers are on this machine, so a proxy would not find them.
for (const name of Object.keys(process.env)) if (/^(https?|all|no)_proxy$/i.test(name)) delete process.env[name];
const { NODE_EXTRA_CA_CERTS: _certificates, NODE_TEST_CONTEXT: _context, NO_COLOR: _color, ...inherited } = process.env;
const env = {
  ...inherited,
  PATH: `${join(base, 'bin')}:${process.env.PATH}`,
  LC_ALL: 'C.UTF-8',
  TERM: 'xterm',
  // Node gives a child a socket as its stdin. An outermost `bash -c` takes that for ssh, and runs the user's ~/.bashrc.
  SHLVL: '2',
};

/** Fails if a message names an option that its command's completions lack, unless the script has that word. */
function checkOptionsNamed(stderr, script) {
  for (const [line, command, message] of stderr.matchAll(/^(zjcat|zjgrep|zfan): (.*)/gm)) {
    const known = `${readFileSync(join(ROOT, `completions/${command}.bash`))} ${script}`.split(/[^\w-]/);
    const prose = message.replace(
      /unknown option \S+| (['"`]).*?\1|\b(zj\w+|zfan|grep|jq|curl|iconv|ulimit) -[^,;]*/g,
      '',
    );
    for (const [name] of prose.matchAll(/(?<=^|[ (])--?[a-z][\w-]*/gi))
      assert.ok(known.includes(name), `${command} has no ${name}: ${line}`);
  }
}

export class Sandbox {
  directory = mkdtempSync(join(base, 'case-'));

  constructor(files = {}) {
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  path(name) {
    return join(this.directory, name);
  }

  write(name, content) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
  }

  /** Text here has one character per byte, unless an encoding is given. */
  read(name, encoding = 'latin1') {
    return readFileSync(this.path(name), encoding);
  }

  /** Every file below a directory, sorted. */
  list(name = '.') {
    if (!existsSync(this.path(name))) return [];
    const isFile = (entry) => statSync(join(this.path(name), entry), { throwIfNoEntry: false })?.isFile();
    return readdirSync(this.path(name), { recursive: true }).filter(isFile).sort();
  }

  records(name) {
    return this.read(name, 'utf8')
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  }

  /** A bash script, or a command and its arguments. */
  run(command, input = '') {
    const [file, ...args] = Array.isArray(command) ? command : ['bash', '-o', 'pipefail', '-c', command];
    const { status, stdout, stderr, error } = spawnSync(file, args, {
      cwd: this.directory,
      env,
      input,
      maxBuffer: 2 ** 30,
      timeout: 300_000,
    });
    if (error && error.code !== 'EPIPE') throw error;
    return { status, bytes: stdout, stdout: stdout.toString(), stderr: stderr.toString() };
  }

  /** Expects a status (default 0), and stdout and stderr as texts or patterns. A stderr that is not given must be empty. */
  expect(command, { status = 0, stdout, stderr = '', input } = {}, result = this.run(command, input)) {
    const check = (actual, wanted) => {
      const message = `${command}\nstdout: ${result.stdout.slice(0, 600)}\nstderr: ${result.stderr.slice(0, 600)}\nwanted: ${String(wanted).slice(0, 600)}`;
      assert.ok(wanted instanceof RegExp ? wanted.test(actual) : actual === wanted, message);
    };
    check(result.stderr, stderr);
    checkOptionsNamed(result.stderr, String(command));
    check(result.status, status);
    if (stdout !== undefined) check(result.stdout, stdout);
    return result;
  }

  /** Expects status 2 and one line on stderr, in the form `command: cause; remedy`. */
  refuses(command, cause, more = {}, ran = undefined) {
    const result = this.expect(command, { status: 2, stderr: cause, ...more }, ran);
    assert.match(result.stderr, /^(zjcat|zjgrep|zfan): [^\n]+; [^\n]+\n$/);
    return result;
  }

  /** Expects two scripts to print the same bytes. */
  same(ours, reference, ran = undefined) {
    const wanted = this.run(reference);
    assert.ok(wanted.status < 2 && wanted.bytes.length > 0, `${reference}: ${wanted.stderr}`);
    assert.ok(
      this.expect(ours, { status: wanted.status }, ran).bytes.equals(wanted.bytes),
      `${ours} differs from ${reference}`,
    );
  }

  /** Starts a command. `ended` gives its status as a shell would report it. */
  start([file, ...args]) {
    const child = spawn(file, args, { cwd: this.directory, env });
    const seen = { stdout: Buffer.alloc(0), stderr: '' };
    child.stdin.on('error', () => {});
    child.stdout.on('data', (bytes) => {
      seen.stdout = Buffer.concat([seen.stdout, bytes]);
    });
    child.stderr.on('data', (bytes) => {
      seen.stderr += bytes;
    });
    const signals = { SIGINT: 130, SIGKILL: 137, SIGTERM: 143 };
    const ended = new Promise((resolve) => child.on('close', (status, signal) => resolve(status ?? signals[signal])));
    return { child, seen, ended };
  }
}

/** The same checks as promises, for a command that needs this process to go on serving it. */
export class ServedSandbox {
  constructor(files) {
    this.local = new Sandbox(files);
  }

  async run(script) {
    const { child, seen, ended } = this.local.start(['timeout', '120', 'bash', '-o', 'pipefail', '-c', script]);
    child.stdin.end();
    const status = await ended;
    return { status, bytes: seen.stdout, stdout: seen.stdout.toString(), stderr: seen.stderr };
  }

  async expect(script, wanted) {
    return this.local.expect(script, wanted, await this.run(script));
  }

  async refuses(script, cause, more) {
    return this.local.refuses(script, cause, more, await this.run(script));
  }

  async same(script, reference) {
    this.local.same(script, reference, await this.run(script));
  }
}

/** Waits for something that must happen. The limit only turns a hang into a failure. */
export async function until(condition) {
  for (let tries = 0; !condition(); tries++) {
    assert.ok(tries < 12_000, `never happened: ${condition}`);
    await sleep(5);
  }
}

/**
 * Test options that skip a test, visibly, where a program or the real data is missing. Under CI that is a failure.
 * A thing is an absolute path, a program, or as an array a command that must succeed.
 */
export function needs(...things) {
  const succeeds = ([file, ...args]) => spawnSync(file, args).status === 0;
  const has = (thing) => {
    if (Array.isArray(thing)) return succeeds(thing);
    return isAbsolute(thing) ? existsSync(thing) : succeeds(['sh', '-c', `command -v ${thing}`]);
  };
  const missing = things.filter((thing) => !has(thing));
  assert.ok(missing.length === 0 || !process.env.CI, `CI lacks ${missing}`);
  return { skip: missing.length > 0 && `needs ${missing.join(', ')}` };
}
