import { FAILED, type Main, runCommand, showUsage } from '../shared/cli/command';
import { mergedStdout, refuseOwnOutput } from '../shared/cli/merged-stdout';
import { hearSignalsAfter } from '../shared/cli/signals';
import { isTerminal } from '../shared/cli/stdout';
import { decodeSettings } from '../shared/decode/settings';
import { usageError } from '../shared/errors';
import { expandOperands, jobFor, lookUp } from '../shared/find/operands';
import { createCounters } from '../shared/pipeline/tally';
import { Progress } from '../shared/progress/display';
import { resources as findResources } from '../shared/schedule/resources';
import { runJobs } from '../shared/schedule/run';
import { sinkSettings } from '../shared/sink/settings';
import { nameOf, STDIN } from '../shared/source/source';
import { command, type options } from './command';
import { printListing } from './listing';

export function start(): void {
  runCommand(command, main);
}

const main: Main<typeof options> = async ({ values, operands }, messages) => {
  if (operands.length === 0 && isTerminal(0)) return showUsage(command, messages);
  if (values.json && !values.list) throw usageError('--json is a format for --list; add --list');
  const paths = operands.length > 0 ? expandOperands(operands) : [STDIN];
  if (values.list) return printListing(paths, values, messages);

  const files = paths.map(lookUp);
  if (!values.test) refuseOwnOutput(files);
  const jobs = files.map((file) => jobFor(file, nameOf(file.path)));
  const resources = findResources(values);
  const decode = { ...decodeSettings(values, resources.memory), checksIndex: values.test };
  const output = sinkSettings(values.test ? {} : values, isTerminal(1), messages.warn);
  const counters = createCounters();
  const { merge, sink, settle } = mergedStdout(output, { resources, messages, counters });
  const progress = values.progress ? new Progress(jobs, counters, false, messages) : undefined;
  let status = 0;
  await runJobs({
    plan: { decode, sink: values.test ? undefined : output, mayBlock: !progress },
    jobs,
    resources,
    merge,
    counters,
    warn: messages.warn,
    beforeEnd: (action) => process.on('exit', action),
    async onResult(job, result) {
      await hearSignalsAfter(job);
      progress?.jobEnded(job, result);
      if (!result.failure) return;
      status = FAILED;
      await settle();
      messages.say(result.failure.message, job.label);
    },
  });
  await sink.end();
  progress?.stop();
  return status;
};
