// Decides all that a run will do, and refuses what is wrong with it, before any input is read.

import { basename, resolve } from 'node:path';
import { shellWord, usageError } from '../shared/base';
import type { Plan } from '../shared/engine';
import {
  askServers,
  exists,
  type Findings,
  looksLikeDataFile,
  PLATFORM,
  refuseSharedKey,
  STDIN,
  statOf,
} from '../shared/input';
import { fieldStyle, planFrom, sinkSettings } from '../shared/options';
import { parseKeys } from '../shared/record';
import { foundConfigRefusal } from './config';
import { inputStamp, outputStamp, settingsDigest } from './digest';
import { withFormerNames } from './former-names';
import { findInputs, refuseMissingPattern, warnOfInputs, withSlashes } from './inputs';
import type { FanValues } from './options';
import { naming, type Pair, pairUp, refuseCollisions, reportClash, STDOUT, splitPairs } from './outputs';
import { dropTornRecord, pairKey, type ReportRecord, type RunDigests, readFinished } from './report';
import { parseShard, reportOfShard, takeShare } from './shard';
import type { SplitSettings } from './store/file-writer';
import { columnNames } from './store/folder-names';
import { sortBytesFor } from './store/sorter';
import { isTemporary } from './store/temporaries';
import { Tree } from './store/tree';
import { absolutePath, sharedNameWarning } from './urls';

const DEFAULT_MAX_SPLITS = 100_000;

export interface Item extends Pair {
  stamp?: string | null;
  /** Why the input is not read: the report has it as done, its output exists, or that is not the one recorded. */
  skip?: 'done' | 'exists' | 'altered';
}

export interface Prepared extends Pick<Findings, 'missing' | 'passedOver'> {
  plan: Plan;
  split?: SplitSettings;
  items: Item[];
  directory: string;
  keepPartial: boolean;
  /** A path, or STDOUT. */
  report?: string;
  digests?: RunDigests;
}

interface Surroundings {
  toTerminal: boolean;
  countsLines: boolean;
  explains?: 'empty' | 'run';
  /** For a warning that lines may be missing, which --quiet does not silence. */
  warn(message: string): void;
  remark(message: string, subject?: string): void;
  signal?: AbortSignal;
  /** Set if the inputs are those of a config that was found, and not named. */
  refusesUrls?: boolean;
}

export async function prepare(
  values: FanValues,
  { toTerminal, countsLines, explains, warn, remark, signal, refusesUrls }: Surroundings,
): Promise<Prepared> {
  refuseContradictions(values);
  const { countBy, splitBy } = values;
  const writes = !values.noWrite || countBy !== undefined;
  const directory = countBy ? STDOUT : withSlashes(values.output || './');
  const shard = values.shard === undefined ? undefined : parseShard(values.shard);
  const report = values.report && reportOfShard(values.report, shard?.index);
  const reportFile = report === STDOUT ? undefined : report;
  if (values.resume && reportFile === undefined)
    throw usageError('--resume reads what --report wrote; add --report FILE');
  if (writes && directory !== STDOUT) checkDirectory(directory, remark);
  if (countBy && values.output && values.output !== STDOUT)
    remark('--count-by prints its table on stdout, so --output does nothing');

  const lists: string[][] = [];
  const isAllOnStdout = directory === STDOUT || String(values.input) === STDIN;
  const output = { toTerminal: toTerminal && isAllOnStdout };
  const rows = fieldStyle(values, output.toTerminal) ?? { type: 'lines' };
  const plan = planFrom(values, {
    style: !writes ? { type: 'none' } : splitBy ? { type: 'split', rows } : rows,
    output: writes ? output : undefined,
    countsLines: countsLines || report !== undefined,
    explains,
    checksRows: true,
    warn,
    remark,
    onList: (lines) => report !== undefined && lists.push(lines),
  });
  // The names of outputs depend on compression even when none is written, since a run says which exist.
  const sink = plan.sink ?? sinkSettings(values, false, remark);

  const findings = findInputs(values);
  if (refusesUrls && findings.files.some(({ remote }) => remote))
    throw foundConfigRefusal("the config's inputs have a URL");
  refuseSharedKey(findings.files, plan.http);
  // A missing operand may be a pattern that lacks its -e. That matters only if there are inputs or a report to get wrong.
  if (findings.files.length > 0 || report !== undefined) refuseMissingPattern(values, findings);
  const { files, missing, passedOver } = findings;
  const names = naming(values, directory, sink.encode !== undefined);
  const isReport = reportMatcher(values.report);
  const data = files.filter(({ path, named }) => named || !(isTemporary(path) || isReport(path)));
  const tree = splitBy && new Tree(directory, columnNames(parseKeys(splitBy)));
  const keepsExtension = await withFormerNames(data, names, values, tree, warn);
  let pairs = pairUp(data, { ...names, keepsExtension }, writes && !splitBy, remark);
  const toStdout = writes && pairs.some(({ output }) => output === STDOUT);
  if (toStdout && splitBy)
    throw usageError('--split-by names files after their inputs, and stdin has no name; give a file');
  if (toStdout && (report === STDOUT || values.resume)) {
    throw usageError(
      `${values.resume ? '--resume' : '--report -'} cannot go with output on stdout; write to a directory`,
    );
  }
  const overwriter = writes && pairs.find(({ output }) => output !== STDOUT && isReport(output));
  if (overwriter) throw reportClash(overwriter.output);
  if (writes) refuseCollisions(pairs, reportFile);
  let split: SplitSettings | undefined;
  if (tree) {
    const { threads, memory } = plan.resources;
    const sortBytes = sortBytesFor(Math.min(threads, pairs.length), memory);
    split = { columns: tree.columns, maxSplits: values.maxSplits ?? DEFAULT_MAX_SPLITS, sortBytes, memory };
    pairs = splitPairs(pairs, tree, remark, warn);
  }
  warnOfInputs(findings, names.suffix, warn);
  const ask = (some: Pair[]): Promise<void> => askServers(some, plan.http, { warn: remark, signal });
  const { share, listDigest } = shard
    ? await takeShare(pairs, shard, values.report, { askServers: ask, warn })
    : { share: pairs, listDigest: undefined };
  await ask(share);
  // A URL that cannot be read is a failure, as a missing file is.
  for (const { path, remote } of pairs) if (remote?.failure) missing.push({ path, failure: remote.failure });
  const digests =
    report === undefined ? undefined : { settingsDigest: settingsDigest(values, names, lists), listDigest };
  if (reportFile !== undefined) dropTornRecord(reportFile);
  const finished =
    values.resume && writes ? await readFinished(reportFile as string, digests as RunDigests) : undefined;

  const items = share
    .filter(({ remote }) => !remote?.failure)
    .map((pair) => {
      const item: Item = pair;
      if (digests) item.stamp = inputStamp(pair);
      const record = finished?.get(pairKey(absolutePath(pair.path), resolve(pair.output)));
      if (writes && (record || pair.outputExists)) item.skip = reasonToSkip(item, record, values.force ?? false);
      const doubt = writes && !record && pair.output !== STDOUT && sharedNameWarning(pair, directory);
      if (doubt) (pair.outputExists ? warn : remark)(doubt);
      return item;
    });
  const keepPartial = values.keepPartial ?? false;
  return { missing, passedOver, plan, split, items, directory, keepPartial, report, digests };
}

