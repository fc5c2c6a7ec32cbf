// Watches one input as it is stitched, and gives the warnings and errors about its records and about the query on them.

import { plural, ZjError } from '../../base';
import { FORMATS, readsFields, type Selection, SURVEYED_LINES, Survey } from '../../query';
import type { Flaw } from '../../record';
import { Lines } from '../../simd';
import type { Job } from '../pipeline';
import type { SelectSettings } from '../plan';
import type { Chunks } from './map';
import type { Searcher } from './searcher';

/** How much of its start is sampled for warnings, if an index has passed over that. */
export const SAMPLE_BYTES = 256 * 1024;

export class Observer {
  private survey?: Survey;
  private bad = 0;
  /** What is wrong with the first ill-formed row, and where. */
  private firstFlaw?: string;
  private skippedEarly = false;
  private searcher?: Searcher;

  /** The searcher is asked for only once the input's layout is known. */
  constructor(
    private readonly findSearcher: () => Searcher,
    private readonly job: Job,
  ) {}

  get badLines(): number {
    return this.survey?.badLines(this.bad) ?? this.bad;
  }

  noteSkip(): void {
    const { bytesSkipped, lines } = this.job.tally.totals;
    this.skippedEarly ||= bytesSkipped > 0 && lines < SURVEYED_LINES;
  }

  read(block: Buffer): void {
    const { selector } = this.searcher ?? this.begin();
    this.survey?.read(block, selector.recordsOf);
  }

  /** Throws if the input cannot be read on. */
  noteBad({ bad, firstBad, flaw }: Selection, block: Buffer, linesBefore: number): void {
    const lineAt = (at: number): number => linesBefore + new Lines(block).count(0, at) + 1;
    this.bad += bad;
    if (firstBad !== undefined) throw this.badRecord(lineAt(firstBad), flaw);
    if (flaw) this.firstFlaw ??= `line ${lineAt(flaw.at)} ${flaw.problem}`;
  }

  /** The warnings are about an input's first lines, so those are read after all if the index passed over any. */
  async completeSample(firstBlocks: () => Chunks | undefined): Promise<void> {
    const { selected, bytesSkipped } = this.job.tally.totals;
    const { query } = this.job.plan.select as SelectSettings;
    const isShort = this.skippedEarly || (selected === 0 && bytesSkipped > 0);
    const sample = isShort && (readsFields(query) || query.beyondAscii) ? firstBlocks() : undefined;
    if (!sample) return;
    this.begin();
    let sampled = 0;
    try {
      for await (const { bytes } of sample) {
        if (bytes.length > 0 && (sampled > 0 || !query.header)) this.read(bytes);
        sampled += bytes.length;
        if (sampled > SAMPLE_BYTES / 2) break;
      }
    } catch (error) {
      // A frame that the search had no need of must not fail it, so a sample just ends at any damage.
      if (!(error instanceof ZjError)) throw error;
    }
  }

  report(): void {
    const { survey, bad, firstFlaw } = this;
    const { plan, mapper, tally, warn, refute, explain } = this.job;
    const { selected } = tally.totals;
    if (firstFlaw)
      warn(
        `read ${plural(bad, 'row')} with the wrong number of cells, each cell by its position: ${firstFlaw}`,
        'ragged rows',
      );
    if (!survey) return;
    for (const { text, topic } of survey.warnings(selected, bad)) warn(text, topic);
    const hidden = plan.select?.style.type === 'split' && selected > 0 && survey.fieldNamedAsTimeKey;
    if (hidden)
      warn(
        `the records have a field ${hidden}, and DuckDB and Arrow put the value of the folder ${hidden}= in its place; read them with hive_partitioning = false`,
      );
    refute?.(survey.refuted(selected));
    const explanation = survey.census?.explanation() ?? [];
    mapper.hasExplained ||= explanation.length > 0;
    if (explanation.length > 0 && selected === 0) explain?.(explanation);
  }

  private begin(): Searcher {
    const { mapper, scope } = this.job;
    this.searcher = this.findSearcher();
    const { query, explains } = this.searcher.settings;
    // One input of each thread is enough to explain a run that selects nothing.
    if (readsFields(query)) this.survey = new Survey(query, scope, explains && !mapper.hasExplained);
    return this.searcher;
  }

  private badRecord(line: number, flaw?: Flaw): ZjError {
    const other = FORMATS[this.findSearcher().settings.query.layout.format].bad;
    const problem = flaw?.problem ?? (other && `has ${other.lack}; ${other.remedy}`);
    if (problem) return new ZjError('BAD_RECORD', `line ${line} ${problem}`);
    const remedy =
      line === 1
        ? "if the input is not JSON Lines but one pretty-printed document, pass --pre 'jq -c .'"
        : 'mend it, or leave out --strict to skip such lines';
    return new ZjError('BAD_JSON', `line ${line} is not valid JSON; ${remedy}`);
  }
}
