import { usageError } from '../shared/base';
import { FAILED, isTerminal, type Messages, progressDelay, runCommand, StdoutOutput } from '../shared/cli';
import { Counters, type JobResult } from '../shared/engine';
import {
  askServers,
  expandOperands,
  type Input,
  inputOf,
  lookUp,
  refuseHeaderOperand,
  refuseOwnOutput,
  refuseSharedKey,
  STDIN,
} from '../shared/input';
import { planFrom, type Values } from '../shared/options';
import { command, type options } from './command';
import { LastLine } from './last-line';
import { printListing } from './listing';

export function start(): void {
  runCommand(command, main);
}

async function main(values: Values<typeof options>, operands: string[], messages: Messages): Promise<number | 'usage'> {
  if (operands.length === 0 && isTerminal(0)) return 'usage';
  if (values.json && !values.list) throw usageError('--json is a format for --list; add --list');
  refuseHeaderOperand(operands);
  const paths = operands.length > 0 ? expandOperands(operands) : [STDIN];
  const files = paths.map(lookUp);
  if (values.list) {
    // A listing decodes nothing, so it plans only its requests.
    const { httpHeader, retries, httpTimeout } = values;
    const { http } = planFrom({ httpHeader, retries, httpTimeout }, messages);
    refuseSharedKey(files, http);
    await askServers(files, http, messages);
    return printListing(files.map(inputOf), values, messages);
  }

  if (!values.test) refuseOwnOutput(files);
  const output = values.test ? undefined : { toTerminal: isTerminal(1) };
  const progressMs = progressDelay(values.progress);
  const mayBlock = progressMs === undefined;
  const plan = planFrom(values, { output, checksIndex: values.test, mayBlock, warn: messages.warn });
  refuseSharedKey(files, plan.http);
  const stdout = new StdoutOutput(plan, plan.sink ?? { lineBuffered: false }, messages, new Counters());
  if (progressMs !== undefined) await askServers(files, plan.http, messages);
  const inputs = files.map(inputOf);
  const lastLine = new LastLine();
  stdout.onBytes = lastLine.follow;
  // Other outputs join the bytes as cat does, since the inputs may be the parts of one file.
  const holdsRecords = (plan.sink?.cluster ?? plan.sink?.encode?.indexKeys) !== undefined;
  let status = 0;
  const commit = async (input: Input, { failure }: JobResult): Promise<void> => {
    const newline = lastLine.takeMissingNewline();
    if (newline && holdsRecords && input !== inputs.at(-1)) await stdout.sink.write(newline);
    if (!failure) return;
    status = FAILED;
    await stdout.settle();
    messages.fail(failure, input.label, newline && 'its last line is cut');
  };
  await stdout.run(inputs, commit, progressMs);
  await stdout.end();
  return status;
}
