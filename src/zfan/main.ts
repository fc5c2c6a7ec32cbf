import { FAILED, type Main, runCommand } from '../shared/cli/command';
import { mergedStdout, refuseOwnOutput } from '../shared/cli/merged-stdout';
import { beforeEnd, hearSignalsAfter } from '../shared/cli/signals';
import { isTerminal } from '../shared/cli/stdout';
import { Counts } from '../shared/groups/counts';
import { recordFormatter } from '../shared/ndjson';
import { wasRead } from '../shared/pipeline/job';
import { createCounters, readCounters } from '../shared/pipeline/tally';
import { Progress } from '../shared/progress/display';
import { tableStyle } from '../shared/render/style';
import { escapeControls } from '../shared/render/terminal';
import { command, type options } from './command';
import { Commentary } from './commentary';
import { withConfig } from './config';
import { Fan } from './fan';
import { STDOUT } from './outputs';
import { prepare } from './prepare';

export function start(): void {
  runCommand(command, main);
}

const main: Main<typeof options> = async (given, messages) => {
  const values = withConfig(given, messages);
  const { quiet = false, progress: showsProgress = isTerminal(2) } = values;
  const warn = quiet ? () => {} : messages.warn;
  const toTerminal = isTerminal(1);
  const prepared = await prepare(values, {
    toTerminal,
    countsLines: showsProgress || !quiet,
    warn,
    warnAlways: messages.warn,
  });
  const { plan, resources } = prepared;
  const fan = new Fan(prepared);
  const { jobs } = fan;
  beforeEnd(() => fan.tidy());

  // Stdout carries one of three things: the lines, the report or the counts.
  const linesOnStdout =
    plan.sink && (prepared.directory === STDOUT || jobs.some(({ target }) => !target)) ? plan.sink : undefined;
  const formatRecord = prepared.report === STDOUT ? recordFormatter() : undefined;
  const printsCounts = !plan.sink && !formatRecord;
  if (linesOnStdout) refuseOwnOutput(jobs.map(({ item }) => item));
  const counters = createCounters();
  const { merge, sink, settle } = mergedStdout(linesOnStdout ?? { lineBuffered: true }, {
    resources,
    messages,
    counters: linesOnStdout && counters,
  });

  const counts = values.countBy && new Counts(prepared.groupBy, tableStyle(values, toTerminal), resources.memory);
  const commentary = new Commentary(messages, quiet);
  const progress = showsProgress ? new Progress(jobs, counters, true, messages) : undefined;
  let printing = Promise.resolve();
  await fan.run({
    merge: counts ?? (linesOnStdout || printsCounts ? merge : undefined),
    counters,
    settle,
    confirm: hearSignalsAfter,
    warn: messages.warn,
    beforeEnd,
    async onOutcome(outcome) {
      const { record, ran } = outcome;
      if (ran) progress?.jobEnded(ran.job, ran.result);
      if (formatRecord) await printLine(formatRecord(record), true);
      if (printsCounts && ran && wasRead(ran.result)) {
        const name = toTerminal ? escapeControls(ran.job.label) : ran.job.label;
        await printLine(Buffer.from(`${name}:${record.selected}\n`), toTerminal || record.error !== null);
      }
      commentary.note(outcome);
    },
  });
  commentary.guardedCells += (await counts?.writeTo(sink)) ?? 0;
  await sink.end();
  progress?.stop();
  commentary.summarise(readCounters(counters), prepared.passedOver, Boolean(values.include ?? values.exclude));
  return commentary.counts.failed > 0 ? FAILED : 0;

  /** One line at a time, though inputs may end together. */
  function printLine(line: Buffer, flushes: boolean): Promise<void> {
    printing = printing.then(() => sink.write(line)).then(() => (flushes ? sink.flush() : undefined));
    return printing;
  }
};
