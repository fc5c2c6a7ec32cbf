import { toFailure } from '../base';
import { choice, flag, type Option, type Values } from '../options';
import { parseArguments } from './argv';
import { type Command, helpText, usageText, versionText } from './help';
import { Messages } from './messages';
import { honourNohup } from './signals';
import { print } from './stdout';
import { spareTheOptimiser } from './tuning';

export const FAILED = 2;
const EXIT_AFTER_MS = 10;

/** Adds --help and --version to the end of a command's General section. --help is also -h, unless that is taken. */
export function defineCommand<Table extends Record<string, Option>>(command: Command<Table>): Command<Table> {
  const { sections, options } = command;
  const isTaken = Object.values(options).some(({ short }) => short === 'h');
  const info = {
    help: choice(['common', 'all'], {
      short: isTaken ? undefined : 'h',
      value: 'all',
      implied: 'common',
      help: 'Show examples and the common options, or all the options.',
    }),
    version: flag({ short: 'V', help: 'Show the version, and the engines in use.' }),
  };
  const General = { ...sections.General, ...info };
  return { ...command, sections: { ...sections, General }, options: { ...options, ...info } };
}

/** Runs a command and ends the process with the status that `main` gives. It gives 'usage' if it has too little to do. */
export async function runCommand<Table extends Record<string, Option>>(
  command: Command<Table>,
  main: (values: Values<Table>, operands: string[], messages: Messages, order: string[]) => Promise<number | 'usage'>,
): Promise<void> {
  const messages = new Messages(command.name, new Map(Object.entries(command.lacking ?? {})));
  const fail = (error: unknown): never => {
    messages.fail(toFailure(error));
    process.exit(FAILED);
  };
  honourNohup();
  spareTheOptimiser();
  process.on('uncaughtException', fail);
  // Should the event loop run dry before the work is done, that must not look like success.
  process.exitCode = FAILED;
  try {
    const { options, habits } = command;
    const { values, operands, order } = parseArguments(options, process.argv.slice(2), habits, messages.spellings);
    if (values.help || values.version) {
      print(values.help ? helpText(command, values.help === 'all') : versionText(command.name));
      return finish(0);
    }
    const status = await main(values, operands, messages, order);
    if (status === 'usage') messages.write(usageText(command));
    finish(status === 'usage' ? FAILED : status);
  } catch (error) {
    fail(error);
  }
}

/**
 * Lets the process end by itself, and ends it only if something is still open. On Node 24, `process.exit` now and then
 * waits for ever for a compiler's thread that in turn waits for a collection (nodejs/node#54918).
 */
function finish(status: number): void {
  process.exitCode = status;
  setTimeout(() => process.exit(), EXIT_AFTER_MS).unref();
}
