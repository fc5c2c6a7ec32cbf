// A shell command as a source. Its text is all that the shell sees: the input reaches it on stdin, never by name.
import type { ChildProcess } from 'node:child_process';
import type { Readable } from 'node:stream';
import { deferred } from '../deferred';
import { toFailure, ZjError } from '../errors';
import { excerpt } from '../wording';
import type { Source } from './source';
import { streamSource } from './stream';

/**
 * Runs "$1" in a process group of its own, beside a watcher that kills the group when descriptor 3 closes. We hold
 * the other end of that, so no child outlives us, even when we are killed and can do nothing about it.
 */
const WATCHED = '(read _ <&3; kill -s KILL 0) </dev/null >/dev/null 2>&1 & exec /bin/sh -c "$1" 3<&-';
const KEPT_STDERR_BYTES = 4096;

export class ShellCommand {
  readonly output: Source;
  private readonly child: ChildProcess;
  /** Resolves to how the command failed, if it did. */
  private readonly ended: Promise<string | undefined>;
  private said = '';
  private inputFailure?: { error: unknown };
  private isStopped = false;

  /** Without a descriptor for its stdin, the command must be fed. */
  constructor(text: string, stdin?: number) {
    const { spawn } = deferred('node:child_process');
    const stdio = [stdin ?? 'pipe', 'pipe', 'pipe'] as const;
    const child =
      process.platform === 'win32'
        ? spawn(text, { shell: true, stdio: [...stdio], windowsHide: true })
        : spawn('/bin/sh', ['-c', WATCHED, 'sh', text], { stdio: [...stdio, 'pipe'], detached: true });
    this.child = child;
    this.ended = new Promise((resolve) => {
      child.on('error', (error) => resolve(`could not start (${toFailure(error).message})`));
      child.on('exit', (status, signal) =>
        resolve(status === 0 ? undefined : signal ? `was killed by ${signal}` : `ended with status ${status}`),
      );
    });
    if (!child.stdout) throw new ZjError('EMFILE', 'cannot start --pre; lower --threads or raise ulimit -n');
    // A command may end without reading all that it is given.
    for (const pipe of child.stdio) pipe?.on('error', () => {});
    child.stderr?.on('data', (bytes: Buffer) => {
      this.said = (this.said + bytes).slice(-KEPT_STDERR_BYTES);
    });
    this.output = streamSource(child.stdout);
  }

  /** Never rejects: a damaged input ends the command's stdin, and `finish` reports it. */
  async feed(chunks: AsyncIterable<{ bytes: Buffer }>): Promise<void> {
    const { stdin } = this.child;
    try {
      for await (const { bytes } of chunks) if (await new Promise((resolve) => stdin?.write(bytes, resolve))) break;
    } catch (error) {
      this.inputFailure = { error };
    }
    stdin?.end();
  }

  /** For when the output has ended. Throws if the input or the command failed, and gives the last line of its stderr. */
  async finish(): Promise<string> {
    const failure = await this.ended;
    this.kill();
    const stderr = this.child.stderr as Readable;
    if (!stderr.closed) await new Promise((resolve) => stderr.on('close', resolve));
    if (this.inputFailure) throw this.inputFailure.error;
    const said = excerpt(this.said.trim().split('\n').at(-1) ?? '', 200);
    if (failure)
      throw new ZjError('PRE_FAILED', `--pre ${failure}${said && ` (${said})`}; mend the command or the file`);
    return said;
  }

  stop(): void {
    this.kill();
    for (const pipe of this.child.stdio) pipe?.destroy();
  }

  /** The watcher keeps the group's number ours until this is done. */
  private kill(): void {
    if (this.isStopped) return;
    this.isStopped = true;
    const { pid, exitCode } = this.child;
    if (pid === undefined) return;
    try {
      if (process.platform !== 'win32') process.kill(-pid, 'SIGKILL');
      else if (exitCode === null) deferred('node:child_process').spawnSync('taskkill', ['/pid', `${pid}`, '/t', '/f']);
    } catch {
      // The command has killed its own group.
    }
  }
}
