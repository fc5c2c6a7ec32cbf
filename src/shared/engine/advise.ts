// Tells the user what an input's head shows about the query: its hints, and how each condition fares.

import { ZjError } from '../base';
import { census, dateOrderIn, detect, type Hint, hintsFor } from '../query';
import type { Sample } from '../record';
import { Scope } from '../simd';
import type { Job } from './contracts';
import type { SelectSettings } from './plan';
import { previewOf, type Search } from './stages/search';

/** Throws if a key is misspelt. What is worth saying only if nothing is selected waits for the job's end. */
export function advise({ preview, takeGuessNote }: Search, job: Job): void {
  if (!preview) return;
  const { plan, mapper, result, warn, note } = job;
  const { error, warnings, doubts } = hintsFor(preview);
  if (error) throw new ZjError('UNKNOWN_KEY', error.text);
  const tell = ({ text, topic, isAboutKey }: Hint): void => warn(isAboutKey ? text + takeGuessNote() : text, topic);
  warnings.forEach(tell);
  for (const [index, sentence] of note ? census(preview).entries() : [])
    note?.(`condition ${sentence}`, `condition ${index} in ${result.format}`);

  job.cleanups.push(async () => {
    if (result.selected > 0 || result.failure || job.signal?.aborted) return;
    doubts().forEach(tell);
    // To explain a run that selects nothing, one input on each thread is enough.
    const sentences = plan.select?.explains === 'empty' && !mapper.hasExplained ? census(preview) : [];
    mapper.hasExplained ||= sentences.length > 0;
    if (sentences.length > 0) result.explanation = sentences;
  });
}

/**
 * Whether the search can begin with the lines that an idle pipe has given. It waits while later lines of the head could
 * change the format, give the order of a date, or have a key that so far looks misspelt.
 */
export function isEnoughToBegin(sample: Sample, path: string, job: Job): boolean {
  const { query } = job.plan.select as SelectSettings;
  const detected = query.detection && detect(sample, path, query);
  if (detected?.isOpen && !sample.showsFormat) return false;
  const scope = new Scope();
  try {
    const preview = previewOf(sample, detected, job, scope);
    if (!preview || (query.strict && preview.counts.bad > 0)) return true;
    const isInDoubt = dateOrderIn(preview).isOpen || hintsFor(preview).error !== undefined;
    return preview.counts.record > 0 && !isInDoubt;
  } finally {
    scope.release();
  }
}
