// This module is the process around a run. It reads the command line, and owns help, messages, signals, progress and
// stdout. The library uses none of it.
//
//   runCommand(command, async (values, operands, messages) => {
//     const plan = planFrom(values, { output: { toTerminal: isTerminal(1) }, warn: messages.warn });
//     const stdout = new StdoutOutput(plan, plan.sink, messages);
//     await stdout.run(operands.map(lookUp).map(inputOf), commit, progressDelay(values.progress));
//     await stdout.end();
//     return hasFailed ? FAILED : 0;
//   });
//
// Invariant: only data goes to stdout, and a run that did not finish never exits with status 0.
export { ClosingNotes } from './closing-notes';
export { defineCommand, FAILED, runCommand } from './command';
export { Messages } from './messages';
export { Progress, progressDelay } from './progress/display';
export { beforeEnd, hearSignalsAfter } from './signals';
export { isTerminal, print, requireStdout } from './stdout';
export { StdoutOutput } from './stdout-output';
