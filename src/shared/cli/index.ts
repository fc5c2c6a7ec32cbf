// The process around a run: help, messages, signals, progress, and stdout as an output. The library uses none of it.
// Main types: Command; Messages; StdoutOutput; Progress.
// Invariant: only data goes to stdout, and a run that did not finish never exits with status 0.
export { type Command, FAILED, hostFor, type Main, runCommand, showUsage } from './command';
export { EmptyResult } from './empty-result';
export { synopsis } from './help';
export { guardedCellsNotice, Messages } from './messages';
export { Progress } from './progress/display';
export { figures, keptLines, layOut } from './progress/figures';
export { beforeEnd, hearSignalsAfter } from './signals';
export { isTerminal, print } from './stdout';
export { StdoutOutput } from './stdout-output';
