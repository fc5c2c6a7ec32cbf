// Finds where the rows of a table end. The state between two lines is 1 inside a quoted cell, and otherwise 0.

import { plural } from '../../base';
import { kernelsFor, LF, Lines, type Scope, wordsOf } from '../../simd';
import { type Flaw, type Framing, Records } from '../framing';
import { QUOTE, TAB } from '../json/tokens';
import { type Dialect, readRow } from './cells';
import { declarationAt, HASH } from './comments';
import { type HeaderTest, headerTest } from './repeated-header';
import { isBareJson, isEmptyOrComment, mayBeJsonLine, type Table } from './table';

const LIST_CAPACITY = 16 * 1024;
const GUESS_ROWS = 4;
const UNCLOSED_REMEDY = 'close it, or pass --no-quotes if all quotes are text';
const JOINED_REMEDY = 'give each of the joined files as an input of its own';
const OTHER_HEADER = `is a header with other columns, so no row from there on is read; ${JOINED_REMEDY}`;
const ONLY_NAME = `may be the header again, or a value; ${JOINED_REMEDY}`;

/** Whether no line ends inside a quoted cell, if the lines are read as a table with this delimiter. */
export function linesAreRows(block: Buffer, delimiter: number, scope: Scope): boolean {
  const mayOpenCell = block[0] === QUOTE || [delimiter, LF].some((byte) => block.includes(Buffer.of(byte, QUOTE)));
  return (
    !mayOpenCell || rowLister({ delimiter, quoting: true }, 0, scope)(block, 0).length === new Lines(block).count()
  );
}

/** Returns a function that gives the end offset of each whole row in a block, negated if the row may have a flaw. */
function rowLister(
  dialect: Dialect,
  columns: number,
  scope: Scope,
): (block: Buffer, entering: number, maxRows?: number) => Int32Array {
  const list = scope.allocate(4 * LIST_CAPACITY);
  const words = wordsOf(list);
  const { delimiter, quoting } = dialect;

  /** Fills `list` with the ends of at most `capacity` rows, starting at `from`. Returns how many rows it listed. */
  const fillList = (block: Buffer, from: number, state: number, capacity: number): number => {
    const simd = kernelsFor(list) && kernelsFor(block);
    const { byteOffset: base, length } = block;
    if (simd) return simd.listRows(base, from, length, delimiter, +quoting, columns, state, list.byteOffset, capacity);
    let count = 0;
    for (let start = from; count < capacity && start < length; count++) {
      const { cellEnds, end, isBroken } = readRow(block, start, dialect, count === 0 && state > 0);
      if (end < 0) break;
      words[count] = cellEnds.length === columns && !isBroken ? end : -end;
      start = end;
    }
    return count;
  };

  return (block, entering, maxRows = Infinity) => {
    const capacity = Math.min(maxRows, LIST_CAPACITY);
    let ends = new Int32Array(0);
    let total = 0;
    for (let count = capacity, from = 0; count === capacity && total < maxRows; from = Math.abs(words[count - 1])) {
      count = fillList(block, from, from === 0 ? entering : 0, capacity);
      if (total + count > ends.length) {
        const full = ends;
        ends = new Int32Array(2 * total + count);
        ends.set(full);
      }
      ends.set(words.subarray(0, count), total);
      total += count;
    }
    return ends.subarray(0, total);
  };
}

export function rowFraming(table: Table, scope: Scope): Framing {
  const listRows = rowLister(table, table.columns.length, scope);
  const isHeader = headerTest(table);
  return {
    remedy: `a quote there may never be closed; ${UNCLOSED_REMEDY}`,
    recordsOf: (block) => new Rows(block, listRows(block, 0), table, isHeader),
    guess(block) {
      if (!table.quoting) return 0;
      // If the block begins inside quotes, its first row is only the tail of a row, and is not counted.
      const countGoodRows = (entering: number): number =>
        listRows(block, entering, GUESS_ROWS + entering).filter((end, index) => end > 0 && index >= entering).length;
      const outside = countGoodRows(0);
      return outside < GUESS_ROWS && countGoodRows(1) > outside ? 1 : 0;
    },
    cut(block, entering) {
      const ends = listRows(block, Number(entering));
      const first = entering ? Math.abs(ends[0] ?? 0) || -1 : 0;
      const last = ends.length > 0 ? Math.abs(ends[ends.length - 1]) : first;
      const shifted = (): Int32Array => ends.subarray(1).map((end) => end - Math.sign(end) * first);
      const records = (): Records =>
        new Rows(block.subarray(first, last), entering ? shifted() : ends, table, isHeader);
      return { entering, leaving: last === block.length ? 0 : 1, first, last, records };
    },
  };
}

class Rows extends Records {
  /** The index in `ends` of the row that was last looked up. The next lookup starts from that row. */
  private index = 0;

