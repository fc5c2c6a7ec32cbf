// Gathers what the search of one input could not read, as its blocks are stitched, and gives the warnings and errors.

import { plural, ZjError } from '../../base';
import { badLinesWarning, lineText } from '../../query';
import type { Flaw } from '../../record';
import { Lines } from '../../simd';
import type { Job } from '../contracts';
import type { Search } from './search';
import type { SearchResult } from './searcher';

/** A prefilter is chosen for good only once a block has this many bytes to try it on. */
const TELLING_BLOCK_BYTES = 128 * 1024;

export class Problems {
  private bad = 0;
  private firstBad?: string;
  /** What is wrong with the first ill-formed row, and where. */
  private firstFlaw?: string;
  private firstDoubt?: string;
  private tornRows?: string;
  /** For --explain: the prefilter of the largest block so far, and whether it has been told. */
  private filter?: { text: string; blockBytes: number };
  private hasTold = false;

  constructor(
    private readonly search: Search,
    private readonly job: Job,
  ) {}

  /** The search parses only candidates, so the head may have shown more bad lines than it has met. */
  get badLines(): number {
    return Math.max(this.bad, this.search.preview?.counts.bad ?? 0);
  }

  /** Notes the bad records that the search of a block met. Throws if a bad record must end the input. */
  noteSelection(
    { bad, badAt, firstBad, unread, flaw, doubt, output, filter }: SearchResult,
    block: Buffer,
    linesBefore: number,
  ): void {
    const lineAt = (at: number): number => linesBefore + new Lines(block).count(0, at) + 1;
    const slow = this.job.mapper.slowPath.warningAfter(block.length);
    if (slow) this.job.warn(slow.text, slow.topic);
    if (filter && block.length > (this.filter?.blockBytes ?? 0))
      this.filter = { text: filter, blockBytes: block.length };
    if (filter && block.length >= TELLING_BLOCK_BYTES) this.tellFilter();
    this.bad += bad;
    if (badAt !== undefined) this.firstBad ??= lineText(block, badAt, new Lines(block).endOf(badAt));
    if (firstBad !== undefined) throw this.badRecord(lineAt(firstBad), flaw);
    if (unread) {
      const { tally, result, plan } = this.job;
      const { key, value, problem } = unread.first;
      result.firstUnread ??= `line ${lineAt(unread.at)} has ${value} for ${key}, which ${problem}`;
      if (plan.select?.query.strict) throw new ZjError('UNREAD', result.firstUnread);
      tally.add('unread', unread.count);
    }
    if (flaw) this.firstFlaw ??= `line ${lineAt(flaw.at)} ${flaw.problem}`;
    if (doubt) this.firstDoubt ??= `line ${lineAt(doubt.at)} ${doubt.problem}`;
    if (output.length > 0) this.tornRows ??= this.search.checkRows?.(output);
  }

  /** Gives the warnings about the input, once all of it has been searched. */
  report(): void {
    const { bad, badLines, firstFlaw, firstDoubt, tornRows } = this;
    const { tally, warn } = this.job;
    const { preview, takeGuessNote } = this.search;
    this.tellFilter();
    if (tornRows) warn(tornRows);
    if (firstDoubt) warn(firstDoubt + takeGuessNote(), 'joined rows');
    if (firstFlaw)
      warn(
        `read ${plural(bad, 'row')} with the wrong number of cells, each cell by its position: ${firstFlaw}${takeGuessNote()}`,
        'ragged rows',
      );
    const key = preview?.misencodedKey();
    if (key)
      warn(
        `${key.text} has text that is not UTF-8; name the input's encoding, as in --encoding windows-1252`,
        'not UTF-8',
      );
    const line = preview?.firstBad || this.firstBad;
    if (!preview || !line) return;
    const { text, topic } = badLinesWarning(preview, badLines, line, tally.totals.selected > 0);
    warn(text + takeGuessNote(line), topic);
  }

  /** Under --explain, says which prefilter was chosen, without waiting for the end of a long input. */
  private tellFilter(): void {
    if (this.filter && !this.hasTold) this.job.note?.(`filter: ${this.filter.text}`);
    this.hasTold = true;
  }

  private badRecord(line: number, flaw?: Flaw): ZjError {
    const { searcher, takeGuessNote } = this.search;
    const guessNote = takeGuessNote(this.firstBad);
    const problem = flaw?.problem ?? searcher.selector.badRecordProblem;
    if (problem) return new ZjError('BAD_RECORD', `line ${line} ${problem}${guessNote}`);
    const remedy =
      line === 1
        ? "if the input is not JSON Lines but one pretty-printed document, pass --pre 'jq -c .'"
        : 'mend it, or leave out --strict to skip such lines';
    return new ZjError('BAD_JSON', `line ${line} is not valid JSON; ${remedy}${guessNote}`);
  }
}
