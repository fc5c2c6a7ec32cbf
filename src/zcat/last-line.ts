// Follows the bytes that zjcat writes, in order to know whether they end with a whole line.

/** A reader takes the encoding of the whole output from its first bytes. */
const NEWLINE_BY_MARK: Record<string, string> = { '\xff\xfe': '\n\0', '\xfe\xff': '\0\n' };

export class LastLine {
  /** The first two bytes and the last two, with one character for each. */
  private head = '';
  private tail = '';

  readonly follow = (bytes: Buffer): void => {
    this.head += bytes.toString('latin1', 0, 2 - this.head.length);
    this.tail = (this.tail + bytes.subarray(-2).toString('latin1')).slice(-2);
  };

  /** Returns the newline that the output lacks, if any. Later calls judge only the bytes that follow this one. */
  takeMissingNewline(): Buffer | undefined {
    const newline = NEWLINE_BY_MARK[this.head] ?? '\n';
    const isWhole = this.tail === '' || this.tail.endsWith(newline);
    this.tail = '';
    return isWhole ? undefined : Buffer.from(newline, 'latin1');
  }
}
