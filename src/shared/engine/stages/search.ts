// Settles how one input is searched, before its first task starts.

import { ZjError } from '../../base';
import { type RandomAccess, refuseArchive } from '../../codec';
import type { FoundIndex, Stretch } from '../../index';
import { type Detected, detect, formatNameOf, readsFields, tornRowsWarning } from '../../query';
import { LF, Scope } from '../../simd';
import type { Job } from '../contracts';
import type { SelectSettings } from '../plan';
import type { Head } from './head';
import type { Searcher } from './searcher';
import type { SearchedInput } from './task';

export interface Search extends SearchedInput {
  readonly searcher: Searcher;
  /** The whole lines of the input's head, if a head was read. */
  readonly firstLines?: Buffer;
  /** Where a table's header lies in `firstLines`. The lines before the header are no part of the table. */
  readonly header?: Detected['header'];
  /** The stretches of frames that the input's index wants read or has ruled out. */
  readonly stretches?: AsyncIterable<Stretch>;
  /** Text that is added to each message about records. It is empty unless the format was guessed. */
  readonly guessNote: string;
  /** Returns a warning if the selected lines are only parts of a table's rows. */
  readonly checkRows?: (lines: Buffer) => string | undefined;
}

interface Findings {
  path: string;
  label: string;
  file?: RandomAccess;
  index?: FoundIndex;
  head?: Head;
}

export function prepareSearch({ path, label, file, index, head }: Findings, job: Job): Search {
  const { mapper, warn } = job;
  const { query, checksRows } = job.plan.select as SelectSettings;
  const firstLines = head?.sample.text.subarray(0, head.sample.text.lastIndexOf(LF) + 1);
  const detected = head && query.detection && detectIn(head, path, job);
  const { header, doubts = [], guessNote = '' } = detected ?? {};
  for (const doubt of doubts) warn(doubt + guessNote);

  const layout = detected?.layout.format === 'json' ? undefined : detected?.layout;
  if (layout || query.layout.format !== 'json' || readsFields(query))
    job.result.format = formatNameOf(layout ?? query.layout);
  // After damage in the head, the index is used only if the lines before the damage have shown the format.
  const isDamaged = head?.failure instanceof ZjError && head.failure.code === 'CORRUPT';
  const isFormatKnown = !detected || !head.failure || (isDamaged && head.sample.lines.length > 0);
  const chooseFrames = index && isFormatKnown ? mapper.chooserFor(layout) : undefined;
  return {
    label,
    layout,
    searcher: mapper.searcherFor(layout, true),
    firstLines,
    header,
    stretches: file && index && chooseFrames?.(file, index.table, warn),
    guessNote,
    checkRows: head && checksRows ? tornRowsWarning(head.sample, path, job.scope) : undefined,
  };
}

function detectIn({ sample, isEarly }: Head, path: string, { plan }: Job): Detected | undefined {
  refuseArchive(sample.text.subarray(0, sample.text.indexOf(LF) + 1));
  const scope = new Scope();
  try {
    return detect(sample, isEarly, path, (plan.select as SelectSettings).query, scope);
  } finally {
    scope.release();
  }
}
