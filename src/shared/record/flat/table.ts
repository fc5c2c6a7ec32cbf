// Reads a row of CSV or TSV as a record. A key that names no column is looked up in any JSON that ends the row.
import {
  CellQuotes,
  type Kernels,
  kernelsFor,
  LF,
  type Scope,
  Spelling,
  type Structures,
  textEnd,
  wordsOf,
} from '../../simd';
import { JsonRecord } from '../json/record';
import { CLOSE_OBJECT, isSpace, OPEN_OBJECT, TAB } from '../json/tokens';
import type { RecordReader } from '../reader';
import type { Column, KernelReaders } from '../spans/column';
import { type Dialect, hasReasonForQuotes, isEmptyRow, isQuoted, readRow } from './cells';
import { HASH, isComment } from './comments';
import type { ESCAPES } from './escapes';
import { byteSet, type FieldName, FlatRecord, fieldNameOf, skipByteOrderMark } from './record';

/** How a table is written, as worked out from the first lines of its input. This is plain data. */
export interface Table extends Dialect {
  columns: string[];
  /** False if --columns gave the names of the columns, or if they have none. */
  hasHeader: boolean;
  /** Set if quotes are always text. Otherwise the quotes around a cell may be removed, even if `quoting` is false. */
  isVerbatim: boolean;
  /** Set if `quoting` is a guess that nothing in the sample has confirmed. */
  isQuotingDoubtful: boolean;
  /** Set if a column of the query has numbers such as 7,25 in its first rows. Its numbers are then read as beside semicolons. */
  hasDecimalCommas?: boolean;
  /** The text of the column names, if a comment declares them. */
  declaration?: string;
  conventions?: Conventions;
}

/** What a format such as VCF adds to a plain table. */
export interface Conventions {
  /** The texts that stand for null. */
  nulls: string[];
  /** By column: what stands between the elements of a list, and how text is escaped. */
  separators: (string | undefined)[];
  escapes: (keyof typeof ESCAPES | undefined)[];
  /** Set if the columns `date` and `time` make one time, to the zone as that time would spell it. */
  zone?: string;
}

export function isEmptyOrComment(block: Buffer, start: number, { delimiter, declaration }: Table): boolean {
  return block[start] === HASH
    ? declaration !== undefined && isComment(block, start)
    : isEmptyRow(block, start, delimiter);
}

/** Whether a row may really be a line of JSON: it ends in a closing brace, and its first cell has an opening brace. */
export function mayBeJsonLine(block: Buffer, start: number, end: number, delimiter: number): boolean {
  if (block[textEnd(block, start, end) - 1] !== CLOSE_OBJECT) return false;
  let at = start;
  while (at < end && block[at] !== delimiter && block[at] !== OPEN_OBJECT) at++;
  return block[at] === OPEN_OBJECT;
}

/** Whether the rest of a row is an object of JSON, whose writer has not quoted it though it may hold delimiters. */
export function isBareJson(block: Buffer, start: number, end: number): boolean {
  return block[start] === OPEN_OBJECT && block[textEnd(block, start, end) - 1] === CLOSE_OBJECT;
}

const placesByName = new WeakMap<string[], Map<string, number>>();

/**
 * Returns the index of the last column with a name, or -1. The name may leave out a # that begins the header, and may be
 * in another case if only one column then has it.
 */
export function columnOf(columns: string[], name: string): number {
  const places = placesByName.get(columns) ?? new Map(columns.map((column, place) => [column, place]));
  placesByName.set(columns, places);
  const exact = places.get(name);
  if (exact !== undefined) return exact;
  const bare = columns.map((column, place) =>
    place === 0 && !name.startsWith('#') ? column.replace(/^#\s*/, '') : column,
  );
  if (bare[0] === name) return 0;
  const isAlike = (column: string): boolean => column.toLowerCase() === name.toLowerCase();
  const first = bare.findIndex(isAlike);
  return first === bare.findLastIndex(isAlike) ? first : -1;
}

const SCIENTIFIC = /^-?(?:(?:[1-9](?:[.,]\d+)?|0(?:[.,]0+)?)e[-+]|[1-9]\.\d+e)\d+$/i;
/** The bytes that can come last on a line that ends in JSON. A row with any other last byte is not parsed as JSON. */
const MAY_END_JSON = byteSet(/[\0- }\],]/);

export class TableRecord extends FlatRecord {
  /** Where the cell that `findCell` last found lies, without the spaces around it. */
  protected cellStart = 0;
  protected cellEnd = 0;
  private fields?: FieldName[];
  private readonly list: Buffer;
  /** The end offsets of the open row's first `listedCells` cells. That count is -1 until the row has been listed. */
  private readonly cellEnds: Int32Array;
  private listedCells = 0;
  /** How many of a row's cells to list: as many as any lookup so far has needed. */
  private wantedCells = 0;
  private simd?: Kernels;
  private base = 0;
  private readonly listAddress: number;
  private readonly json: JsonRecord;
  /** Whether the open row ends in JSON. Undefined until `endsInJson` has checked the row. */
  private hasJson?: boolean;
  /** Set if the open row is really a line of JSON, perhaps with a prefix. The JSON's keys then win over the columns. */
  private isJsonLine = false;

