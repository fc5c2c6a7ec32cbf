// Writes a table that the program has made itself, such as that of --count-by.

import { escapeControls, takeTurns } from '../../base';
import type { Key } from '../../record';
import { ByteWriter, Scope } from '../../simd';
import { FieldRenderer, type FieldStyle } from '../print/fields';
import type { Sink } from '../sink/sink';

const PIECE_BYTES = 256 * 1024;
/** The characters that take two columns of a terminal, as far as names are likely to have them. */
const WIDE = /[\p{sc=Han}\p{sc=Hangul}\u3000-\u30ff\uff01-\uff60\p{Emoji_Presentation}]/gu;

/**
 * `writeCell` is asked for each cell's JSON in turn, which is written as --fields would. Returns the number of guarded
 * CSV cells.
 */
export async function writeTable(
  names: string[],
  rowCount: number,
  writeCell: (row: number, column: number, json: ByteWriter) => void,
  style: FieldStyle,
  sink: Sink,
): Promise<number> {
  const scope = new Scope();
  const columns = names.map((text): Key => ({ text, steps: [] }));
  const renderer = new FieldRenderer(columns, { ...style, quotesEmpty: true }, scope);
  const [json, out] = [new ByteWriter(scope), new ByteWriter(scope)];
  const writeRow = (row: number): void => {
    const rowStart = out.length;
    for (let column = 0; column < names.length; column++) {
      json.length = 0;
      writeCell(row, column, json);
      renderer.field(column, json.buffer, 0, json.length, out);
    }
    renderer.endRow(rowStart, out);
  };
  if (renderer.heading) out.bytes(renderer.heading);
  for (let row = 0; row < rowCount; row++) {
    writeRow(row);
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
