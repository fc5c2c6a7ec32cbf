// V8 ends the process when a list of matches or pieces outgrows an array, which one long line can make it do.

const BATCH = 2 ** 16;

/** Joins any number of pieces. */
export class Joiner {
  private readonly batches: string[] = [];
  private pieces: string[] = [];

  constructor(private readonly separator: string) {}

  add(piece: string): void {
    if (this.pieces.length === BATCH) {
      this.batches.push(this.pieces.join(this.separator));
      this.pieces = [];
    }
    this.pieces.push(piece);
  }

  join(): string {
    return [...this.batches, this.pieces.join(this.separator)].join(this.separator);
  }
}

/** As String.replace with a global expression, for any number of matches. */
export function replaceEach(text: string, expression: RegExp, replace: (match: string) => string): string {
  if (text.length <= BATCH) return text.replace(expression, replace);
  const result = new Joiner('');
  let copied = 0;
  for (const { 0: match, index } of text.matchAll(expression)) {
    result.add(text.slice(copied, index) + replace(match));
    copied = index + match.length;
  }
  return result.join() + text.slice(copied);
}
