// Decodes a format through the system's command for it. The command gets all the rest of the input on its stdin.

import type { ChildProcess } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { about, attempt, deferred, excerpt, readNow, takeTurns, ZjError } from '../base';
import { append, copyOf, NO_BYTES } from '../simd';
import type { Codec } from './codecs';
import type { LookAhead } from './look-ahead';
import type { Member } from './member';

const KEPT_STDERR_BYTES = 4096;
/** The command is paused while this much of its output waits to be read. */
const MAX_WAITING_BYTES = 2 * 2 ** 20;
/** A slow command writes a few kilobytes at a time. After a smaller read than this, the thread sleeps while more gathers. */
const GATHERED_BYTES = 128 * 1024;
const GATHERING_MS = 0.5;
const NEVER_SET = new Int32Array(new SharedArrayBuffer(4));
/** The absolute path of each program that this thread has found. */
const programs = new Map<string, string>();

/** Node's own end of a pipe, which is not public. On Windows it has no descriptor. */
interface PipeHandle {
  fd?: number;
  readStop?(): void;
  setBlocking?(isBlocking: boolean): number;
}

export function startCommand({ name: format, command = '', isFast }: Codec, input: LookAhead, threads: number): Member {
  const [name, ...operands] = command.replace('THREADS', `${threads}`).split(' ');
  const path = programs.get(name) ?? findProgram(name);
  if (!path)
    throw new ZjError('MISSING_COMMAND', `is in ${format} format, and no ${name} command is on the PATH; install it`);
  programs.set(name, path);
  return new CommandMember(name, path, operands, !isFast, input);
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
  private readonly child: ChildProcess;
  private readonly stdout: Readable;
  private readonly pieces: Buffer[] = [];
  private waitingBytes = 0;
  /** Set while the output is read straight from its descriptor. */
  private fd?: number;
  private lastCount = Infinity;
  private said = '';
  /** Set once the command has ended and all its output has come. */
  private ending?: { status: number | null };
  private inputFailure?: unknown;
  private wake = (): void => {};

  constructor(
    private readonly name: string,
    path: string,
    operands: string[],
    private readonly isSlow: boolean,
    private readonly input: LookAhead,
  ) {
    const { file } = input.source;
    const stdin = file && !file.isRemote && input.offset === 0 ? file.fd : 'pipe';
    // Outside our process group, it is not killed by the Ctrl-C that is meant for us. It ends when its pipes close.
    const options = { argv0: name, detached: process.platform !== 'win32', windowsHide: true };
    const child = deferred('node:child_process').spawn(path, operands, { ...options, stdio: [stdin, 'pipe', 'pipe'] });
    child.on('error', (error) => {
      this.inputFailure = about(`cannot start ${name}`, error);
    });
    if (!child.stdout) throw new ZjError('EMFILE', `cannot start ${name}; lower --threads or raise ulimit -n`);
    this.child = child;
    this.stdout = child.stdout;
    // A command that waits for us to feed it must not be waited for.
    if (!child.stdin) this.fd = takeDescriptor(child.stdout);
    // A command that meets damage ends without reading the rest.
    child.stdin?.on('error', () => {}).on('drain', () => this.wake());
    child.stdout.on('data', (piece: Buffer) => {
      this.pieces.push(piece);
      this.waitingBytes += piece.length;
      if (this.waitingBytes > MAX_WAITING_BYTES) this.stdout.pause();
      this.wake();
    });
    child.stderr?.on('data', (text: Buffer) => {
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
    const { stdin } = this.child;
    while (!this.hasOutput && !this.ending) {
      const count = this.fd === undefined ? 0 : await this.readDirectly(this.fd, into);
      if (count > 0) return count;
      this.stdout.resume();
      if (stdin?.writable && !stdin.writableNeedDrain) await this.feed(stdin);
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

  private async readDirectly(fd: number, into: Buffer): Promise<number> {
    if (this.isSlow && this.lastCount < GATHERED_BYTES) Atomics.wait(NEVER_SET, 0, 0, GATHERING_MS);
    this.lastCount = readNow(fd, into);
    if (this.lastCount > 0) await takeTurns();
    else {
      this.fd = undefined;
      this.stdout.destroy();
    }
    return this.lastCount;
  }

  private async feed(stdin: Writable): Promise<void> {
    const { input } = this;
    try {
      await input.fill(1);
    } catch (error) {
      this.inputFailure = error;
    }
    if (input.available === 0) stdin.end();
    else stdin.write(copyOf(input.peek()));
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
    if (!this.child.stdin) this.input.passRest();
    this.done = true;
    return NO_BYTES;
  }
}

/** An event for each piece of a stream costs a quarter as much as decoding xz does. Returns undefined if they are needed. */
function takeDescriptor(stream: Readable): number | undefined {
  const { _handle: handle = {} } = stream as Readable & { _handle?: PipeHandle };
  const { fd = -1 } = handle;
  if (fd < 0 || !handle.readStop || handle.setBlocking?.(true) !== 0) return undefined;
  handle.readStop();
  return fd;
}
