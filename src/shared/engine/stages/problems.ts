// Gathers what the search of one input could not read, as its blocks are stitched, and gives the warnings and errors.

import { plural, ZjError } from '../../base';
import { adviseOnBadInput, badLinesWarning, badRecordError, lineText, Preview } from '../../query';
import type { Flaw } from '../../record';
import { Lines, Scope } from '../../simd';
import type { Job } from '../contracts';
import type { Search } from './search';
import type { SearchResult } from './searcher';

/** A prefilter is chosen for good only once a block has this many bytes to try it on. */
const TELLING_BLOCK_BYTES = 128 * 1024;

export class Problems {
  /** Set after a header with other columns. The rows below it are all unread. */
  hasLostColumns = false;
  private bad = 0;
  private firstBad?: string;
  private firstUnreadLine?: string;
  /** What is wrong with the first ill-formed row, and where. */
  private firstFlaw?: string;
  /** Set while the query uses fields and no line has had any: the lines that are no records, and what they look like. */
  private withoutRecords?: { lines: number; advice?: string };
  /** For --explain: the prefilter of the largest block so far, and whether it has been told. */
  private filter?: { text: string; blockBytes: number };
  private hasTold = false;

  constructor(
    private readonly search: Search,
    private readonly job: Job,
  ) {
    const { preview } = search;
    if (preview && !preview.hasFields)
      this.withoutRecords = { lines: 0, advice: preview.firstBad ? adviseOnBadInput(preview) : undefined };
  }

  /** The search parses only candidates, so the head may have shown more bad lines than it has met. */
  get badLines(): number {
    return Math.max(this.bad, this.search.preview?.counts.bad ?? 0);
  }

  /** Notes the bad records that the search of a block met. Throws if a bad record must end the input. */
  noteSelection(
    { bad, badAt, firstBad, unread, flaw, filter }: SearchResult,
    block: Buffer,
    linesBefore: number,
  ): void {
    const lineAt = (at: number): number => linesBefore + new Lines(block).count(0, at) + 1;
    const textAt = (at: number): string => lineText(block, at, new Lines(block).endOf(at));
    const slow = this.job.mapper.slowPath.warningAfter(block.length);
    if (slow) this.job.warn(slow.text, slow.topic);
    if (filter && block.length > (this.filter?.blockBytes ?? 0))
      this.filter = { text: filter, blockBytes: block.length };
    if (filter && block.length >= TELLING_BLOCK_BYTES) this.tellFilter();
    this.bad += bad;
    if (badAt !== undefined) this.firstBad ??= textAt(badAt);
    if (unread && (firstBad === undefined || unread.at < firstBad)) {
      const { key, value, problem } = unread.first;
      this.firstUnreadLine ??= textAt(unread.at);
      this.noteUnread(
        unread.count,
        `line ${lineAt(unread.at)} ${value === undefined ? '' : `has ${value} for ${key}, which `}${problem}`,
      );
    }
    if (firstBad !== undefined && flaw?.isOtherHeader) {
      this.hasLostColumns = true;
      this.noteUnread(1, `line ${lineAt(firstBad)} ${flaw.problem}`);
      this.passRows(block.subarray(firstBad), 1);
    } else if (firstBad !== undefined) throw this.badRecord(lineAt(firstBad), flaw);
    else if (flaw) this.firstFlaw ??= `line ${lineAt(flaw.at)} ${flaw.problem}`;
  }

  /** The search looks only at candidates, so it cannot say that a block has no record. */
  seekRecord(block: Buffer): void {
    const soFar = this.withoutRecords;
    if (!soFar || block.length === 0) return;
    const { settings, selector } = this.search.searcher;
    const scope = new Scope();
    const preview = new Preview(settings.query, selector.recordsOf(block), scope, this.job.mapper.scope);
    soFar.lines += preview.counts.bad;
    if (preview.firstBad) soFar.advice ??= adviseOnBadInput(preview);
    if (preview.hasFields) this.withoutRecords = undefined;
    scope.release();
  }

  /** Counts the rows of a block as unread, but for those that have been counted. */
  passRows(block: Buffer, counted = 0): void {
    this.job.tally.add('unread', this.search.searcher.selector.recordsOf(block).count() - counted);
  }

  /** Gives the warnings about the input, once all of it has been searched. */
  report(): void {
    const { bad, badLines, firstFlaw, withoutRecords } = this;
    const { tally, result, warn } = this.job;
    const { preview, takeGuessNote } = this.search;
    this.tellFilter();
    if (firstFlaw)
      warn(
        `read ${plural(bad, 'row')} with too few cells, each cell by its position: ${firstFlaw}${takeGuessNote()}`,
        'short rows',
      );
    const line = preview?.firstBad || this.firstBad;
    if (withoutRecords?.advice) {
      result.firstUnread = `no line has a field; ${withoutRecords.advice}${takeGuessNote()}`;
      tally.add('unread', withoutRecords.lines - tally.totals.unread);
    } else if (preview && line && line !== this.firstUnreadLine) {
      const { text, topic } = badLinesWarning(preview.query.layout, badLines, line);
      warn(text + takeGuessNote(), topic);
    }
  }

  private noteUnread(count: number, description: string): void {
    const { tally, result, plan } = this.job;
    result.firstUnread ??= description;
    if (plan.select?.query.strict) throw new ZjError('UNREAD', result.firstUnread);
    tally.add('unread', count);
  }

  /** Under --explain, says which prefilter was chosen, without waiting for the end of a long input. */
  private tellFilter(): void {
    if (this.filter && !this.hasTold) this.job.note?.(`filter: ${this.filter.text}`);
    this.hasTold = true;
  }

  private badRecord(line: number, flaw?: Flaw): ZjError {
    const { searcher, takeGuessNote } = this.search;
    const { code, message } = flaw
      ? { code: 'BAD_RECORD', message: flaw.problem }
      : badRecordError(searcher.settings.query.layout, this.firstBad ?? '', line === 1);
    return new ZjError(code, `line ${line} ${message}${takeGuessNote()}`);
  }
}