function refuseContradictions({ countBy, splitBy, maxSplits, output, report, resume }: FanValues): void {
  if ([output, report].some((path) => path?.includes('://') && !exists(path)))
    throw usageError('--output and --report cannot be URLs; give a local path');
  if (countBy && splitBy) throw usageError('--count-by writes a table and --split-by writes files; leave one out');
  if (countBy && resume)
    throw usageError(
      '--count-by needs every input for its table, so it cannot --resume; use --shard, and add up the tables',
    );
  if (splitBy && output === STDOUT) throw usageError('--split-by writes folders; give --output a directory');
  if (maxSplits !== undefined && !splitBy) throw usageError('--max-splits has nothing to limit; add --split-by KEY');
}

function checkDirectory(directory: string, remark: (message: string) => void): void {
  const kind = statOf(directory)?.kind;
  const remedy = `for one merged file, write --output - > ${shellWord(directory)}`;
  if (kind && kind !== 'directory') throw usageError(`${directory}: --output takes a directory; ${remedy}`);
  if (!kind && looksLikeDataFile(directory))
    remark(`${directory} will be a folder, with an output for each input, and a / at its end silences this; ${remedy}`);
}

/** Without --force, the only output that is replaced is one that the report has as written, for an input that changed. */
function reasonToSkip(
  { stamp, output, outputExists, split }: Item,
  record: ReportRecord | undefined,
  force: boolean,
): Item['skip'] {
  if (split?.isUnfinished) return undefined;
  const isUnchanged = stamp !== null && record?.inputStamp === stamp;
  if (record?.status !== 'written')
    return record && isUnchanged ? 'done' : outputExists && !force ? 'exists' : undefined;
  if (!isUnchanged || !outputExists || (split?.files ?? 1) < (record.outputFiles ?? 1)) return undefined;
  if ((split ? split.stamp() : outputStamp(output)) === record.outputStamp) return 'done';
  return force ? undefined : 'altered';
}

/** Recognises any shard's report, which a wide glob must not take for an input. */
function reportMatcher(template: string | undefined): (path: string) => boolean {
  if (template === undefined) return () => false;
  const parts = resolve(template)
    .split('{shard}')
    .map((part) => part.replace(/\W/g, '\\$&'));
  const pattern = new RegExp(`^${parts.join('\\d+')}$`, PLATFORM.ignoresCase ? 'i' : '');
  const ending = basename(template).replace(/.*\{shard\}/s, '');
  return (path) => (PLATFORM.ignoresCase || path.endsWith(ending)) && pattern.test(resolve(path));
}
