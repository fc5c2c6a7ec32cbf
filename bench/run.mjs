// npm run bench -- [--rounds 3] [--scale 1] [--seed 1] [--dir DIR] [--no-peers] [ROW...]
// A ROW is any part of a row's name. Prints a Markdown table, and exits 1 if a row misses its limit.
//
// A row, in workloads/, has commands, of which `base` is the yardstick and `ours` is under test, and limits on ours:
// `base` bounds its ratio to the base, and `peers` its ratio to the best peer. Every command but a base that only
// decodes arrives at counts, which must add up to the same total unless the row says `countsDiffer`.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { Corpus } from './corpus.mjs';
import { median, race, ratio } from './measure.mjs';
import { DUMPS } from './workloads/dumps.mjs';
import { ENGLISH } from './workloads/english.mjs';
import { ESCAPES } from './workloads/escapes.mjs';
import { FIELDS } from './workloads/fields.mjs';
import { FILES } from './workloads/files.mjs';
import { FORMATS } from './workloads/formats.mjs';
import { INDEX } from './workloads/index.mjs';
import { LIBRARY } from './workloads/library.mjs';
import { OVERHEADS } from './workloads/overheads.mjs';
import { RECORDS } from './workloads/records.mjs';
import { REPACK } from './workloads/repack.mjs';
import { SEARCHES } from './workloads/searches.mjs';
import { TEXT } from './workloads/text.mjs';
import { URLS } from './workloads/urls.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string', default: '3' },
    scale: { type: 'string', default: '1' },
    seed: { type: 'string', default: '1' },
    dir: { type: 'string', default: join(tmpdir(), 'zjtools-bench') },
    'no-peers': { type: 'boolean', default: false },
  },
});
const corpus = new Corpus(resolve(values.dir), Number(values.scale), Number(values.seed));
const scratch = mkdtempSync(join(tmpdir(), 'zjtools-scratch-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

console.log(`${cpus()[0].model}, Node ${process.version}, medians of ${values.rounds} rounds\n`);
console.log(
  '| Workload | Base, s | zjtools, x base | Peak MB | Peers, x base | Limits | Met |\n| --- | --- | --- | --- | --- | --- | --- |',
);
for (const [name, describe] of Object.entries({
  ...SEARCHES,
  ...TEXT,
  ...ENGLISH,
  ...ESCAPES,
  ...FIELDS,
  ...RECORDS,
  ...DUMPS,
  ...FORMATS,
  ...FILES,
  ...INDEX,
  ...REPACK,
  ...URLS,
  ...LIBRARY,
  ...OVERHEADS,
})) {
  if (positionals.length > 0 && !positionals.some((part) => name.includes(part))) continue;
  const { commands, counts, countsDiffer, starts, shares, limits, rounds = 1 } = await describe(corpus);
  const chosen = Object.entries(commands).filter(([key]) => !values['no-peers'] || key === 'base' || key === 'ours');
  const results = race(Object.fromEntries(chosen), { counts, starts }, rounds * Number(values.rounds), scratch);
  if (!countsDiffer)
    checkCounts(
      name,
      Object.entries(results).map(([key, { stdout }]) => [key, stdout]),
    );
  console.log(`| ${[name, ...judge(results, limits, shares)].join(' | ')} |`);
}

function checkCounts(name, outputs) {
  const total = (text) => (text.match(/\d+$/gm) ?? []).reduce((sum, count) => sum + Number(count), 0);
  const totals = outputs
    .filter(([key, text]) => key !== 'base' || total(text) > 0)
    .map(([key, text]) => [key, total(text)]);
  if (new Set(totals.map(([, count]) => count)).size > 1)
    throw new Error(`${name}: the counts differ: ${totals.join('; ')}`);
}

/** `shares` are figures that the row has worked out itself, by the words that follow them, as in "3% fetched". */
function judge({ base, ours, ...peers }, limits, shares = {}) {
  const moreSeconds = base && median(ours.seconds.map((seconds, round) => seconds - base.seconds[round]));
  const megabytes = median(ours.megabytes);
  const figures = {
    base: [base && ratio(ours, base), `${limits.base}x base`],
    peers: [Math.max(0, ...Object.values(peers).map((peer) => ratio(ours, peer))), `${limits.peers}x best peer`],
    seconds: [median(ours.seconds), `${limits.seconds} s (took ${median(ours.seconds).toFixed(1)})`],
    moreSeconds: [moreSeconds, `${limits.moreSeconds} s more than base (took ${moreSeconds?.toFixed(2)} more)`],
    megabytes: [megabytes, `${limits.megabytes} MB`],
    baseMemory: [
      base && megabytes / median(base.megabytes),
      `${limits.baseMemory}x base's ${base && median(base.megabytes).toFixed(0)} MB`,
    ],
  };
  for (const [name, share] of Object.entries(shares))
    figures[name] = [share, `${100 * limits[name]}% ${name} (was ${(100 * share).toFixed(2)}%)`];
  const judged = Object.keys(limits).filter((key) => key !== 'peers' || Object.keys(peers).length > 0);
  const missed = judged.filter((key) => figures[key][0] > limits[key]);
  if (missed.length > 0) process.exitCode = 1;
  const isTimed = base && !limits.baseMemory;
  const verdict = missed.length > 0 ? `no: ${missed.map((key) => figures[key][1]).join(', ')}` : 'yes';
  return [
    isTimed ? median(base.seconds).toFixed(2) : '',
    isTimed ? figures.base[0].toFixed(2) : '',
    megabytes.toFixed(0),
    Object.entries(peers)
      .map(([peer, result]) => `${peer} ${ratio(result, base).toFixed(2)}`)
      .join(', '),
    judged.map((key) => figures[key][1]).join(', '),
    judged.length > 0 ? verdict : '',
  ];
}
