// The stages, run in this process with reads and chunks of any size.

import { decodeSettings } from '../../dist/shared/decode/settings.js';
import { decodedChunks } from '../../dist/shared/jobs/decoded.js';
import { selectedBlocks } from '../../dist/shared/jobs/selected.js';
import { Station } from '../../dist/shared/jobs/station.js';
import { Scope } from '../../dist/shared/kernels/memory.js';
import { selectSettings } from '../../dist/shared/pipeline/job.js';
import { Tally } from '../../dist/shared/pipeline/tally.js';
import { Output } from '../../dist/shared/render/output.js';
import { createRenderer } from '../../dist/shared/render/style.js';
import { Filter } from '../../dist/shared/select/filter.js';
import { buildQuery } from '../../dist/shared/select/query.js';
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
  return collect(input, plan, sizes, async function* (reading) {
    const renderer = createRenderer(style, query, reading.station.selector.matcher, 'name', reading.scope);
    const out = new Output(reading.scope);
    if (renderer.heading) yield renderer.heading;
    for await (const selected of selectedBlocks(reading, () => renderer.wantsMore)) {
      renderer.render(selected, out);
      yield out.take();
    }
  });
}

/** What zjcat prints. */
export function cat(input, values, sizes) {
  return collect(input, { decode: decodeSettings(values, MEMORY) }, sizes, async function* (reading) {
    for await (const { bytes } of decodedChunks(reading)) yield bytes;
  });
}

async function collect(
  input,
  plan,
  { readBytes = Infinity, chunkBytes, helpers = 0, live = false, name = '', planIndex } = {},
  stage,
) {
  forcedPlan = planIndex;
  const data = Buffer.from(input);
  const station = new Station({ ...plan, sizes: { chunkBytes, helpAfterBytes: 0 } }, helpers);
  const result = { warnings: [] };
  let position = 0;
  const read = (into) => {
    const count = data.copy(into, 0, position, Math.min(data.length, position + readBytes));
    position += count;
    return count;
  };
  const reading = {
    station,
    source: { live, read },
    name,
    scope: new Scope(),
    tally: new Tally(),
    warn: (text) => result.warnings.push(text),
    async reserve() {},
  };
  const pieces = [];
  await station.crew.start();
  try {
    for await (const piece of stage(reading)) pieces.push(Buffer.from(piece));
  } catch (error) {
    result.error = error;
  }
  await station.close();
  reading.scope.release();
  const bytes = Buffer.concat(pieces);
  return { ...result, ...reading.tally.totals, bytes, text: bytes.toString() };
}
