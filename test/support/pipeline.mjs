// The stages, run in this process with reads and chunks of any size.
import './setup.mjs';
import assert from 'node:assert/strict';
import { Counters, stream } from '../../dist/shared/engine/index.js';
import { planFrom } from '../../dist/shared/options/index.js';
import { choosePrinting } from '../../dist/zgrep/printing.js';

/** What zjgrep prints for one input with these options (in camelCase). */
export function grep(input, values, sizes) {
  return collect(input, values, choosePrinting(values, 1, false).style, sizes);
}

/** A reference's verdict on a record that is neither selected nor rejected. */
export const UNREAD = 'unread';

/** Checks what `grep` gave against a verdict for each line: true, false or UNREAD. */
export function assertVerdicts({ text, error, unread }, lines, verdicts, message) {
  const count = verdicts.filter((verdict) => verdict === UNREAD).length;
  assert.deepEqual(
    { text, unread, error: error?.code },
    {
      text: lines.filter((_, at) => verdicts[at] === true).join(''),
      unread: count,
      error: count ? 'UNREAD' : undefined,
    },
    message,
  );
}

/** What zjcat prints. */
export function cat(input, values, sizes) {
  return collect(input, values, undefined, sizes);
}

/**
 * With `seekable`, the input is a regular file. Every prefilter must be sound, not only the one that is cheapest on a
 * test's data, so a test may name one. `helped` in the result counts the tasks that helpers took, and
 * `sourceBytes` all that was read, a second time too.
 */
export async function collect(
  input,
  values,
  style,
  { readBytes = Infinity, chunkBytes, helpers = 0, live = false, seekable = false, name = '', prefilter } = {},
) {
  const tuning = { chunkBytes, helpAfterBytes: 0, awaitsHelper: helpers > 0, prefilter };
  const plan = planFrom(
    { ...values, threads: helpers + 1, memory: 2 ** 32 },
    { style, countsLines: true, tuning, warn() {} },
  );
  const data = Buffer.from(input);
  let position = 0;
  let sourceBytes = 0;
  const read = (into) => {
    const count = data.copy(into, 0, position, Math.min(data.length, position + readBytes));
    position += count;
    sourceBytes += count;
    return count;
  };
  const file = {
    size: data.length,
    readAt: (at, length) => data.subarray(at, at + length),
    seek(at) {
      position = at;
    },
  };
  const source = { live, read, file: seekable ? file : undefined, close() {} };
  const result = { warnings: [] };
  const host = { counters: new Counters(), warn: (text) => result.warnings.push(text) };
  const pieces = [];
  try {
    for await (const { bytes } of stream(plan, source, { path: name, label: 'name' }, host))
      pieces.push(Buffer.from(bytes));
  } catch (error) {
    result.error = error;
  }
  const totals = host.counters.read();
  const bytes = Buffer.concat(pieces);
  return { ...result, ...totals, helped: totals.helpedTasks, sourceBytes, bytes, text: bytes.toString() };
}
