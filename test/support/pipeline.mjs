// The stages, run in this process with reads and chunks of any size.
import { setTimeout as sleep } from 'node:timers/promises';
import { decodeSettings } from '../../dist/shared/decode/settings.js';
import { Scope } from '../../dist/shared/kernels/memory.js';
import { selectSettings } from '../../dist/shared/pipeline/job.js';
import { Tally } from '../../dist/shared/pipeline/tally.js';
import { RunWork } from '../../dist/shared/schedule/work.js';
import { Filter } from '../../dist/shared/select/filter.js';
import { buildQuery } from '../../dist/shared/select/query.js';
import { Pool } from '../../dist/shared/threads/pool.js';
import { choosePrinting } from '../../dist/zgrep/printing.js';

const MEMORY = 2 ** 32;

/** Every plan must be sound, not only the one that is cheapest on a test's data. So a test may name one. */
let forcedPlan;
const { choose } = Filter.prototype;
Filter.prototype.choose = function (...sample) {
  choose.apply(this, sample);
  if (forcedPlan !== undefined) this.chosen = this.plans[forcedPlan % this.plans.length];
};

/** What zjgrep prints for one input with these options (in camelCase). */
export function grep(input, values, sizes) {
  const query = buildQuery(values, () => {});
  const { style } = choosePrinting(values, query, 1, false);
  const plan = { decode: decodeSettings(values, MEMORY), select: selectSettings(values, query, style, true) };
  return collect(input, plan, sizes);
}

/** What zjcat prints. */
export function cat(input, values, sizes) {
  return collect(input, { decode: decodeSettings(values, MEMORY) }, sizes);
}

/** With `seekable`, the input is a regular file. `helped` in the result counts the tasks that helpers took. */
async function collect(
  input,
  plan,
  { readBytes = Infinity, chunkBytes, helpers = 0, live = false, seekable = false, name = '', planIndex } = {},
) {
  forcedPlan = planIndex;
  const data = Buffer.from(input);
  const settings = { plan: { ...plan, sizes: { chunkBytes, helpAfterBytes: 0 } }, threads: helpers + 1 };
  const work = new RunWork(settings);
  const pool = new Pool(settings.threads, settings, work);
  const lent = await pool.helpCaller();
  const result = { warnings: [], helped: 0 };
  let position = 0;
  const read = (into) => {
    const count = data.copy(into, 0, position, Math.min(data.length, position + readBytes));
    position += count;
    return count;
  };
  const file = {
    size: data.length,
    readAt: (at, length) => data.subarray(at, at + length),
    seek(at) {
      position = at;
    },
  };
  const context = {
    scope: new Scope(),
    tally: new Tally(),
    taskBytes: work.taskBytes,
    helpers: {
      get count() {
        return lent.count;
      },
      find() {
        const send = lent.find();
        if (send) result.helped++;
        return send;
      },
    },
    warn: (text) => result.warnings.push(text),
    async reserve() {},
  };
  const pieces = [];
  while (helpers > 0 && !lent.find()) await sleep(1);
  try {
    const source = { live, read, file: seekable ? file : undefined };
    for await (const { bytes } of work.pipeline.output(source, { path: name, label: 'name' }, context))
      pieces.push(Buffer.from(bytes));
  } catch (error) {
    result.error = error;
  }
  lent.close();
  await pool.close();
  work.close();
  context.scope.release();
  const bytes = Buffer.concat(pieces);
  return { ...result, ...context.tally.totals, bytes, text: bytes.toString() };
}
