import { attempt, escapeControls, type Failure, stackOf, withoutSecrets } from '../base';
import { respell } from '../options';
import { requireStdout, writeStandard } from './stdout';

/** Everything that a command says on stderr. */
export class Messages {
  /** Whatever is drawn on stderr, and must make way for a message. */
  overlay?: { erase(): void };

  /** `spellings` has what to say in place of an option's name, such as the name that the user typed. */
  constructor(
    private readonly command: string,
    readonly spellings = new Map<string, string>(),
  ) {}

  /** One line, whatever the text holds. */
  readonly say = (message: string, subject?: string): void => {
    const text = respell(message, (name) => this.spellings.get(name));
    this.overlay?.erase();
    this.write(
      `${this.command}: ${escapeControls(subject === undefined ? text : `${withoutSecrets(subject)}: ${text}`)}\n`,
    );
  };

  readonly warn = (text: string, subject?: string): void => this.say(`warning: ${text}`, subject);

  /** `outcome` says what the failure has left in the output. An internal error is followed by its stack. */
  fail(failure: Failure, subject?: string, outcome?: string): void {
    requireStdout();
    this.say(outcome ? `${failure.message} (${outcome})` : failure.message, subject);
    for (const line of stackOf(failure)?.split('\n') ?? []) this.write(`${escapeControls(line)}\n`);
  }

  write(text: string): void {
    // If stderr is closed, the message is lost, and the exit status still reports any failure.
    attempt(() => writeStandard(2, Buffer.from(text)));
  }
}
