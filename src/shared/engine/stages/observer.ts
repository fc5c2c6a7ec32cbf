// Watches one input as it is stitched, and gives the warnings and errors about its records and how the query fits them.

import { plural, ZjError } from '../../base';
import { readsFields, Survey } from '../../query';
import type { Flaw } from '../../record';
import { Lines } from '../../simd';
import type { Job } from '../contracts';
import type { Search } from './search';
import type { SearchResult } from './searcher';

/** A prefilter is chosen for good only once a block has this many bytes to try it on. */
const TELLING_BLOCK_BYTES = 128 * 1024;

export class Observer {
  private readonly survey?: Survey;
  /** How many bytes of the input the survey has passed. It is Infinity once an index has skipped a part. */
  private surveyedBytes = 0;
  private bad = 0;
  /** What is wrong with the first ill-formed row, and where. */
  private firstFlaw?: string;
  private firstDoubt?: string;
  private tornRows?: string;
  /** For --explain: the prefilter of the largest block so far, and whether it and the census have been told. */
  private filter?: { text: string; blockBytes: number };
  private hasTold = false;

  constructor(
    private readonly search: Search,
    private readonly job: Job,
  ) {
    const { query, explains } = search.searcher.settings;
    const { scope, mapper } = job;
    // To explain a run that selects nothing, one input on each thread is enough.
    const tallies = explains === 'run' || (explains === 'empty' && !mapper.hasExplained);
    if (readsFields(query)) this.survey = new Survey(query, scope, mapper.cleanInputs, tallies);
  }

  get badLines(): number {
    return this.survey?.badLines(this.bad) ?? this.bad;
  }

  noteHeader(block: Buffer): void {
    this.surveyedBytes += block.length;
  }

  /** The survey needs an input's first lines. If an index skips those lines, the survey reads them from the head. */
  noteSkip(): void {
    const rest = this.job.tally.totals.bytesSkipped > 0 && this.search.firstLines?.subarray(this.surveyedBytes);
    if (!rest) return;
    if (rest.length > 0) this.read(rest);
    this.surveyedBytes = Infinity;
  }

  read(block: Buffer): void {
    if (this.surveyedBytes < Infinity) this.survey?.read(block, this.search.searcher.selector.recordsOf);
    this.surveyedBytes += block.length;
  }

  /** Notes the bad records that the search of a block met. Throws if a bad record must end the input. */
  noteSelection(
    { bad, firstBad, flaw, doubt, output, filter }: SearchResult,
    block: Buffer,
    linesBefore: number,
  ): void {
    const lineAt = (at: number): number => linesBefore + new Lines(block).count(0, at) + 1;
    const slow = this.job.mapper.slowPath.warningAfter(block.length);
    if (slow) this.job.warn(slow.text, slow.topic);
    if (filter && block.length > (this.filter?.blockBytes ?? 0))
      this.filter = { text: filter, blockBytes: block.length };
    if (filter && block.length >= TELLING_BLOCK_BYTES) this.tellSample();
    this.bad += bad;
    if (firstBad !== undefined) throw this.badRecord(lineAt(firstBad), flaw);
    if (bad > 0) this.survey?.seekBadLine(block, this.search.searcher.selector.recordsOf);
    if (flaw) this.firstFlaw ??= `line ${lineAt(flaw.at)} ${flaw.problem}`;
    if (doubt) this.firstDoubt ??= `line ${lineAt(doubt.at)} ${doubt.problem}`;
    if (output.length > 0) this.tornRows ??= this.search.checkRows?.(output);
  }

  /** Gives the warnings about the input, once all of it has been searched, and completes the job's result. */
  report(): void {
    const { survey, bad, firstFlaw, firstDoubt, tornRows } = this;
    const { mapper, tally, warn, result } = this.job;
    const { guessNote } = this.search;
    const { selected } = tally.totals;
    this.tellSample();
    if (tornRows) warn(tornRows);
    if (firstDoubt) warn(firstDoubt + guessNote, 'joined rows');
    if (firstFlaw)
      warn(
        `read ${plural(bad, 'row')} with the wrong number of cells, each cell by its position: ${firstFlaw}${guessNote}`,
        'ragged rows',
      );
    if (!survey) return;
    const { warnings, refuted } = survey.conclude(selected, bad);
    for (const { text, topic } of warnings) warn(text + guessNote, topic);
    result.refuted = refuted;
    const explanation = survey.census.explanation();
    mapper.hasExplained ||= explanation.length > 0;
    if (explanation.length > 0 && selected === 0 && !this.job.note) result.explanation = explanation;
  }

  /** Under --explain, says how the conditions fared and which prefilter was chosen, without waiting for a long input. */
  private tellSample(): void {
    const { note, result } = this.job;
    if (!note || this.hasTold) return;
    this.hasTold = true;
    for (const [index, sentence] of this.survey?.census.explanation().entries() ?? [])
      note(`condition ${sentence}`, `condition ${index} in ${result.format}`);
    if (this.filter) note(`filter: ${this.filter.text}`);
  }

  private badRecord(line: number, flaw?: Flaw): ZjError {
    const { searcher, guessNote } = this.search;
    const problem = flaw?.problem ?? searcher.selector.badRecordProblem;
    if (problem) return new ZjError('BAD_RECORD', `line ${line} ${problem}${guessNote}`);
    const remedy =
      line === 1
        ? "if the input is not JSON Lines but one pretty-printed document, pass --pre 'jq -c .'"
        : 'mend it, or leave out --strict to skip such lines';
    return new ZjError('BAD_JSON', `line ${line} is not valid JSON; ${remedy}${guessNote}`);
  }
}
