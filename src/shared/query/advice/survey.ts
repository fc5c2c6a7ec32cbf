// Warns of queries that cannot mean what their author thinks. Such a query would just select nothing, and prefilters
// keep most lines from even being parsed. So the survey parses the start of each input, and tries each path and
// condition on those records. The survey only reads: what is selected never depends on it.
import { isUtf8 } from 'node:buffer';
import { plural, type Warning } from '../../base';
import { parsePaths, type RecordReader, Records, timeUnitOf } from '../../record';
import { Lines, type Scope } from '../../simd';
import { FORMATS, readerFor } from '../formats/formats';
import type { Query } from '../query';
import { adviseOnBadInput, adviseOnBadLine } from './bad-lines';
import { Census } from './census';
import { Examples } from './paths';
import { subjectsOf } from './subjects';
import { Trial } from './trial';

const SURVEYED_LINES = 1000;
/** How much of a bad line is kept for advice: enough to reach the end of the first record in that line. */
const BAD_LINE_BYTES = 256 * 1024;

export class Survey {
  /** The name of a field such as `day`, if the first record has that field and the query groups by `day(…)`. */
  fieldNamedAsTimeKey?: string;
  readonly census?: Census;
  private readonly record: RecordReader;
  private readonly trials: Trial[];
  private readonly examples = new Examples();
  private records = 0;
  private bad = 0;
  /** The first line that is not blank. */
  private firstLine = '';
  private firstBad = '';
  private startsBadly = false;

  constructor(
    private readonly query: Query,
    scope: Scope,
    takesCensus = false,
  ) {
    this.record = readerFor(query, scope);
    if (takesCensus) this.census = new Census(query, this.record, scope);
    this.trials = subjectsOf(query).map((subject) => new Trial(subject, this.record, query.layout.format === 'csv'));
  }

  /** Surveys a block, until SURVEYED_LINES are reached. The caller passes every block of the input, in order. */
  read(block: Buffer, recordsOf = (lines: Buffer): Lines => new Lines(lines)): void {
    if (this.records + this.bad >= SURVEYED_LINES) return;
    const { record } = this;
    // A query with text beyond ASCII already gets a warning about the encoding, when the input is decoded.
    const checksText = !this.query.beyondAscii && this.trials.some(({ subject }) => subject.isWritten);
    const isSuspect = checksText && !isUtf8(block);
    const records = recordsOf(block);
    const limit = (records instanceof Records ? records.fatalFlaw?.at : undefined) ?? block.length;
    records.each([0, limit], (start, end) => {
      const kind = record.open(block, start, end);
      if (kind === 'record') this.tryOn(record, isSuspect);
      else if (this.bad === 0)
        this.noteLine(block.toString('utf8', start, Math.min(end, start + BAD_LINE_BYTES)), kind);
      if (kind === 'bad') this.bad++;
      return this.records + this.bad < SURVEYED_LINES;
    });
  }

  /** Returns how many lines are known not to be records. `bad` is the number that the selection came across. */
  badLines(bad: number): number {
    return Math.max(bad, this.bad);
  }

  warnings(selected: number, bad: number): Warning[] {
    const badLines = this.badLines(bad);
    const skipped = `at least ${plural(badLines, 'line')}`;
    const { format, isGuess } = this.query.layout;
    // An input is guessed to be a log when it fits no other format, so its lines may have no fields at all.
    const isNoLog = isGuess && selected === 0 && !this.trials.some(({ hasPath }) => hasPath);
    if ((format === 'json' || isNoLog) && this.startsBadly && this.bad > this.records) {
      const text = `not JSON Lines, so ${skipped} went unread; ${adviseOnBadInput(this.firstLine, this.firstBad)}`;
      return [{ topic: 'not JSON Lines', text }];
    }
    const warnings: Warning[] = [];
    const wording = FORMATS[format].bad;
    if (wording && badLines > 0) {
      const remedy = (isGuess && adviseOnBadLine(this.firstBad)) || wording.remedy;
      const text = `skipped at least ${plural(badLines, wording.noun)} with ${wording.lack}; ${remedy}`;
      warnings.push({ topic: wording.lack, text });
    } else if (format === 'json' && badLines > 0) {
      const remedy = adviseOnBadLine(this.firstBad) ?? '--strict stops at the first, with its number';
      warnings.push({ topic: 'invalid JSON', text: `skipped ${skipped} of invalid JSON; ${remedy}` });
    }
    if (this.records === 0) return warnings;
    for (const trial of this.trials) {
      const warning = trial.warning(selected > 0, this.records, this.examples);
      if (warning && !warnings.some(({ topic }) => topic === warning.topic)) warnings.push(warning);
    }
    return warnings;
  }

  /** Returns the topics of the warnings about other inputs that this input shows to be needless. */
  refuted(selected: number): string[] {
    return this.trials.flatMap((trial) => trial.refuted(selected > 0));
  }

  private tryOn(record: RecordReader, checksText: boolean): void {
    let lacksPath = false;
    for (const trial of this.trials) {
      trial.read(checksText);
      lacksPath ||= !trial.hasPath;
    }
    this.census?.read();
    for (const unit of this.records === 0 ? this.query.groupBy.map(timeUnitOf) : [])
      if (unit && record.find(parsePaths([unit])[0].steps)) this.fieldNamedAsTimeKey = unit;
    if (lacksPath) this.examples.offer(record, this.records);
    this.records++;
  }

  private noteLine(text: string, kind: 'blank' | 'bad'): void {
    if (this.records === 0) this.firstLine ||= text.trim();
    if (kind === 'blank') return;
    this.firstBad = text.trim();
    this.startsBadly = this.records === 0;
  }
}
