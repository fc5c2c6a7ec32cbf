import { escapeControls, plural, withoutSecrets } from '../base';
import { writeStandard } from './stdout';

/** Something drawn on stderr that must make way for a message. */
export interface Overlay {
  erase(): void;
}

/** Everything that a command says on stderr. */
export class Messages {
  overlay?: Overlay;

  constructor(private readonly command: string) {}

  /** One line, whatever the text holds. */
  say(text: string, subject?: string): void {
    this.overlay?.erase();
    this.write(
      `${this.command}: ${escapeControls(subject === undefined ? text : `${withoutSecrets(subject)}: ${text}`)}\n`,
    );
  }

  readonly warn = (text: string, subject?: string): void => this.say(`warning: ${text}`, subject);

  write(text: string): void {
    try {
      writeStandard(2, Buffer.from(text));
    } catch {
      // If stderr is closed, the message is lost, and the exit status still reports any failure.
    }
  }
}

export function guardedCellsNotice(count: number): string {
  return `put ' before ${plural(count, 'CSV cell')} that a spreadsheet would run as a formula; --raw-cells turns this off`;
}
