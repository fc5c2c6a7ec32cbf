// Decodes a format through the system's command for it. The command gets all the rest of the input on its stdin.

import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { attempt, deferred, excerpt, toFailure, ZjError } from '../base';
import { append, copyOf, NO_BYTES } from '../simd';
import type { LookAhead } from './look-ahead';
import type { Member } from './member';

const KEPT_STDERR_BYTES = 4096;
/** The command is paused while this much of its output waits to be read. */
const MAX_WAITING_BYTES = 2 * 2 ** 20;
/** The absolute path of each program that this thread has found. */
const programs = new Map<string, string>();

/** Starts the first of the command lines whose program is installed. THREADS in a line stands for that number. */
export function startCommand(format: string, commands: string[], input: LookAhead, threads: number): Member {
  const lines = commands.map((line) => line.replace('THREADS', `${threads}`).split(' '));
  for (const [name, ...operands] of lines) {
    const path = programs.get(name) ?? findProgram(name);
    if (!path) continue;
    programs.set(name, path);
    return new CommandMember(name, path, operands, input);
  }
  const needed = lines[lines.length - 1][0];
  throw new ZjError('MISSING_COMMAND', `is in ${format} format, and no ${needed} command is on the PATH; install it`);
}

/** A folder of data may hold anything, so the relative entries of the PATH are left out, as is Windows's look in `.`. */
function findProgram(name: string): string | undefined {
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  const isProgram = (path: string): boolean => {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(path, constants.X_OK);
    return true;
  };
  const folders = (process.env.PATH ?? '').split(delimiter).filter((folder) => isAbsolute(folder));
  return folders.map((folder) => join(folder, file)).find((path) => attempt(() => isProgram(path)));
}

/** The input is read only inside `read`, so no read of it is left waiting when the member is closed. */
class CommandMember implements Member {
  done = false;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly pieces: Buffer[] = [];
  private waitingBytes = 0;
  private said = '';
  /** Set once the command has ended and all its output has come. */
  private ending?: { status: number | null };
  private inputFailure?: unknown;
  private wake = (): void => {};

  constructor(
    private readonly name: string,
    path: string,
    operands: string[],
    private readonly input: LookAhead,
  ) {
    // Outside our process group, it is not killed by the Ctrl-C that is meant for us. It ends when its pipes close.
    const options = { argv0: name, detached: process.platform !== 'win32', windowsHide: true };
    this.child = deferred('node:child_process').spawn(path, operands, options);
    const { child } = this;
    child.on('error', (error) => {
      this.inputFailure = new ZjError(toFailure(error).code, `cannot start ${name}: ${toFailure(error).message}`);
    });
    if (!child.stdout) throw new ZjError('EMFILE', `cannot start ${name}; lower --threads or raise ulimit -n`);
    // A command that meets damage ends without reading the rest.
    child.stdin.on('error', () => {}).on('drain', () => this.wake());
    child.stdout.on('data', (piece: Buffer) => {
      this.pieces.push(piece);
      this.waitingBytes += piece.length;
      if (this.waitingBytes > MAX_WAITING_BYTES) child.stdout.pause();
      this.wake();
    });
    child.stderr.on('data', (text: Buffer) => {
      this.said = (this.said + text).slice(0, KEPT_STDERR_BYTES);
    });
    child.on('close', (status) => {
      this.ending = { status };
      this.wake();
    });
  }

  get hasOutput(): boolean {
    return this.pieces.length > 0;
  }

  async read(into: Buffer): Promise<number> {
    const { stdin, stdout } = this.child;
    while (!this.hasOutput && !this.ending) {
      stdout.resume();
      if (stdin.writable && !stdin.writableNeedDrain) await this.feed();
      else
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
    }
    const piece = this.pieces.shift() ?? this.finish();
    if (piece.length > into.length) this.pieces.unshift(piece.subarray(into.length));
    const count = append(piece.subarray(0, into.length), into, 0);
    this.waitingBytes -= count;
    return count;
  }

  close(): void {
    this.child.kill('SIGKILL');
    for (const pipe of this.child.stdio) pipe?.destroy();
  }

  private async feed(): Promise<void> {
    const { input } = this;
    try {
      await input.fill(1);
    } catch (error) {
      this.inputFailure = error;
    }
    if (input.available === 0) this.child.stdin.end();
    else this.child.stdin.write(copyOf(input.peek()));
    input.consume(input.available);
  }

  /** Anything on stderr is a failure, since bzip2 only warns when it leaves out the rest of a file. */
  private finish(): Buffer {
    const { name, ending } = this;
    if (this.inputFailure) throw this.inputFailure;
    const said = excerpt(
      this.said
        .trim()
        .split('\n')[0]
        .replace(`${name}: `, '')
        .replace(/[;,\s]+$/, ''),
      200,
    );
    if (said || ending?.status !== 0) {
      const problem = said ? `says "${said}"` : ending?.status ? `ended with status ${ending.status}` : 'was killed';
      throw new ZjError('CORRUPT', `${name} ${problem}; if the file is damaged, fetch it again`);
    }
    this.done = true;
    return NO_BYTES;
  }
}
