// Warns of queries that cannot mean what their author thinks. Such a query would just select nothing, and prefilters
// keep most lines from even being parsed. So the survey parses the start of each input, takes a census of
// those records, and judges the query by it. The survey only reads: what is selected never depends on it.
import { isUtf8 } from 'node:buffer';
import { excerpt, plural, type Warning } from '../../base';
import { type RecordReader, Records } from '../../record';
import { Lines, type Scope } from '../../simd';
import { FORMATS, readerFor } from '../formats/formats';
import type { Query } from '../query';
import { adviseOnBadInput, adviseOnBadLine } from './bad-lines';
import { Census } from './census';
import { judge, type Verdict } from './verdicts';

const SURVEYED_LINES = 1000;
/** After so many inputs of one kind in a row have had no warning, a glance at so many records will do for the next. */
const CLEAN_INPUTS = 4;
const GLANCED_RECORDS = 8;
const MAX_KINDS = 10_000;
/** How much of a bad line is kept for advice: enough to reach the end of the first record in that line. */
const BAD_LINE_BYTES = 256 * 1024;

/** For each kind of input, how many in a row have had no warning. Inputs of one kind begin with the same keys. */
export type CleanInputs = Map<string, number>;

export class Survey {
  readonly census: Census;
  private readonly record: RecordReader;
  private bad = 0;
  /** The first line that is not blank. */
  private firstLine = '';
  private firstBad = '';
  private startsBadly = false;
  private kind?: string;
  private wantedLines = SURVEYED_LINES;

  constructor(
    private readonly query: Query,
    scope: Scope,
    private readonly clean: CleanInputs,
    explains = false,
  ) {
    this.record = readerFor(query, scope);
    this.census = new Census(query, this.record, scope, explains);
  }

  /** Surveys a block, until enough lines are read. The caller passes every block of the input, in order. */
  read(block: Buffer, recordsOf = (lines: Buffer): Lines => new Lines(lines)): void {
    const { record, census } = this;
    if (census.records + this.bad >= this.wantedLines) return;
    // A query with text beyond ASCII already gets a warning about the encoding, when the input is decoded.
    const checksText = !this.query.beyondAscii && census.facts.some(({ subject }) => subject.isWritten);
    const isSuspect = checksText && !isUtf8(block);
    const records = recordsOf(block);
    const limit = (records instanceof Records ? records.fatalFlaw?.at : undefined) ?? block.length;
    records.each([0, limit], (start, end) => {
      const kind = record.open(block, start, end);
      if (kind === 'record' && census.records === 0) this.kind = `${this.query.layout.format} ${record.outline()}`;
      if (kind === 'record') census.read(block, start, end, isSuspect);
      else if (this.bad === 0) this.noteLine(startOfLine(block, start, end), kind);
      if (kind === 'bad') this.bad++;
      if (census.records === GLANCED_RECORDS && this.isGlanceEnough()) this.wantedLines = GLANCED_RECORDS;
      return census.records + this.bad < this.wantedLines;
    });
  }

  /** Takes a line for the advice from a block that the selection found bad lines in, if the sample had none. */
  seekBadLine(block: Buffer, recordsOf: (block: Buffer) => Lines): void {
    const { format, isGuess } = this.query.layout;
    if (this.firstBad || !(format === 'json' || isGuess || FORMATS[format].bad?.isQuoted)) return;
    recordsOf(block).each([0, block.length], (start, end) => {
      if (this.record.open(block, start, end) === 'bad') this.firstBad = startOfLine(block, start, end);
      return !this.firstBad;
    });
  }

  /** Returns how many lines are known not to be records. `bad` is the number that the selection came across. */
  badLines(bad: number): number {
    return Math.max(bad, this.bad);
  }

  /** Judges the input, once all of it has been searched. */
  conclude(selected: number, bad: number): Verdict {
    const { clean, kind } = this;
    const verdict = this.verdict(selected, bad);
    if (clean.size >= MAX_KINDS) clean.clear();
    if (kind) clean.set(kind, verdict.warnings.length > 0 ? 0 : (clean.get(kind) ?? 0) + 1);
    return verdict;
  }

  private isGlanceEnough(): boolean {
    if ((this.clean.get(this.kind as string) ?? 0) < CLEAN_INPUTS) return false;
    const fits = this.census.facts.every(({ hasPath, hasRightKind }) => hasPath && hasRightKind);
    return fits && this.verdict(1, 0).warnings.length === 0;
  }

  private verdict(selected: number, bad: number): Verdict {
    const { census } = this;
    const badLines = this.badLines(bad);
    const skipped = `at least ${plural(badLines, 'line')}`;
    const { format, isGuess } = this.query.layout;
    // An input is guessed to be a log when it fits no other format, so its lines may have no fields at all.
    const isNoLog = isGuess && selected === 0 && !census.facts.some(({ hasPath }) => hasPath);
    const verdicts = census.records > 0 ? census.facts.map((facts) => judge(facts, census, selected > 0)) : [];
    const refuted = verdicts.flatMap((verdict) => verdict.refuted);
    if ((format === 'json' || isNoLog) && this.startsBadly && this.bad > census.records) {
      const text = `not JSON Lines, so ${skipped} went unread; ${adviseOnBadInput(this.firstLine, this.firstBad)}`;
      return { warnings: [{ topic: 'not JSON Lines', text }], refuted };
    }
    const warnings: Warning[] = [];
    const wording = FORMATS[format].bad;
    if (wording && badLines > 0) {
      const remedy = (isGuess && adviseOnBadLine(this.firstBad)) || wording.remedy;
      const example = wording.isQuoted ? `, such as ${JSON.stringify(excerpt(this.firstBad, 100))}` : '';
      const text = `skipped at least ${plural(badLines, wording.noun)} with ${wording.lack}${example}; ${remedy}`;
      warnings.push({ topic: wording.lack, text });
    } else if (format === 'json' && badLines > 0) {
      const remedy = adviseOnBadLine(this.firstBad) ?? '--strict stops at the first, with its number';
      warnings.push({ topic: 'invalid JSON', text: `skipped ${skipped} of invalid JSON; ${remedy}` });
    }
    for (const warning of verdicts.flatMap((verdict) => verdict.warnings))
      if (!warnings.some(({ topic }) => topic === warning.topic)) warnings.push(warning);
    return { warnings, refuted };
  }

  private noteLine(text: string, kind: 'blank' | 'bad'): void {
    if (this.census.records === 0) this.firstLine ||= text;
    if (kind === 'blank') return;
    this.firstBad = text;
    this.startsBadly = this.census.records === 0;
  }
}

function startOfLine(block: Buffer, start: number, end: number): string {
  return block.toString('utf8', start, Math.min(end, start + BAD_LINE_BYTES)).trim();
}