  constructor(
    private readonly table: Table,
    scope: Scope,
  ) {
    super(scope);
    this.list = scope.allocate(4 * table.columns.length);
    this.cellEnds = wordsOf(this.list);
    this.listAddress = this.list.byteOffset;
    this.json = new JsonRecord(scope);
  }

  names(): string[] {
    return this.table.columns;
  }

  /** The kernels know no comments and no conventions. */
  kernelReaders(columns: Column[], structures: Structures): KernelReaders | undefined {
    const { columns: names, delimiter, quoting, isVerbatim, declaration, conventions } = this.table;
    const places = columns.map(({ steps }) => {
      const name = fieldNameOf(steps);
      const place = name?.position ?? (name ? columnOf(names, name.text) : -1);
      return place < names.length ? place : -1;
    });
    const mayReadArray = columns.some(({ steps }, index) => places[index] < 0 && steps[0].type !== 'key');
    if (declaration !== undefined || conventions || mayReadArray) return undefined;
    const count = Math.max(0, ...places) + 1;
    const cells = structures.add([
      structures.list(columns.flatMap(({ address }, index) => (places[index] < 0 ? [] : [[address, places[index]]]))),
      count,
      structures.room(4 * count).byteOffset,
      names.length - 1,
      delimiter,
      quoting,
      isVerbatim ? CellQuotes.text : quoting || delimiter !== TAB ? CellQuotes.wrapping : CellQuotes.unsure,
      places.includes(-1),
    ]);
    return { cells };
  }

  /** A column goes by its position if there is no header, or if a later column has the same name. */
  protected override fieldNames(): FieldName[] {
    const { columns } = this.table;
    if (this.fields) return this.fields;
    const hasNames = columns.some(Boolean);
    this.fields = super
      .fieldNames()
      .map((name, index) =>
        hasNames && columnOf(columns, name.text) === index
          ? name
          : (fieldNameOf([{ type: 'index', index }]) as FieldName),
      );
    return this.fields;
  }

  /** A cell such as 12e3 may as well be an id, so an exponent counts only as programs write it: 1.2e4 or 1e+05. */
  protected override numbersIn(text: string): string[] {
    return /e/i.test(text) && !SCIENTIFIC.test(text) ? [] : this.interpreter.readingsOfNumber(text);
  }

  protected scanRecord(isNewSource: boolean): 'record' | 'blank' {
    if (isNewSource) {
      this.simd = kernelsFor(this.list) && kernelsFor(this.source);
      this.base = this.source.byteOffset;
    }
    this.listedCells = -1;
    this.hasJson = undefined;
    const { source, start, end, table } = this;
    this.isJsonLine = mayBeJsonLine(source, start, end, table.delimiter) && this.endsInJson();
    return isEmptyOrComment(source, start, table) ? 'blank' : 'record';
  }

  protected override embeddedJson(name?: FieldName): RecordReader | undefined {
    // A row that is too short for a column lacks that field, whatever its JSON has. The prefilters rely on this.
    const column = name?.position ?? -1;
    const isColumn = column >= 0 && column < this.table.columns.length;
    return (isColumn ? this.isJsonLine : this.endsInJson()) ? this.json : undefined;
  }

  private endsInJson(): boolean {
    const { source, start, end } = this;
    this.hasJson ??=
      MAY_END_JSON[source[textEnd(source, start, end) - 1]] === 1 &&
      this.json.open(source, Math.max(start, source.lastIndexOf(LF, end - 2) + 1), end) === 'record';
    return this.hasJson;
  }

  protected findField(name: FieldName): boolean {
    name.position ??= columnOf(this.table.columns, name.text);
    const column = name.position;
    if (column < 0 || (this.isJsonLine && this.json.find(name.steps))) return false;
    return this.findCell(column) && this.setCell(column, this.cellStart, this.cellEnd);
  }

  protected findCell(column: number): boolean {
    const { source, cellEnds, end } = this;
    if (column >= cellEnds.length) return false;
    if (this.listedCells < 0 || column >= this.wantedCells) this.listCells(Math.max(this.wantedCells, column + 1));
    if (column >= this.listedCells) return false;
    let from = column === 0 ? skipByteOrderMark(source, this.start) : cellEnds[column - 1] + 1;
    let to = column === cellEnds.length - 1 && isBareJson(source, from, end) ? end - 1 : cellEnds[column];
    while (from < to && isSpace(source[from])) from++;
    while (from < to && isSpace(source[to - 1])) to--;
    this.cellStart = from;
    this.cellEnd = to;
    return true;
  }

  protected setCell(_column: number, from: number, to: number): true {
    const { table, source } = this;
    const isWrapped = !table.isVerbatim && isQuoted(source, from, to);
    return isWrapped && (table.quoting || table.delimiter !== TAB || hasReasonForQuotes(source, from, to))
      ? this.setValue(from + 1, to - 1, Spelling.doubledQuotes)
      : this.setValue(from, to, Spelling.plain);
  }

  private listCells(wanted: number): void {
    const { simd, table, start } = this;
    this.wantedCells = wanted;
    if (simd) {
      this.listedCells = simd.listCells(this.base, start, table.delimiter, +table.quoting, wanted, this.listAddress);
      return;
    }
    const ends = readRow(this.source, start, table).cellEnds.slice(0, wanted);
    this.cellEnds.set(ends);
    this.listedCells = ends.length;
  }
}
