// Settles how one input is searched, before its first task starts.

import { plural, ZjError } from '../../base';
import { type RandomAccess, refuseArchive, type SeekTable } from '../../codec';
import { chooseFrames, type Stretch } from '../../index';
import {
  type Detected,
  dateOrderIn,
  detect,
  formatNameOf,
  formatNounOf,
  type Layout,
  Preview,
  type Query,
  readsFields,
  usesFields,
  whyEveryFrame,
} from '../../query';
import type { Sample } from '../../record';
import { LF, type Scope } from '../../simd';
import type { Job } from '../contracts';
import type { SelectSettings } from '../plan';
import type { Head } from './head';
import type { Searcher } from './searcher';
import { optionAgainstIndex, type SearchedInput } from './task';

const BYTE_ORDER_MARK_BYTES = 3;

export interface Search extends SearchedInput {
  readonly searcher: Searcher;
  /** The whole lines of the input's head, if a head was read. */
  readonly firstLines?: Buffer;
  /** Where a table's header lies in `firstLines`. The lines before the header are no part of the table. */
  readonly header?: { start: number; end: number };
  /** The stretches of frames that the input's index wants read or has ruled out. */
  readonly stretches?: AsyncIterable<Stretch>;
  /** The first records, if the query uses fields. */
  readonly preview?: Preview;
  /**
   * Returns text for the end of a message whose cause may be a wrong guess of the format. It is empty if there was no
   * guess, or if a message has named it already.
   */
  takeGuessNote(): string;
}

interface Findings {
  path: string;
  label: string;
  file?: RandomAccess;
  /** The file's seek table, if the file has an index that the query can use. */
  indexedTable?: SeekTable;
  /** Set if the file has an index, but not at the offset at which it was written. */
  isIndexMoved?: boolean;
  head?: Head;
}

export function prepareSearch(findings: Findings, job: Job): Search {
  const { path, label, file, indexedTable, head } = findings;
  const { mapper, warn } = job;
  const { query, style, maxLineBytes } = job.plan.select as SelectSettings;
  const firstLines = head?.sample.allLines;
  if (firstLines && query.detection) refuseArchive(firstLines.subarray(0, firstLines.indexOf(LF) + 1));
  const detected = head && query.detection && detect(head.sample, path, query);
  const { header, doubts = [] } = detected ?? {};
  let guessNote = detected?.guessNote ?? '';
  const takeGuessNote = (): string => {
    const note = guessNote;
    guessNote = '';
    return note;
  };
  for (const doubt of doubts) warn(doubt + takeGuessNote(), doubt);

  const ownLayout = ownLayoutOf(detected, query);
  let preview = head && previewOf(head.sample, detected, job, job.scope);
  const dateOrder = preview && dateOrderIn(preview).dateOrder;
  const layout = dateOrder ? { ...(ownLayout ?? query.layout), dateOrder } : ownLayout;
  if (head && layout && dateOrder) preview = previewOf(head.sample, { ...detected, layout }, job, job.scope);
  const isNamed = !query.detection && (query.layout.format !== 'log' || readsFields(query));
  const format = isNamed ? formatNameOf(query.layout) : detected?.name;
  if (format) job.result.format = format;
  // After damage in the head, the index is used only if the lines before the damage have shown the format.
  const isDamaged = head?.failure instanceof ZjError && head.failure.code === 'CORRUPT';
  const isFormatKnown = !detected || !head.failure || (isDamaged && head.sample.lines.length > 0);
  // Until a line has been a record, all must be read to learn whether any is.
  const frameQuery =
    indexedTable && isFormatKnown && preview?.hasFields !== false ? mapper.frameQueryFor(layout) : undefined;
  const { before = 0, after = 0 } = (style.type === 'grep' && style.context) || {};
  const keptBytes = header ? header.end + BYTE_ORDER_MARK_BYTES : Number(query.header);
  const delimiter = layout?.table?.quoting ? layout.table.delimiter : undefined;
  const choice = { before, after, keptBytes, delimiter, maxLineBytes };
  job.result.usesIndex = frameQuery !== undefined;
  if (job.note) {
    const laidOut = { ...query, layout: layout ?? query.layout };
    const noun = format ? describeFormat(laidOut.layout) : 'lines';
    const reason = detected?.reason ?? (format ? 'an option says so' : 'the query names no field');
    job.note(`format: ${noun}, since ${reason}`, noun);
    const limit = delimiter
      ? ', up to any cell with a line break; with --input-format lines, it is used throughout'
      : '';
    job.note(frameQuery ? `index: used${limit}` : `index: not used, since ${whyNoIndex(findings, laidOut, job)}`);
  }
  return {
    label,
    layout,
    searcher: mapper.searcherFor(layout, true),
    firstLines,
    header,
    stretches: file && indexedTable && frameQuery && chooseFrames(file, indexedTable, frameQuery, choice),
    preview,
    takeGuessNote,
  };
}

/** Returns the records of a head, if the query uses their fields. */
export function previewOf(sample: Sample, detected: Detected | undefined, job: Job, scope: Scope): Preview | undefined {
  const { query } = job.plan.select as SelectSettings;
  if (!usesFields(query)) return undefined;
  const { layout = query.layout, header } = detected ?? {};
  const { recordsOf } = job.mapper.searcherFor(ownLayoutOf(detected, query), true).selector;
  const lines = sample.allLines;
  const start = header?.end ?? (query.header ? lines.indexOf(LF) + 1 : 0);
  return new Preview({ ...query, layout }, recordsOf(lines.subarray(start)), scope, job.mapper.scope);
}

/** The query's own layout needs no searcher of its own. */
function ownLayoutOf(detected: Detected | undefined, query: Query): Layout | undefined {
  return detected?.layout === query.layout ? undefined : detected?.layout;
}

function describeFormat(layout: Layout): string {
  const { table } = layout;
  const cells =
    table && ` with ${plural(table.columns.length, 'column')} separated by '${String.fromCharCode(table.delimiter)}'`;
  return (
    formatNounOf(layout) + (cells ?? '') + (layout.dateOrder ? ` with dates in the order ${layout.dateOrder}` : '')
  );
}

function whyNoIndex({ file, indexedTable, isIndexMoved }: Findings, query: Query, { plan, mapper }: Job): string {
  const option = optionAgainstIndex(plan);
  if (option) return `${option} is given`;
  if (!file) return 'the input can only be read in order';
  if (isIndexMoved) return 'the file was joined to another; zjcat --index makes a new one';
  // An index is looked for only if it could answer the query.
  if (!indexedTable && mapper.frameQueryFor()) return 'the file has no index';
  if (indexedTable && mapper.frameQueryFor(query.layout)) return 'the start of the file is damaged, or has no record';
  return whyEveryFrame(query) ?? 'the query has no whole word, long text or range that an index could look up';
}
