// One range of a file's bytes, or all of them, in order and over as many connections as it takes.

import { crc32, RangesEnded } from '../../base';
import { append, NO_BYTES } from '../../simd';
import { changed, checkCoding, dropped, refusePage, webPage, wrongRange } from './failures';
import type { Link } from './link';
import type { Served } from './look-up';
import { proxyFor } from './proxy';
import type { Reply } from './reply';
import { isSameVersion, isWhole, rangeOf, versionOf } from './version';

/** A reply that is being read. */
interface Body {
  reply: Reply;
  /** The place in the file of its next byte, and of its end if that is stated. */
  at: number;
  end?: number;
  crc: number;
}

/**
 * Without ranges, a new connection starts from the first byte again. What was read before is then passed over, and must
 * have the same checksum as before, so that two versions are not joined even where there is no validator.
 */
export class Download {
  /** Of the next byte that `read` gives. */
  position: number;
  /** Set if the end of the file cannot be told from a dropped connection. */
  mayBeCut = false;
  private received: number;
  private crc = 0;
  private body?: Body;
  private rest = NO_BYTES;
  private coming?: Promise<Buffer | undefined>;
  private readonly stopper = new AbortController();

  /** `end` may be raised until it has begun. Unless `takesWhole`, it fails rather than pass over earlier bytes. */
  constructor(
    private readonly link: Link,
    private readonly served: Served,
    readonly start = 0,
    public end = Infinity,
    private readonly takesWhole = true,
  ) {
    this.position = this.received = start;
  }

  get hasBegun(): boolean {
    return this.coming !== undefined || this.received > this.start;
  }

  /** Sends the request ahead of the first read. */
  begin(): void {
    if (!this.hasBegun) this.fetchMore().catch(() => {});
  }

  /** Reads at least one byte, or none at the end. What lies before `from` is dropped. */
  async read(into: Buffer, from = this.position): Promise<number> {
    while (this.position + this.rest.length <= from) {
      const piece = await this.fetchMore();
      this.coming = undefined;
      if (!piece) return 0;
      this.position += this.rest.length;
      this.rest = piece;
    }
    this.take(from - this.position);
    let count = 0;
    do count = append(this.take(into.length - count), into, count);
    while (count < into.length && this.findArrived());
    return count;
  }

  async readAll(): Promise<Buffer> {
    const bytes = Buffer.allocUnsafe(this.end - this.start);
    for (let at = 0; at < bytes.length; ) at += await this.read(bytes.subarray(at));
    return bytes;
  }

  cancel(): void {
    this.stopper.abort();
  }

  /** Up to `count` bytes of the current piece. */
  private take(count: number): Buffer {
    const part = this.rest.subarray(0, count);
    this.rest = this.rest.subarray(count);
    this.position += part.length;
    return part;
  }

  /** Goes on to the next piece if that is here already, which spares a promise for each small one. */
  private findArrived(): boolean {
    const piece = this.body?.reply.readArrived();
    if (piece) this.rest = this.freshPart(piece, this.body as Body);
    return piece !== undefined;
  }

  private fetchMore(): Promise<Buffer | undefined> {
    this.coming ??= this.link.retrying(() => this.nextPiece(), this.stopper.signal);
    return this.coming;
  }

  private async nextPiece(): Promise<Buffer | undefined> {
    const { hasRanges } = this.served;
    try {
      while (this.received < this.end) {
        const range = hasRanges ? { start: this.received, end: this.end } : undefined;
        this.body ??= await this.link.ask(range, this.stopper.signal, (reply) => this.accept(reply));
        const { body } = this;
        const piece = await body.reply.read();
        if (piece) {
          const fresh = this.freshPart(piece, body);
          if (fresh.length > 0) return fresh;
          continue;
        }
        if (body.at < Math.max(this.received, body.end ?? 0)) throw dropped();
        // A server may send less of a range than was asked for (RFC 9110, 15.3.7), and is then asked for the rest.
        if (!hasRanges) this.end = this.received;
        this.closeBody();
      }
      return undefined;
    } catch (error) {
      this.closeBody();
      throw error;
    }
  }

  private accept(reply: Reply): Body {
    const { served } = this;
    const version = versionOf(reply);
    if (reply.status === 416) throw changed();
    if (version.isHtml && !served.isHtml) throw webPage();
    if (!isSameVersion(served, version)) throw changed();
    checkCoding(version.coding, served.route.url);
    if (isWhole(reply)) {
      if (this.received > 0 && !this.takesWhole) throw new RangesEnded();
      const end = version.size ?? served.size;
      this.mayBeCut = end === undefined && !hasOwnChunks(reply);
      return { reply, at: 0, end, crc: 0 };
    }
    const range = rangeOf(reply);
    if (!served.hasRanges || range?.start !== this.received) throw wrongRange();
    return { reply, at: range.start, end: range.end, crc: 0 };
  }

  /** The part of a piece that is wanted, and has not come before. */
  private freshPart(piece: Buffer, body: Body): Buffer {
    const start = body.at;
    body.at += piece.length;
    if (body.at > (body.end ?? Infinity)) throw wrongRange();
    const old = piece.subarray(0, this.received - start);
    const fresh = piece.subarray(old.length, this.end - start);
    if (!this.served.hasRanges) {
      if (start === 0 && this.served.isHtml) refusePage(piece, this.served.coding, this.served.route.url);
      if (old.length > 0) body.crc = crc32(old, body.crc);
      if (body.at >= this.received && body.crc !== this.crc) throw changed();
      if (fresh.length > 0) this.crc = body.crc = crc32(fresh, this.crc);
    }
    this.received += fresh.length;
    if (this.received === this.end) this.closeBody();
    return fresh;
  }

  private closeBody(): void {
    this.body?.reply.close();
    this.body = undefined;
  }
}

/** The last chunk proves the end only if it is the server's. A proxy adds one to a reply that has simply stopped. */
function hasOwnChunks(reply: Reply): boolean {
  const url = new URL(reply.url);
  const isRelayed =
    reply.header('via') !== undefined || (url.protocol === 'http:' && /^http/i.test(proxyFor(url) ?? ''));
  return !isRelayed && /chunked$/i.test(reply.header('transfer-encoding') ?? '');
}