  constructor(
    block: Buffer,
    private readonly ends: Int32Array,
    private readonly table: Table,
    isHeader: HeaderTest | undefined,
  ) {
    super(block);
    const hasComments = table.declaration !== undefined;
    for (let index = 0, start = 0; index < ends.length; start = ends[index++]) {
      if (hasComments && block[start] === HASH) this.checkDeclaration(start, table);
      const isFlagged = ends[index] < 0;
      ends[index] = Math.abs(ends[index]);
      const mayBeJson = mayBeJsonLine(block, start, ends[index], table.delimiter);
      if (mayBeJson) this.hasStrayLine = true;
      const header = isHeader?.(block, start);
      if (header) this.noteHeader(start, header, table);
      else if (isFlagged && !this.fatalFlaw) this.checkFlaggedRow(start, mayBeJson, table);
    }
    if (table.isQuotingDoubtful && table.columns.length > 1 && this.lines.count() > ends.length)
      this.findJoinedRows(table);
    const lastRowEnd = ends.at(-1) ?? 0;
    if (lastRowEnd < block.length) this.fatalFlaw ??= unclosedAt(lastRowEnd);
  }

  override startOf(at: number): number {
    return this.seekRow(at) > 0 ? this.ends[this.index - 1] : 0;
  }

  override endOf(at: number): number {
    return this.seekRow(at) < this.ends.length ? this.ends[this.index] : this.block.length;
  }

  override isRecord(start: number): boolean {
    return !this.headers?.has(start) && !isEmptyOrComment(this.block, start, this.table);
  }

  private seekRow(at: number): number {
    const { ends } = this;
    let { index } = this;
    while (index > 0 && ends[index - 1] > at) index--;
    while (index < ends.length && ends[index] <= at) index++;
    this.index = index;
    return index;
  }

  private noteUnread(at: number, problem: string): void {
    this.unread ??= new Map();
    this.unread.set(at, problem);
  }

  private noteHeader(at: number, kind: 'same' | 'other', { columns, hasHeader }: Table): void {
    if (kind === 'other') this.otherHeader ??= { at, problem: OTHER_HEADER, isOtherHeader: true };
    else if (columns.length === 1 && hasHeader) this.noteUnread(at, ONLY_NAME);
    else {
      this.headers ??= new Set();
      this.headers.add(at);
    }
  }

  private checkDeclaration(at: number, { declaration }: Table): void {
    if ((declarationAt(this.block, at) ?? declaration) === declaration) return;
    const problem = 'declares other columns than the header does; split the input there, and search each part';
    this.fatalFlaw ??= { at, problem };
  }

  /** Notes the rows that span several lines, each of which would be a whole row if quotes were only text. */
  private findJoinedRows({ delimiter, columns }: Table): void {
    const { block, lines } = this;
    const unquoted = { delimiter, quoting: false };
    let at = 0;
    for (const end of this.ends) {
      let line = at;
      if (lines.endOf(at) < end)
        while (line < end && readRow(block, line, unquoted).cellEnds.length === columns.length)
          line = lines.endOf(line);
      if (line === end) {
        const joined = `has a quote that joins ${lines.count(at, end)} lines into one row, though each is a whole row`;
        const named = `--input-format csv${delimiter === TAB ? " --delimiter '\\t'" : ''}`;
        this.noteUnread(at, `${joined}; pass --no-quotes if quotes are text in this table, and otherwise ${named}`);
      }
      at = end;
    }
  }

  /** A row has too many cells only if one of the extra cells has text, and is no part of JSON that ends the row. */
  private checkFlaggedRow(at: number, mayBeJson: boolean, table: Table): void {
    const { block } = this;
    const { columns, delimiter, quoting } = table;
    if (isEmptyOrComment(block, at, table)) return;
    const { cellEnds, end, isBroken } = readRow(block, at, table);
    const [lastStart, lastEnd] = [(cellEnds[columns.length - 2] ?? at - 1) + 1, cellEnds[columns.length - 1]];
    const isShort = lastEnd === undefined;
    if (isBroken) this.fatalFlaw = unclosedAt(at);
    if (
      isBroken ||
      (!isShort && (hasOnlyEmptyCells(block, lastEnd, end, delimiter) || isBareJson(block, lastStart, end)))
    )
      return;
    const remedy = quoting
      ? 'mend its quotes, or check --delimiter and --no-quotes'
      : `if quoted cells hold delimiters or line breaks, pass --input-format csv${delimiter === TAB ? " --delimiter '\\t'" : ''}`;
    const problem = `has ${plural(cellEnds.length, 'cell')} in place of ${columns.length}; ${remedy}`;
    if (!isShort && !mayBeJson) this.noteUnread(at, problem);
    else if (this.flawed++ === 0) this.flaw = { at, problem };
  }
}

function hasOnlyEmptyCells(block: Buffer, start: number, end: number, delimiter: number): boolean {
  return block.subarray(start, end).every((byte) => byte === delimiter || byte === QUOTE || byte <= 0x20);
}

function unclosedAt(at: number): Flaw {
  return { at, problem: `begins a row with a quote that is never closed; ${UNCLOSED_REMEDY}` };
}
