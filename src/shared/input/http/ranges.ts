// A file on a server that answers ranges, as a source that can be read in any order.

import { limiter, RangesEnded } from '../../base';
import type { RemoteFile, Source } from '../../codec';
import { append, NO_BYTES } from '../../simd';
import { Download } from './download';
import type { Link } from './link';
import type { Served } from './look-up';
import type { Range } from './version';

/** The two ends are kept. The head holds the sample that shows a file's layout, and the tail most seek tables. */
const HEAD_BYTES = 128 * 1024;
const TAIL_BYTES = 16 * 1024;
/** Two ranges with less than this between them are one request. */
const NEAR_BYTES = 16 * 1024;
const MAX_JOINED_BYTES = 4 * 2 ** 20;
/** For `readAt`, and again for the ranges that are expected. */
const REQUESTS_AT_ONCE = 8;
/** An expected range is not asked for while more than this lies before it, since its connection would only idle. */
const MAX_AHEAD_BYTES = 16 * 2 ** 20;

interface AskedRange extends Range {
  resolve(bytes: Promise<Buffer>): void;
}

export class RangeSource implements Source, RemoteFile {
  readonly live = false;
  readonly isRemote = true;
  readonly file = this;
  readonly size: number;
  private position = 0;
  /** What is likely to be read since the last seek. */
  private likely: Range = { start: 0, end: Infinity };
  /** The downloads that `read` is yet to come to, in order. */
  private readonly queue: Download[] = [];
  private readonly fetching = new Set<Download>();
  /** The calls of `readAt` in this turn of the event loop. */
  private readonly asked: AskedRange[] = [];
  private readonly limit = limiter(REQUESTS_AT_ONCE);
  private readonly headEnd: number;
  private readonly head: Promise<Buffer>;
  private tail?: Promise<Buffer>;
  private isClosed = false;
  /** Set once the server has answered a range with the whole file. `read` then takes all the rest from `stream`. */
  private isStream = false;
  private stream?: Download;

  constructor(
    private readonly link: Link,
    private readonly served: Served,
  ) {
    this.size = served.size as number;
    this.headEnd = this.size <= HEAD_BYTES + TAIL_BYTES ? this.size : HEAD_BYTES;
    // Nearly every job needs the head, and this way it comes while the tail does.
    this.head = this.fetch(0, this.headEnd);
    this.head.catch(() => {});
  }

  readonly read = async (into: Buffer): Promise<number> => {
    const { position } = this;
    if (position >= this.size || into.length === 0) return 0;
    const count =
      position < this.headEnd
        ? append((await this.head).subarray(position, position + into.length), into, 0)
        : await this.readPastHead(into, position);
    this.position += count;
    return count;
  };

  readonly readAt = async (start: number, length: number): Promise<Buffer> => {
    const end = Math.min(this.size, start + length);
    const tailStart = this.size - TAIL_BYTES;
    if (start >= end) return NO_BYTES;
    if (end <= this.headEnd) return (await this.head).subarray(start, end);
    if (start >= tailStart) {
      this.tail ??= this.fetch(tailStart, this.size);
      return (await this.tail).subarray(start - tailStart, end - tailStart);
    }
    return new Promise((resolve) => {
      if (this.asked.push({ start, end, resolve }) === 1) setImmediate(() => this.fetchAsked());
    });
  };

  seek(position: number, length = Infinity): void {
    this.position = position;
    this.likely = { start: position, end: position + Math.ceil(length) };
  }

  expect(position: number, length: number): void {
    const { queue } = this;
    const [start, end] = [Math.max(position, this.headEnd), position + length];
    if (start >= end || this.isStream) return;
    const at = queue.findLastIndex((download) => download.start <= start);
    const before: Download | undefined = queue[at];
    if (before && !before.hasBegun && start - before.end < NEAR_BYTES) before.end = Math.max(before.end, end);
    else {
      queue.splice(at + 1, 0, this.download(start, end));
      // The caller may be about to name the next frame too.
      queueMicrotask(() => this.beginNext());
    }
  }

  readonly close = (): void => {
    this.isClosed = true;
    for (const download of [...this.queue, ...this.fetching, this.stream]) download?.cancel();
  };

  readonly interrupt = this.close;

  private async readPastHead(into: Buffer, position: number): Promise<number> {
    try {
      if (!this.isStream) return await this.downloadAt(position).read(into, position);
    } catch (error) {
      if (!(error instanceof RangesEnded)) throw error;
      this.isStream = true;
    }
    if (!this.stream || this.stream.position > position) {
      for (const download of [...this.queue.splice(0), this.stream]) download?.cancel();
      this.stream = this.download(position, this.size, true);
    }
    return this.stream.read(into, position);
  }

  private downloadAt(position: number): Download {
    const { queue, likely } = this;
    while (queue.length > 0 && queue[0].end <= position) queue.shift()?.cancel();
    const next = queue[0]?.position ?? this.size;
    if (next > position) {
      // Past what was likely, each request doubles what has been read.
      const end = position < likely.end ? likely.end : position + Math.max(HEAD_BYTES, position - likely.start);
      queue.unshift(this.download(position, Math.min(end, next)));
    }
    this.beginNext();
    return queue[0];
  }

  private beginNext(): void {
    let ahead = 0;
    for (const download of this.queue.slice(0, REQUESTS_AT_ONCE)) {
      if (ahead > MAX_AHEAD_BYTES) return;
      download.begin();
      ahead += download.end - download.position;
    }
  }

  private fetchAsked(): void {
    const groups: (Range & { members: AskedRange[] })[] = [];
    for (const range of this.asked.splice(0).sort((a, b) => a.start - b.start)) {
      const last = groups.at(-1);
      if (last && range.start - last.end < NEAR_BYTES && range.end - last.start <= MAX_JOINED_BYTES) {
        last.end = Math.max(last.end, range.end);
        last.members.push(range);
      } else groups.push({ start: range.start, end: range.end, members: [range] });
    }
    for (const { start, end, members } of groups) {
      const bytes = this.limit(() => this.fetch(start, end));
      for (const each of members) each.resolve(bytes.then((all) => all.subarray(each.start - start, each.end - start)));
    }
  }

  private async fetch(start: number, end: number): Promise<Buffer> {
    if (this.isStream) throw new RangesEnded();
    const download = this.download(start, end, start === 0);
    this.fetching.add(download);
    try {
      return await download.readAll();
    } catch (error) {
      this.isStream ||= error instanceof RangesEnded;
      throw error;
    } finally {
      this.fetching.delete(download);
    }
  }

  private download(start: number, end: number, takesWhole = false): Download {
    const download = new Download(this.link, this.served, start, end, takesWhole);
    if (this.isClosed) download.cancel();
    return download;
  }
}
