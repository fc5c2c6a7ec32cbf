import { escapeControls, recordFormatter } from '../shared/base';
import {
  beforeEnd,
  FAILED,
  hearSignalsAfter,
  isTerminal,
  type Messages,
  Progress,
  requireStdout,
  runCommand,
  StdoutOutput,
} from '../shared/cli';
import { Counters, wasRead } from '../shared/engine';
import { refuseOwnOutput } from '../shared/input';
import type { Values } from '../shared/options';
import { command } from './command';
import { Commentary } from './commentary';
import { withConfig } from './config';
import { Fan } from './fan';
import type { options } from './options';
import { STDOUT } from './outputs';
import { prepare } from './prepare';

export function start(): void {
  runCommand(command, main);
}

async function main(given: Values<typeof options>, operands: string[], messages: Messages): Promise<number> {
  const values = withConfig(given, operands, messages);
  const { quiet = false, progress: showsProgress = isTerminal(2) } = values;
  const toTerminal = isTerminal(1);
  const { warn } = messages;
  const remark = quiet ? () => {} : warn;
  const prepared = await prepare(values, {
    toTerminal,
    countsLines: showsProgress || !quiet,
    explains: values.explain ? 'run' : quiet ? undefined : 'empty',
    warn,
    remark,
    // The user chose the inputs only if they, or the config, are named on the command line.
    refusesUrls: operands.length === 0 && (given.input ?? given.filesFrom ?? given.config) === undefined,
  });
  const { plan } = prepared;
  if (prepared.notice) messages.say(prepared.notice);
  const fan = new Fan(prepared);
  const { inputs } = fan;
  const commentary = new Commentary(messages, quiet, values.ignoreErrors);
  beforeEnd((isInterrupted) => {
    fan.tidy();
    if (isInterrupted) commentary.tellHowToResume(prepared, values);
  });

  // Stdout carries one of three things: the lines, the report or the counts.
  const linesOnStdout =
    plan.sink && (prepared.directory === STDOUT || inputs.some(({ stored }) => !stored)) ? plan.sink : undefined;
  const formatRecord = prepared.report === STDOUT ? recordFormatter() : undefined;
  const printsCounts = !plan.sink && !formatRecord;
  if (linesOnStdout) refuseOwnOutput(inputs.map(({ item }) => item));
  if (inputs.some(({ stored }) => stored)) requireStdout();
  const counters = new Counters();
  const stdout = new StdoutOutput(plan, linesOnStdout ?? { lineBuffered: true }, messages, linesOnStdout && counters);
  const { sink } = stdout;

  const progress = showsProgress ? new Progress(inputs, counters, true, messages) : undefined;
  let printing = Promise.resolve();
  await fan.run({
    stdout: linesOnStdout || printsCounts ? stdout : undefined,
    counters,
    settle: stdout.settle,
    confirm: hearSignalsAfter,
    warn,
    explain: messages.say,
    beforeEnd,
    async onOutcome(outcome) {
      const { record, ran } = outcome;
      if (ran) progress?.jobEnded(ran.input, ran.result);
      if (formatRecord) await printLine(formatRecord(record), true);
      if (printsCounts && ran && wasRead(ran.result)) {
        const name = toTerminal ? escapeControls(ran.input.label) : ran.input.label;
        await printLine(Buffer.from(`${name}:${record.selected}\n`), toTerminal || record.error !== null);
      }
      commentary.note(outcome);
    },
  });
  commentary.notes.guardedCells += await stdout.end();
  progress?.stop();
  commentary.summarise(counters.read(), prepared.passedOver, Boolean(values.include ?? values.exclude));
  const hasUnread = commentary.notes.tellUnread(prepared.items);
  return commentary.counts.failed > 0 || hasUnread ? FAILED : 0;

  /** One line at a time, though inputs may end together. */
  function printLine(line: Buffer, flushes: boolean): Promise<void> {
    printing = printing.then(() => sink.write(line)).then(() => (flushes ? sink.flush() : undefined));
    return printing;
  }
}
