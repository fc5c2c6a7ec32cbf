import { toFailure } from '../base';
import type { Counters, Host } from '../engine';
import { type Arguments, type OptionTable, parseArguments } from '../options';
import { helpText } from './help';
import { Messages } from './messages';
import { honourNohup } from './signals';
import { print } from './stdout';
import { spareTheOptimiser } from './tuning';
import { versionText } from './version';

/** All that is known of a command without running it. Its help, man page and completions are made from this. */
export interface Command<Table extends OptionTable = OptionTable> {
  name: string;
  summary: string;
  usage: string[];
  /** Pairs of what an example does and its command line. */
  examples: [string, string][];
  /** The options by heading. Together they make `Table`. */
  sections: Record<string, OptionTable>;
  options: Table;
  statuses: string;
}

export type Main<Table> = (given: Arguments<Table>, messages: Messages) => Promise<number>;

export const FAILED = 2;

/** Runs a command and ends the process with its status. */
export async function runCommand<Table extends OptionTable>(
  command: Command<Table>,
  main: Main<Table>,
): Promise<never> {
  const messages = new Messages(command.name);
  const fail = (error: unknown): never => {
    messages.say(toFailure(error).message);
    process.exit(FAILED);
  };
  honourNohup();
  spareTheOptimiser();
  process.on('uncaughtException', fail);
  // Should the event loop run dry before the work is done, that must not look like success.
  process.exitCode = FAILED;
  try {
    const given = parseArguments(command.options, process.argv.slice(2));
    if (given.values.help) print(helpText(command));
    else if (given.values.version) print(versionText(command.name));
    else process.exit(await main(given, messages));
    process.exit(0);
  } catch (error) {
    return fail(error);
  }
}

/** For a command that was given too little to do. */
export function showUsage({ name, usage }: Command, messages: Messages): number {
  messages.write(`Usage: ${usage.join('\n       ')}\nTry '${name} --help' for examples and options.\n`);
  return FAILED;
}

/** The process as the host of a run. */
export function hostFor({ warn }: Messages, counters?: Counters): Host {
  return { warn, counters, beforeEnd: (action) => process.on('exit', action) };
}
