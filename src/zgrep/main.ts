import { FAILED, type Main, runCommand, showUsage } from '../shared/cli/command';
import { mergedStdout, OWN_OUTPUT, ownOutputTest, refuseOwnOutput } from '../shared/cli/merged-stdout';
import { guardedCellsNotice } from '../shared/cli/notices';
import { isTerminal } from '../shared/cli/stdout';
import { decodeSettings } from '../shared/decode/settings';
import type { Failure } from '../shared/errors';
import { expandOperands, jobFor } from '../shared/find/operands';
import { Counts } from '../shared/groups/counts';
import { selectSettings } from '../shared/pipeline/job';
import { groupSeparator } from '../shared/render/grep';
import { tableStyle } from '../shared/render/style';
import { escapeControls } from '../shared/render/terminal';
import { resources as findResources } from '../shared/schedule/resources';
import { runJobs } from '../shared/schedule/run';
import { buildQuery } from '../shared/select/query';
import { sinkSettings } from '../shared/sink/settings';
import { nameOf, STDIN } from '../shared/source/source';
import { command, type options } from './command';
import { findFiles } from './files';
import { splitOperands } from './pattern-operand';
import { choosePrinting, summaryLine } from './printing';

const NO_MATCH = 1;
/** What -s keeps quiet about. Damage is never among them. */
const UNREADABLE = ['ENOENT', 'EACCES', 'EISDIR', 'ENOTDIR', 'ELOOP'];

export function start(): void {
  runCommand(command, main);
}

const main: Main<typeof options> = async ({ values, operands }, messages) => {
  const split = splitOperands(values, operands, messages.warn);
  if (!split || (split.files.length === 0 && !values.recursive && isTerminal(0))) return showUsage(command, messages);
  const query = buildQuery(
    { ...values, groupBy: values.countBy, ...(split.pattern !== undefined && { pattern: [split.pattern] }) },
    messages.warn,
  );
  const paths = split.files.length > 0 || values.recursive ? expandOperands(split.files) : [STDIN];
  const { files, failures, hasFolder } = findFiles(paths, values, process.argv);

  const toTerminal = isTerminal(1);
  const { mode, style, grepStyle } = choosePrinting(values, query, hasFolder ? Infinity : paths.length, toTerminal);
  if (query.maxCount === 0 && mode !== 'filesWithoutMatch') return NO_MATCH;
  if (mode !== 'lines' && mode !== 'count') query.maxCount = Math.min(query.maxCount, 1);
  if (mode === 'lines') refuseOwnOutput(files.filter(({ isBelow }) => !isBelow));
  const isOwnOutput = mode === 'lines' && hasFolder ? ownOutputTest() : () => false;
  for (const { path } of files.filter(isOwnOutput))
    failures.push({ path, failure: { code: 'USAGE', message: OWN_OUTPUT } });
  const jobs = files
    .filter((file) => !isOwnOutput(file))
    .map((file) => {
      const label = file.path === STDIN ? (values.label ?? nameOf(STDIN)) : file.path;
      return jobFor(file, toTerminal ? escapeControls(label) : label);
    });
  const complain = ({ code, message }: Failure, subject: string): void => {
    if (!(values.noMessages && UNREADABLE.includes(code))) messages.say(message, subject);
  };
  for (const { path, failure } of failures) complain(failure, path);

  const resources = findResources(values);
  const output = sinkSettings(mode === 'quiet' ? {} : values, toTerminal, messages.warn);
  const separator = style.type === 'grep' && style.context ? groupSeparator(style) : undefined;
  const { merge, sink, settle } = mergedStdout(output, { resources, messages, separator });
  const counts =
    style.type === 'groups' && mode === 'lines'
      ? new Counts(query.groupBy, tableStyle(values, toTerminal), resources.memory)
      : undefined;
  let selected = false;
  let failed = failures.length > 0;
  let guardedCells = 0;
  await runJobs({
    plan: {
      decode: decodeSettings(values, resources.memory),
      select: selectSettings(values, query, mode === 'lines' ? style : { type: 'none' }, grepStyle.lineNumbers),
      sink: mode === 'lines' ? output : undefined,
      mayBlock: true,
    },
    jobs,
    resources,
    merge: mode === 'quiet' ? undefined : (counts ?? merge),
    warn: messages.warn,
    beforeEnd: (action) => process.on('exit', action),
    async onResult(job, result) {
      const { failure } = result;
      if (mode === 'quiet' && result.selected > 0) process.exit(0);
      selected ||= result.selected > 0;
      failed ||= failure !== undefined;
      guardedCells += result.guardedCells;
      if (mode !== 'lines') await sink.write(Buffer.from(summaryLine(mode, job.label, result, grepStyle)));
      if (output.lineBuffered) await sink.flush();
      if (!failure) return;
      await settle();
      complain(failure, job.label);
    },
  });
  guardedCells += (await counts?.writeTo(sink)) ?? 0;
  await sink.end();
  if (guardedCells > 0) messages.say(guardedCellsNotice(guardedCells));
  return failed ? FAILED : selected ? 0 : NO_MATCH;
};
