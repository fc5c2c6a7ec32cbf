// --list-fields: one table of the paths that the sampled records of all the inputs have.

import { excerpt, formatCount } from '../../base';
import {
  decodeString,
  hasText,
  JsonRecord,
  QUOTE,
  type Step,
  spellPath,
  startsContainer,
  TAB,
  type Trail,
  writeText,
} from '../../record';
import { ByteWriter, LF, Lines, Scope } from '../../simd';
import type { FieldStyle } from '../print/fields';
import { escapeControlsFrom } from '../print/terminal';
import type { Sink } from '../sink/sink';
import { aligned, writeTable } from './table';

const COLUMNS = ['path', 'share', 'types', 'example'];
/** A value's type by its first character. Any other value is a number. */
const TYPES: Record<string, string> = {
  '"': 'string',
  '{': 'object',
  '[': 'array',
  t: 'boolean',
  f: 'boolean',
  n: 'null',
};
const EACH_ELEMENT: Step[] = [{ type: 'each' }];
const EXAMPLE_CHARACTERS = 40;
const MAX_DEPTH = 32;
/**
 * An object is taken for a map, whose keys are data, if it has more keys than this or would fill more rows. Only its
 * commonest keys are then listed. A record itself may be much wider than the objects in it.
 */
const LIMITS = { record: { keys: 500, rows: 2000, listed: 20 }, nested: { keys: 100, rows: 300, listed: 3 } };
/** An object with no more keys than this is listed whole, whatever is inside it. */
const FEW_KEYS = 30;
/** From this many paths on, objects that are already too large to list get no new keys, which bounds the memory. */
const MAX_PATHS = 200_000;

/** What the records have at one path. */
class Field {
  records = 0;
  /** The number of the last record that had the path. An array can have it many times, and counts once. */
  lastRecord = 0;
  readonly types = new Set<string>();
  /** The JSON text of the first value that is neither null nor empty, or else of the last value. */
  example = '';
  readonly children = new Map<Trail[number], Field>();
}

interface Row {
  trail: Trail;
  field: Field;
  /** Set if only this many of the field's keys are listed. */
  listed?: number;
}

export class FieldList {
  private readonly root = new Field();
  private readonly scope = new Scope();
  /** A reader for each depth of nesting. */
  private readonly readers: JsonRecord[] = [];
  private records = 0;
  private paths = 0;

  constructor(
    private readonly style: FieldStyle & { isAligned: boolean },
    private readonly say: (text: string) => void,
  ) {}

  /** Takes records as lines of JSON. */
  write(lines: Buffer): void {
    new Lines(lines).each([0, lines.length], (start, end) => {
      this.records++;
      this.visit(this.root, lines, start, end - 1, 0);
    });
  }

  /** Returns the number of guarded CSV cells. */
  async writeTo(sink: Sink): Promise<number> {
    const all = rowsFrom(this.root, []);
    const rows = all.slice(1).map((row) => this.cellsOf(row));
    let guardedCells = 0;
    if (this.style.format === 'text' && !this.style.isAligned) await sink.write(this.asText(rows));
    else if (!this.style.isAligned) {
      const writeCell = (row: number, column: number, json: ByteWriter): void => json.text(rows[row][column]);
      guardedCells = await writeTable(COLUMNS, rows.length, writeCell, this.style, sink);
    } else if (rows.length > 0) {
      const texts = rows.map((cells) => cells.map((json) => (json[0] === '"' ? JSON.parse(json) : json)));
      await sink.write(Buffer.from(aligned([COLUMNS, ...texts])));
    }
    this.scope.release();
    if (this.style.toTerminal) await sink.flush();
    for (const { trail, field, listed } of all)
      if (listed)
        this.say(
          `${excerpt(spellPath(trail)) || 'the top level'} has at least ${formatCount(field.children.size)} keys, so only the ${listed} commonest are listed`,
        );
    return guardedCells;
  }

  /** A path has no tab or line break, and is written without escapes so that it can be pasted. */
  private asText(rows: string[][]): Buffer {
    const out = new ByteWriter(this.scope);
    for (const cells of rows)
      for (const [index, json] of cells.map((cell) => Buffer.from(cell)).entries()) {
        const start = out.length;
        if (index === 0 || hasText(json, 0)) writeText(json, 0, json.length, index === 0 ? 'none' : 'text', out);
        if (this.style.toTerminal) escapeControlsFrom(start, out, false);
        out.byte(index < COLUMNS.length - 1 ? TAB : LF);
      }
    return out.take();
  }

