import { corrupt, truncated, ZjError } from '../errors';
import type { Input } from '../source/input';
import { plural } from '../wording';
import { type Decompressor, openDecompressor } from '../zstd/engine';
import { type Header, MAX_HEADER_BYTES, parseHeader, windowMemory } from '../zstd/frames';
import { detectFormat, GZIP_MAGIC, sniff, ZSTD_MAGIC } from './format';
import { type FrameRun, findRun } from './frame-run';
import { GzipMember } from './gzip-member';
import type { Member } from './member';
import type { DecodeSettings } from './settings';
import { objection, ZstdFrame } from './zstd-frame';

/** Every job is allowed a window of this size without asking. */
export const SMALL_WINDOW_BYTES = 8 * 2 ** 20;

export interface DecodeHooks {
  /** Warnings with one `topic` are one problem, whatever figures their texts quote. */
  warn(text: string, topic?: string): void;
  /** Resolves when a window of this size fits in memory. */
  reserve(bytes: number): Promise<void>;
}

/** Decodes an input's members one after another. Damage is thrown only after all that came before it was read. */
export class Decoder {
  /** How many zstd frames have begun, counting a run as one. */
  frames = 0;
  private member?: Member;
  private endsInGzip = false;
  private decompressor?: Decompressor;
  private dictionary?: Uint8Array;
  private isPlain?: boolean;
  private ended = false;
  private failure?: unknown;
  private largestWindow = 0;

  constructor(
    readonly input: Input,
    private readonly name: string,
    readonly settings: DecodeSettings,
    private readonly hooks: DecodeHooks,
  ) {
    this.dictionary = settings.dictionary;
  }

  get wouldWait(): boolean {
    return this.input.wouldWait && !this.member?.hasOutput;
  }

  get isBetweenMembers(): boolean {
    return !this.member && this.failure === undefined;
  }

  /** Decodes until `into` is full, a member ends or the source would have to be waited for. Undefined at the end. */
  async read(into: Buffer): Promise<number | undefined> {
    if (this.failure !== undefined) throw this.failure;
    const member = this.member ?? (await this.nextMember());
    if (!member) return undefined;
    this.member = member;
    let filled = 0;
    try {
      while (!member.done && filled < into.length && !(filled > 0 && this.wouldWait)) {
        const count = member.read(into.subarray(filled));
        filled += typeof count === 'number' ? count : await count;
      }
    } catch (error) {
      this.failure = error;
    }
    if (member.done) {
      member.close?.();
      this.member = undefined;
    }
    return filled;
  }

  /** Takes the next whole frames, undecoded, if there are any that decode to no more than `limit`. */
  async takeRun(target: number, limit: number): Promise<FrameRun | undefined> {
    if (!this.isBetweenMembers || this.settings.magicless || (await this.detectPlain())) return undefined;
    const run = await findRun(this.input, this.settings, target, limit);
    if (run) this.endsInGzip = false;
    if (run?.bound) this.frames++;
    return run;
  }

  /** Replaces the dictionary for the frames that follow. */
  useDictionary(dictionary: Buffer): void {
    this.close();
    this.dictionary = dictionary;
  }

  close(): void {
    this.member?.close?.();
    this.decompressor?.close(this.isBetweenMembers, this.largestWindow > SMALL_WINDOW_BYTES);
    this.decompressor = undefined;
  }

  private async detectPlain(): Promise<boolean> {
    const { input, name, settings } = this;
    this.isPlain ??=
      input.offset === 0 &&
      !settings.magicless &&
      (await detectFormat(input, name, settings.passesForeign)) === 'plain';
    return this.isPlain;
  }

  private async nextMember(): Promise<Member | undefined> {
    const { input, settings } = this;
    if (this.ended) return undefined;
    if (await this.detectPlain()) {
      this.ended = true;
      return plainMember(input);
    }
    while (await input.fill(1)) {
      const { format, cut } = settings.magicless ? { format: 'zstd', cut: false } : await sniff(input);
      if (cut) throw truncated(input.offset + input.available);
      if (format === 'plain') break;
      this.endsInGzip = format === 'gzip';
      if (format === 'gzip') return new GzipMember(input);
      const header = await this.readHeader();
      if (header.type === 'skippable') {
        if (!(await input.skip(header.totalBytes))) throw truncated(input.offset);
        continue;
      }
      const problem = objection(header, settings);
      if (problem) throw problem;
      if (windowMemory(header) > this.largestWindow) await this.hooks.reserve(windowMemory(header));
      this.largestWindow = Math.max(this.largestWindow, windowMemory(header));
      this.decompressor ??= openDecompressor(this.dictionary);
      this.frames++;
      return new ZstdFrame(input, this.decompressor, header, settings);
    }
    if (input.offset === 0) throw truncated(0);
    this.ended = input.available > 0;
    if (this.ended) await this.passTrailing();
    return undefined;
  }

  private async readHeader(): Promise<Header> {
    const { input, settings } = this;
    if (settings.magicless && input.peek(4).toString('latin1') === ZSTD_MAGIC) {
      throw corrupt(input.offset, 'this frame has a magic number', 'leave out --magicless');
    }
    while (true) {
      const header = parseHeader(input.peek(MAX_HEADER_BYTES), settings.magicless, input.offset);
      if (typeof header === 'object') return header;
      if (!(await input.fill(input.available + 1))) throw truncated(input.offset + input.available);
    }
  }

  /** Bytes that hide another frame are a damaged frame, and ignoring them would lose its lines. */
  private async passTrailing(): Promise<void> {
    const { input } = this;
    const start = input.offset;
    // Tapes and block devices pad a file with zeros, which gzip accepts.
    let isPadding = this.endsInGzip;
    for (let more = true; more; more = await input.fill(input.available + 1)) {
      isPadding &&= input.peek().every((byte) => byte === 0);
      const found = [ZSTD_MAGIC, GZIP_MAGIC]
        .map((magic) => input.peek().indexOf(magic, 0, 'latin1'))
        .filter((at) => at >= 0);
      if (found.length > 0)
        throw corrupt(start, `unreadable bytes, then another frame at ${input.offset + Math.min(...found)}`);
      input.consume(Math.max(0, input.available - 3));
    }
    if (isPadding) return;
    const trailing = `${plural(input.offset + input.available - start, 'trailing byte')} after the last frame, at byte offset ${start}`;
    if (!this.settings.ignoreTrailing)
      throw new ZjError('TRAILING_DATA', `${trailing}; fetch the file again, or pass --ignore-trailing`);
    this.hooks.warn(`ignored ${trailing}`, 'trailing bytes');
  }
}

function plainMember(input: Input): Member {
  const member = {
    done: false,
    hasOutput: false,
    async read(into: Buffer): Promise<number> {
      const count = await input.read(into);
      member.done = count === 0;
      return count;
    },
  };
  return member;
}
