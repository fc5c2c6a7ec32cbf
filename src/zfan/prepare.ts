// Decides all that a run will do, and refuses what is wrong with it, before any input is read.

import { basename, resolve } from 'node:path';
import { plural, shellWord, usageError } from '../shared/base';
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
import { hiddenField } from '../shared/output';
import { columnNameOf, type Key, parseNamedKeys } from '../shared/record';
import { foundConfigRefusal } from './config';
import { inputStamp, queryDigest, settingsDigest } from './digest';
import { compareWithEarlier, type Item } from './existing';
import { History, isOutdated } from './history';
import { findInputs, refuseMissingPattern, warnOfInputs, withSlashes } from './inputs';
import type { FanValues } from './options';
import { naming, pairUp, refuseCollisions, reportClash, STDOUT, splitPairs } from './outputs';
import { dropTornRecord, type RunDigests } from './report';
import { parseShard, reportOfShard, takeShare } from './shard';
import { type Access, accessOf } from './store/access';
import type { SplitSettings } from './store/file-writer';
import { columnNames, newColumns } from './store/folder-names';
import { sortBytesFor } from './store/sorter';
import { isTemporary } from './store/temporaries';
import { Tree } from './store/tree';
import { sharedNameWarning } from './urls';

const DEFAULT_MAX_SPLITS = 100_000;

export interface Prepared extends Pick<Findings, 'missing' | 'passedOver'> {
  plan: Plan;
  split?: SplitSettings;
  items: Item[];
  directory: string;
  keepPartial: boolean;
  skipExisting: boolean;
  /** What all the inputs allow, for the report and the folders that they share. */
  access: Access;
  /** Says that inputs which were finished under earlier rules are done again. */
  notice?: string;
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
  const splitKeys = parseNamedKeys(splitBy ?? []);
  refuseHiddenFields(values, splitKeys);
  const plan = planFrom(
    { ...values, findsRows: true },
    {
      style: !writes ? { type: 'none' } : splitBy ? { type: 'split', rows, newColumns: newColumns(splitKeys) } : rows,
      output: writes ? output : undefined,
      countsLines: countsLines || report !== undefined,
      explains,
      warn,
      remark,
      onList: (lines) => report !== undefined && lists.push(lines),
    },
  );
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
  const settings = report === undefined ? undefined : settingsDigest(values, names, lists);
  const history = values.resume && writes ? new History(reportFile as string, settings as string) : undefined;
  if (reportFile !== undefined) dropTornRecord(reportFile);
  const shardCount = Math.min(shard?.count ?? 0, data.length);
  await history?.read(Array.from({ length: shardCount }, (_, at) => reportOfShard(values.report as string, at + 1)));
  let pairs = pairUp(history?.withoutOutputs(data) ?? data, names, writes && !splitBy, remark);
  const access = accessOf(pairs);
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
  if (splitBy) {
    const tree = new Tree(directory, columnNames(splitKeys), access);
    const { threads, memory } = plan.resources;
    const sortBytes = sortBytesFor(Math.min(threads, pairs.length), memory);
    split = { columns: tree.columns, maxSplits: values.maxSplits ?? DEFAULT_MAX_SPLITS, sortBytes, memory };
    pairs = splitPairs(pairs, tree, writes, remark);
  }
  warnOfInputs(findings, warn);
  const { share, listDigest } = shard ? takeShare(pairs, shard) : { share: pairs, listDigest: undefined };
  history?.refuseOtherList(listDigest);
  await askServers(share, plan.http, { warn: remark, signal });
  // A URL that cannot be read is a failure, as a missing file is.
  for (const { path, remote } of pairs) if (remote?.failure) missing.push({ path, failure: remote.failure });
  const digests = settings === undefined ? undefined : { settingsDigest: settings, listDigest };

  const items: Item[] = share.filter(({ remote }) => !remote?.failure);
  let outdated = 0;
  for (const item of items) {
    if (digests) Object.assign(item, { stamp: inputStamp(item), queryDigest: queryDigest(item) });
    if (!writes) continue;
    const record = history?.recordOf(item);
    compareWithEarlier(item, record, values.force ?? false);
    if (record && isOutdated(record) && !item.conflict) outdated++;
    const doubt = !record && item.stored && sharedNameWarning(item, directory);
    if (doubt) (item.stored?.files ? warn : remark)(doubt);
  }
  const notice =
    outdated > 0
      ? `doing ${plural(outdated, 'input')} again, which an earlier release finished under other rules`
      : undefined;
  const { keepPartial = false, skipExisting = false } = values;
  return {
    missing,
    passedOver,
    plan,
    split,
    items,
    directory,
    keepPartial,
    skipExisting,
    access,
    notice,
    report,
    digests,
  };
}

function refuseContradictions({
  countBy,
  splitBy,
  maxSplits,
  output,
  report,
  resume,
  force,
  skipExisting,
}: FanValues): void {
  if (force && skipExisting) throw usageError('--force replaces the outputs that --skip-existing keeps; leave one out');
  for (const [key, path] of Object.entries({ output, report }))
    if (path?.includes('://') && !exists(path)) throw usageError(`--${key} cannot be a URL; give a local path`);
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

/**
 * Refuses a column of --fields that is named like a split's folders but holds another key, unless the format is text,
 * which has no names. Without --fields, `wholeRecords` checks each record as it is written.
 */
function refuseHiddenFields({ fields = [], format }: FanValues, splitKeys: Key[]): void {
  const columns = columnNames(splitKeys).map(decodeURIComponent);
  const added = newColumns(splitKeys);
  for (const field of format === 'text' ? [] : parseNamedKeys(fields)) {
    const hides = (column: string, index: number): boolean =>
      column.toLowerCase() === columnNameOf(field).toLowerCase() &&
      field.text !== splitKeys[index].text &&
      (field.name !== undefined || added.includes(column));
    if (columns.some(hides)) throw hiddenField(columnNameOf(field));
  }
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