  private visit(field: Field, block: Buffer, start: number, end: number, depth: number): void {
    if (field.lastRecord !== this.records) field.records++;
    field.lastRecord = this.records;
    field.types.add(TYPES[String.fromCharCode(block[start])] ?? 'number');
    if (['', 'null', '""', '"[]"', '"{}"'].includes(field.example)) field.example = exampleOf(block, start, end);
    if (!startsContainer(block[start]) || depth === MAX_DEPTH) return;
    for (const [key, from, to] of this.membersOf(block, start, end, depth)) {
      let child = field.children.get(key);
      if (!child) {
        if (this.paths >= MAX_PATHS && field.children.size > limitsAt(depth).keys) continue;
        child = new Field();
        field.children.set(key, child);
        this.paths++;
      }
      this.visit(child, block, from, to, depth + 1);
    }
  }

  /** Returns the step to each member with the offsets of its value. A record that is an array is a row of cells. */
  private membersOf(block: Buffer, start: number, end: number, depth: number): [Trail[number], number, number][] {
    this.readers[depth] ??= new JsonRecord(this.scope);
    const reader = this.readers[depth];
    const members = new Map<string | number, [Trail[number], number, number]>();
    reader.open(block, start, end + 1);
    reader.eachMember((keyStart, keyLength, from, to) => {
      const key = decodeString(block, keyStart - 1, keyStart + Math.abs(keyLength) + 1);
      members.set(key, [key, from, to]);
    });
    reader.some(EACH_ELEMENT, (_, from, to) => {
      members.set(members.size, [depth === 0 ? members.size : null, from, to]);
      return false;
    });
    return [...members.values()];
  }

  /** Returns the JSON text of each of a row's cells. */
  private cellsOf({ trail, field }: Row): string[] {
    const { format } = this.style;
    // A share is never rounded to all or to none.
    const share = field.records === this.records ? 1 : Math.min(0.999, field.records / this.records);
    const percent = `${Number((100 * share).toPrecision(share < 0.1 ? 2 : 3))}%`;
    const types = [...field.types].sort((a, b) => Number(a === 'null') - Number(b === 'null'));
    const cells = [
      spellPath(trail),
      format === 'text' ? percent : Number(share.toPrecision(3)),
      format === 'jsonl' ? types : types.join(),
    ];
    return [...cells.map((cell) => JSON.stringify(cell)), field.example];
  }
}

function limitsAt(depth: number): (typeof LIMITS)['record'] {
  return depth === 0 ? LIMITS.record : LIMITS.nested;
}

/** Returns the row of a field, and then the rows of all that is inside the field, in the order in which they were met. */
function rowsFrom(field: Field, trail: Trail): Row[] {
  const { keys, rows, listed } = limitsAt(trail.length);
  const groups = [...field.children].map(([key, child]) => rowsFrom(child, [...trail, key]));
  const all = groups.flat();
  // The keys of a wide table are no data, since most records have them.
  const isWide = trail.length === 0 && groups.every(([row]) => 2 * row.field.records > field.records);
  const isSmall = groups.length <= keys && (all.length <= rows || groups.length <= FEW_KEYS);
  if (isSmall || (isWide && all.length === groups.length)) return [{ trail, field }, ...all];
  const commonest = groups.sort(([a], [b]) => b.field.records - a.field.records).slice(0, listed);
  return [{ trail, field, listed }, ...commonest.flat()];
}

/** Returns a value as short JSON text. An array or an object becomes a string with the start of its text. */
function exampleOf(block: Buffer, start: number, end: number): string {
  const isString = block[start] === QUOTE;
  const text = isString ? decodeString(block, start, end) : block.toString('utf8', start, Math.min(end, start + 1024));
  const isWhole = !isString && !startsContainer(block[start]) && text.length <= EXAMPLE_CHARACTERS;
  return isWhole ? text : JSON.stringify(excerpt(text, EXAMPLE_CHARACTERS).replace(/\p{Cs}/gu, ''));
}
