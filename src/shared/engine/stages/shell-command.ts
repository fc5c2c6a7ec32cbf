// Runs the command of --pre. The shell sees only the command's text: the input arrives on stdin, and never by name.

import type { ChildProcess } from 'node:child_process';
import { existsSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { deferred, excerpt, toFailure, ZjError } from '../../base';
import type { Source } from '../../codec';
import { streamSource } from '../../input';
import { LF } from '../../simd';

/**
 * Runs its arguments in a process group of its own, and writes their status to descriptor 3. A watcher kills the group
 * when that closes. We hold its other end, so no child outlives us, even when we are killed.
 * Node connects a child by sockets, which /dev/stdin and its kin cannot open, so `cat` puts real pipes in between.
 * Our stdout is descriptor 5, which only the `cat` of the output keeps. So the output ends when the command's does,
 * even if something that it left in the background still holds its stderr.
 */
const wrapper = (feeder: string): string => `
  (read _ <&3; kill -s KILL 0) </dev/null >/dev/null 2>&1 &
  exec 5>&1 6<&0 >/dev/null
  { exec 4>&1; ${feeder} { "$@" 2>&4 3>&- 4>&- 5>&-; echo $? >&3; } | cat >&5; } <&6 6<&- | cat >&2 5>&- 6<&- &
  exec 5>&- 6<&- </dev/null
  wait`;
/** Without pipefail, `xz -dc | jq` would succeed on a damaged file. */
const BASH = ['/bin/bash', '--norc', '-o', 'pipefail', '-c'];
/** A shell's status for a program that wrote to a closed pipe, which only means that the next had read enough. */
const BROKEN_PIPE = 141;
/**
 * The bytes after the last newline are held back from the command, so that it never gets a line that damage has cut.
 * Beyond this many they are passed on anyway, since the input may not be lines at all.
 */
const MAX_HELD_BYTES = 2 ** 20;
/** How long the last of its stderr is waited for, after a command has ended and left something running. */
const STDERR_WAIT_MS = 500;
const KEPT_STDERR_BYTES = 4096;

export class ShellCommand {
  readonly output: Source;
  private readonly child: ChildProcess;
  /** Resolves to how the command failed, if it did. */
  private readonly ended: Promise<string | undefined>;
  private said = '';
  private inputFailure?: { error: unknown };
  private isStopped = false;

  /** If no descriptor is given for the command's stdin, the caller must call `feed`. */
  constructor(text: string, stdin?: number) {
    const { spawn } = deferred('node:child_process');
    const stdio = [stdin ?? 'pipe', 'pipe', 'pipe'] as const;
    const shell = existsSync(BASH[0]) ? BASH : ['/bin/sh', '-c'];
    const script = wrapper(stdin === undefined ? 'cat 2>/dev/null |' : '');
    const child =
      process.platform === 'win32'
        ? spawn(text, { shell: true, stdio: [...stdio], windowsHide: true })
        : spawn('/bin/sh', ['-c', script, 'sh', ...shell, text], { stdio: [...stdio, 'pipe'], detached: true });
    this.child = child;
    this.ended = new Promise((resolve) => {
      const end = (status: number | null): void =>
        resolve(
          status === 0 || status === BROKEN_PIPE ? undefined : status ? `ended with status ${status}` : 'was killed',
        );
      child.on('error', (error) => resolve(`could not start (${toFailure(error).message})`));
      if (process.platform === 'win32') child.on('exit', end);
      else child.stdio?.[3]?.on('data', (status: Buffer) => end(Number(String(status)))).on('close', () => end(null));
    });
    if (!child.stdout) throw new ZjError('EMFILE', 'cannot start --pre; lower --threads or raise ulimit -n');
    // A command may end without reading all that it is given.
    for (const pipe of child.stdio) pipe?.on('error', () => {});
    child.stderr?.on('data', (bytes: Buffer) => {
      this.said = (this.said + bytes).slice(-KEPT_STDERR_BYTES);
    });
    this.output = streamSource(child.stdout);
  }

  /** Never rejects. Damage ends the command's stdin before the line that was cut, and `finish` reports the damage. */
  async feed(chunks: AsyncIterable<{ bytes: Buffer }>): Promise<void> {
    const { stdin } = this.child;
    const fails = (bytes: Buffer): Promise<unknown> => new Promise((resolve) => stdin?.write(bytes, resolve));
    let held: Buffer = Buffer.alloc(0);
    try {
      for await (const { bytes } of chunks) {
        const lineEnd = bytes.lastIndexOf(LF) + 1;
        const unended = bytes.length - lineEnd + (lineEnd === 0 ? held.length : 0);
        const end = unended > MAX_HELD_BYTES ? bytes.length : lineEnd;
        if (end > 0 && ((await fails(held)) || (await fails(bytes.subarray(0, end))))) break;
        held = Buffer.concat([held.subarray(end > 0 ? held.length : 0), bytes.subarray(end)]);
      }
      await fails(held);
    } catch (error) {
      this.inputFailure = { error };
    }
    stdin?.end();
  }

  /** Call it after the output's end. Throws if the input or the command failed, or quotes its last line on stderr. */
  async finish(): Promise<string> {
    const failure = await this.ended;
    const stderr = this.child.stderr as Readable;
    if (!stderr.closed)
      await new Promise((resolve) => {
        const timer = setTimeout(resolve, STDERR_WAIT_MS);
        stderr.on('close', () => resolve(clearTimeout(timer)));
      });
    if (this.inputFailure) throw this.inputFailure.error;
    const line = excerpt(this.said.trim().split('\n').at(-1) ?? '', 200);
    const said = line && JSON.stringify(line);
    if (failure)
      throw new ZjError('PRE_FAILED', `--pre ${failure}${said && `, and said ${said}`}; mend the command or the file`);
    return said;
  }

  stop(): void {
    this.kill();
    for (const pipe of this.child.stdio) pipe?.destroy();
  }

  /** The watcher is in the process group, so the group's number cannot have been reused by the time it is killed. */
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
