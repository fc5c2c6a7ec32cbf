import { escapeControls, type Failure } from '../shared/base';
import {
  ClosingNotes,
  FAILED,
  isTerminal,
  type Messages,
  progressDelay,
  runCommand,
  StdoutOutput,
} from '../shared/cli';
import { Counters, type JobResult } from '../shared/engine';
import {
  askServers,
  expandOperands,
  findFiles,
  type Input,
  inputOf,
  refuseOwnOutput,
  refuseSharedKey,
  STDIN,
} from '../shared/input';
import { hasQuery, narrows, planFrom, sinkSettings, type Values } from '../shared/options';
import { command, type options } from './command';
import { refuseStrayOperands, splitOperands } from './pattern-operand';
import { choosePrinting, summaryLine } from './printing';

const NO_MATCH = 1;
/** The errors that -s silences. They are all about opening a file: damage is always reported. */
const UNREADABLE = ['ENOENT', 'EACCES', 'EISDIR', 'ENOTDIR', 'ELOOP'];
/** How much of each input --list-fields reads. The bytes bound the time where records are huge, or where there are none. */
const SAMPLE = { records: 1000, bytes: 16 * 2 ** 20 };

export function start(): void {
  runCommand(command, main);
}

async function main(
  values: Values<typeof options>,
  operands: string[],
  messages: Messages,
  order: string[],
): Promise<number | 'usage'> {
  const split = splitOperands(values, operands, messages.warn);
  if (!split || (split.files.length === 0 && !values.recursive && isTerminal(0))) return 'usage';
  const paths = split.files.length > 0 || values.recursive ? expandOperands(split.files) : [STDIN];
  refuseStrayOperands(values, split.pattern, paths);
  const descent = { followsLinks: values.dereferenceRecursive ?? false, excluded: values.excludeDir ?? [] };
  const rules = rulesInOrder(values, order);
  const { files, failures, hasFolder } = findFiles(paths, rules, values.recursive ? descent : undefined);

  const toTerminal = isTerminal(1);
  const given = split.pattern === undefined ? values : { ...values, pattern: [split.pattern] };
  const { mode, style, grepStyle } = choosePrinting(given, hasFolder ? Infinity : paths.length, toTerminal);
  const needsOneLine = mode !== 'lines' && mode !== 'count' && values.maxCount !== 0;
  const progressMs = progressDelay(values.progress);
  const hasProgress = progressMs !== undefined;
  const takesSample = values.listFields && values.maxCount === undefined;
  const maxCount = needsOneLine ? 1 : takesSample ? SAMPLE.records : values.maxCount;
  const plan = planFrom(
    { ...given, maxCount },
    {
      sampleBytes: takesSample && !hasQuery(values) && !narrows(values) ? SAMPLE.bytes : undefined,
      style: mode === 'lines' ? style : { type: 'none' },
      output: mode === 'lines' ? { toTerminal } : undefined,
      countsLines: grepStyle.lineNumbers || hasProgress,
      explains: values.explain ? 'run' : mode !== 'quiet' && isTerminal(2) ? 'empty' : undefined,
      mayBlock: !hasProgress,
      warn: messages.warn,
    },
  );
  if (values.maxCount === 0 && mode !== 'filesWithoutMatch') return NO_MATCH;

  refuseSharedKey(files, plan.http);
  // The share that is done needs the size of every input.
  if (hasProgress) await askServers(files, plan.http, messages);
  const inputs = (mode === 'lines' ? refuseOwnOutput(files, failures) : files).map(inputOf);
  for (const input of inputs) {
    if (input.kind === 'stdin') input.label = values.label ?? input.label;
    if (toTerminal) input.label = escapeControls(input.label);
  }
  const complain = (failure: Failure, subject: string): void => {
    if (!(values.noMessages && UNREADABLE.includes(failure.code))) messages.fail(failure, subject);
  };
  for (const { path, failure } of failures) complain(failure, path);

  // The output options also apply to what -c, -l and -L print.
  const settings = plan.sink ?? sinkSettings(mode === 'quiet' ? {} : values, toTerminal, messages.warn);
  const stdout = new StdoutOutput(plan, settings, messages, hasProgress ? new Counters() : undefined);
  const notes = new ClosingNotes(messages, values.ignoreErrors);
  let failed = failures.length > 0;
  const commit = async (input: Input, result: JobResult): Promise<void> => {
    const { label } = input;
    const { failure } = result;
    if (mode === 'quiet' && result.selected > 0) process.exit(0);
    notes.note(input, result);
    // Where one selected line settles the answer, it does not matter what came before it.
    const isSettled = needsOneLine && result.selected > 0;
    if (!isSettled) notes.noteUnread(input, label, result);
    failed ||= failure !== undefined;
    if (mode !== 'lines') await stdout.sink.write(Buffer.from(summaryLine(mode, label, result, grepStyle)));
    if (settings.lineBuffered) await stdout.sink.flush();
    if (!failure) return;
    await stdout.settle();
    complain(failure, label);
  };
  await stdout.run(inputs, commit, progressMs, stdout.isOrdered && mode !== 'quiet');
  notes.guardedCells += await stdout.end();
  notes.tellGuardedCells();
  notes.explainEmptyResult();
  const hasUnread = notes.tellUnread(inputs);
  return failed || hasUnread ? FAILED : notes.hasSelected ? 0 : NO_MATCH;
}

/** The last rule that matches a name decides, so the order between --include and --exclude matters. */
function rulesInOrder(
  { include = [], exclude = [] }: Values<typeof options>,
  order: string[],
): { glob: string; includes: boolean }[] {
  const globs: Record<string, string[]> = { include: [...include], exclude: [...exclude] };
  return order.flatMap((key) => {
    const glob = globs[key]?.shift();
    return glob === undefined ? [] : { glob, includes: key === 'include' };
  });
}
