// Writes a table that the program has made itself, such as that of --count-by.

import { escapeControls, takeTurns } from '../../base';
import { JsonRecord, type Key } from '../../record';
import { ByteWriter, Scope } from '../../simd';
import { FieldRenderer, type FieldStyle } from '../print/fields';
import type { Sink } from '../sink/sink';

const PIECE_BYTES = 256 * 1024;
/** The characters that take two columns of a terminal, as far as names are likely to have them. */
const WIDE = /[\p{sc=Han}\p{sc=Hangul}\u3000-\u30ff\uff01-\uff60\p{Emoji_Presentation}]/gu;

/** Each row is a line with a JSON array, and is written as --fields would. Returns the number of guarded CSV cells. */
export async function writeTable(
  names: string[],
  rows: Iterable<Buffer>,
  style: FieldStyle,
  sink: Sink,
): Promise<number> {
  const scope = new Scope();
  const columns = names.map((text, index): Key => ({ text, steps: [{ type: 'index', index }] }));
  const renderer = new FieldRenderer(columns, { ...style, quotesEmpty: true }, scope);
  const record = new JsonRecord(scope);
  const out = new ByteWriter(scope);
  if (renderer.heading) out.bytes(renderer.heading);
  for (const line of rows) {
    record.open(line, 0, line.length);
    renderer.render(record, 0, line.length, out);
    if (out.length < PIECE_BYTES) continue;
    await sink.write(out.take());
    await takeTurns();
  }
  await sink.write(out.take());
  scope.release();
  return renderer.guardedCells;
}

/** Returns the rows as lines for a terminal, with their cells in columns. */
export function aligned(rows: string[][]): string {
  const widthOf = (cell: string): number => [...cell.replace(/\p{Mn}/gu, '').replace(WIDE, '..')].length;
  const shown = rows.map((row) => row.map(escapeControls));
  const widths = shown[0].map((_, column) => shown.reduce((most, row) => Math.max(most, widthOf(row[column])), 0));
  const pad = (cell: string, column: number): string => cell + ' '.repeat(widths[column] - widthOf(cell) + 2);
  return shown.map((row) => `${row.map(pad).join('').trimEnd()}\n`).join('');
}
