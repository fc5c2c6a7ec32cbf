// Writes a table that the program has made itself, such as that of --count-by.

import { takeTurns } from '../../base';
import { JsonRecord, type Key } from '../../record';
import { ByteWriter, Scope } from '../../simd';
import { FieldRenderer, type FieldStyle } from '../print/fields';
import type { Sink } from '../sink/sink';

const PIECE_BYTES = 256 * 1024;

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
