import { corrupt, plural, ZjError } from '../base';
import { BUILT_IN, type Codec, ZSTD } from './codecs';
import { startCommand } from './command';
import { detectCodec, sniff } from './detect';
import { LookAhead } from './look-ahead';
import { type DecodeHooks, type DecodeSettings, type Member, type MemberReader, truncated } from './member';
import type { Source } from './source';
import { type FrameRun, findRun } from './zstd/frame-run';
import { beginsWithDictionary, readOwnDictionary } from './zstd/own-dictionary';

/** Decodes an input's members one after another. Damage is thrown only after all that came before it was read. */
export class Decoder {
  readonly input: LookAhead;
  /** How many zstd frames have begun, counting a run as one. */
  frames = 0;
  /** The dictionary that the input begins with, if it does and none was given. */
  ownDictionary?: Uint8Array;
  private member?: Member;
  private lastCodec?: Codec;
  private readonly readers = new Map<Codec, MemberReader | undefined>();
  private isPlain?: boolean;
  private ended = false;
  private failure?: unknown;

  /** `offset` is where the source stands in the input. `onRead` is told the size of each read from the source. */
  constructor(
    source: Source,
    private readonly name: string,
    private settings: DecodeSettings,
    private readonly hooks: DecodeHooks,
    offset = 0,
    onRead?: (bytes: number) => void,
  ) {
    this.input = new LookAhead(source, hooks.scope, offset, onRead);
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
    if (run) this.lastCodec = ZSTD;
    if (run?.bound) this.frames++;
    return run;
  }

  /** Replaces the dictionary for the frames that follow. */
  useDictionary(dictionary: Buffer): void {
    this.close();
    this.settings = { ...this.settings, dictionary };
  }

  close(): void {
    this.member?.close?.();
    for (const reader of this.readers.values()) reader?.close?.(this.isBetweenMembers);
    this.readers.clear();
  }

  private async detectPlain(): Promise<boolean> {
    const { input, name, settings } = this;
    if (this.isPlain !== undefined) return this.isPlain;
    const isAtStart = input.offset === 0 && !settings.magicless;
    this.isPlain = isAtStart && !(await detectCodec(input, name, settings.passesForeign));
    if (isAtStart && !this.isPlain && !settings.dictionary && beginsWithDictionary(input)) {
      this.ownDictionary = await readOwnDictionary(input);
      this.settings = { ...settings, dictionary: this.ownDictionary };
    }
    return this.isPlain;
  }

  private async nextMember(): Promise<Member | undefined> {
    const { input, settings } = this;
    if (this.ended) return undefined;
    if (await this.detectPlain()) {
      this.ended = true;
      return plainMember(input, () => this.checkEnd());
    }
    while (await input.fill(1)) {
      const { codec, cut } = settings.magicless ? { codec: ZSTD, cut: false } : await sniff(input);
      if (cut) throw truncated(input.offset + input.available);
      if (codec?.command) return startCommand(codec, input, settings.threads);
      if (!codec?.open) break;
      this.lastCodec = codec;
      if (!this.readers.has(codec)) this.readers.set(codec, codec.open(input, settings, this.hooks));
      const member = await this.readers.get(codec)?.next();
      if (member && codec === ZSTD) this.frames++;
      if (member) return member;
    }
    if (input.offset === 0) throw truncated(0);
    this.ended = input.available > 0;
    if (this.ended) await this.passTrailing();
    return undefined;
  }

  /** Plain data has no mark of its own end, so its source must vouch for that. */
  private checkEnd(): void {
    if (!this.input.source.mayBeCut?.()) return;
    const problem = 'the server gives no length, so a dropped connection would look like the end of the file';
    if (this.settings.ignoreErrors) this.hooks.warn(problem);
    else throw new ZjError('TRUNCATED', `${problem}; fetch a compressed file, or pass --ignore-errors to accept it`);
  }

  /**
   * Reads the bytes after the last member. If another magic number is among them, they are a damaged member and
   * not trailing bytes, and that is an error even under --ignore-trailing.
   */
  private async passTrailing(): Promise<void> {
    const { input } = this;
    const start = input.offset;
    let isPadding = this.lastCodec?.allowsPadding;
    for (let more = true; more; more = await input.fill(input.available + 1)) {
      isPadding &&= input.peek().every((byte) => byte === 0);
      const found = BUILT_IN.map(({ magics }) => input.peek().indexOf(magics[0], 0, 'latin1')).filter((at) => at >= 0);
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

function plainMember(input: LookAhead, atEnd: () => void): Member {
  const member = {
    done: false,
    hasOutput: false,
    async read(into: Buffer): Promise<number> {
      const count = await input.read(into);
      if (count === 0) atEnd();
      member.done = count === 0;
      return count;
    },
  };
  return member;
}
