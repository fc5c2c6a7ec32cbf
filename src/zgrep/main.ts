import { existsSync } from 'node:fs';
import { FAILED, type Main, runCommand, showUsage } from '../shared/cli/command';
import { mergedStdout, refuseOwnOutput } from '../shared/cli/merged-stdout';
import { guardedCellsNotice } from '../shared/cli/notices';
import { isTerminal } from '../shared/cli/stdout';
import { decodeSettings } from '../shared/decode/settings';
import { type Job, selectSettings } from '../shared/pipeline/job';
import { groupSeparator } from '../shared/render/grep';
import { escapeControls } from '../shared/render/terminal';
import { resources as findResources } from '../shared/schedule/resources';
import { runJobs } from '../shared/schedule/run';
import { buildQuery, hasQuery } from '../shared/select/query';
import { sinkSettings } from '../shared/sink/settings';
import { nameOf, STDIN } from '../shared/source/source';
import { command, type options } from './command';
import { choosePrinting, summaryLine } from './printing';

const NO_MATCH = 1;
/** What -s keeps quiet about. Damage is never among them. */
const UNREADABLE = ['ENOENT', 'EACCES', 'EISDIR', 'ENOTDIR', 'ELOOP'];

export function start(): void {
  runCommand(command, main);
}

const main: Main<typeof options> = async ({ values, operands }, messages) => {
  const needsPattern = !hasQuery(values);
  if (needsPattern && operands.length === 0) return showUsage(command, messages);
  const files = needsPattern ? operands.slice(1) : operands;
  if (needsPattern && files.length === 0 && values.fields && existsSync(operands[0]))
    messages.warn(`${operands[0]} is taken as the pattern; for every record, put '' before it`);
  if (files.length === 0 && isTerminal(0)) return showUsage(command, messages);
  const query = buildQuery(needsPattern ? { ...values, pattern: [operands[0]] } : values, messages.warn);

  const toTerminal = isTerminal(1);
  const { mode, style, grepStyle } = choosePrinting(values, query, files.length, toTerminal);
  if (query.maxCount === 0 && mode !== 'filesWithoutMatch') return NO_MATCH;
  if (mode !== 'lines' && mode !== 'count') query.maxCount = Math.min(query.maxCount, 1);
  const jobs = (files.length > 0 ? files : [STDIN]).map((path): Job => {
    const label = path === STDIN ? (values.label ?? nameOf(path)) : path;
    return { path, label: toTerminal ? escapeControls(label) : label };
  });
  if (mode === 'lines') refuseOwnOutput(jobs);

  const resources = findResources(values);
  const output = sinkSettings(mode === 'quiet' ? {} : values, toTerminal, messages.warn);
  const separator = style.type === 'grep' && style.context ? groupSeparator(style) : undefined;
  const { merge, sink, settle } = mergedStdout(output, { jobs, resources, messages, separator });
  let selected = false;
  let failed = false;
  let guardedCells = 0;
  await runJobs({
    plan: {
      decode: decodeSettings(values, resources.memory),
      select: selectSettings(values, query, style, grepStyle.lineNumbers),
      sink: mode === 'lines' ? output : undefined,
      mayBlock: true,
    },
    jobs,
    resources,
    merge: mode === 'quiet' ? undefined : merge,
    onWarning: (job, message) => messages.warn(message, job.label),
    async onResult(job, result) {
      const { failure } = result;
      if (mode === 'quiet' && result.selected > 0) process.exit(0);
      selected ||= result.selected > 0;
      failed ||= failure !== undefined;
      guardedCells += result.guardedCells;
      await sink.write(Buffer.from(summaryLine(mode, job.label, result, grepStyle)));
      if (output.lineBuffered) await sink.flush();
      if (failure) await settle();
      if (failure && !(values.noMessages && UNREADABLE.includes(failure.code)))
        messages.say(failure.message, job.label);
    },
  });
  await sink.end();
  if (guardedCells > 0) messages.say(guardedCellsNotice(guardedCells));
  return failed ? FAILED : selected ? 0 : NO_MATCH;
};
