// Reads a row of Zeek's logs, the W3C log format or VCF. These have their own ways to write null, lists and escapes.

import type { Scope } from '../../simd';
import { TAB } from '../json/tokens';
import { JSON_NULL } from '../json/values';
import type { Step } from '../path';
import type { OnMiss, ValueTest } from '../reader';
import { ESCAPES } from './escapes';
import { hasBytesAt } from './record';
import { type Conventions, type Table, TableRecord } from './table';

const VCF_LISTS: Record<string, string> = { ID: ';', ALT: ',', FILTER: ';', INFO: ';' };

/** Returns the conventions of the format that a table's leading comments show, if it is one of the three. */
export function conventionsOf(comments: string, { columns, delimiter }: Table): Conventions | undefined {
  const setting = (name: string): string | undefined =>
    [...comments.matchAll(new RegExp(`^#${name}\t(.*)`, 'gm'))].at(-1)?.[1];
  if (columns[0] === '#CHROM') return { nulls: ['.'], separators: columns.map((name) => VCF_LISTS[name]), escapes: [] };
  if (setting('fields') !== undefined) {
    const separator = setting('set_separator') ?? ',';
    return {
      nulls: [setting('unset_field') ?? '-', setting('empty_field') ?? '(empty)'],
      separators: (setting('types') ?? '')
        .split('\t')
        .map((type) => (/^(?:set|vector|table)\[/.test(type) ? separator : undefined)),
      escapes: columns.map(() => 'zeek'),
    };
  }
  if (!/^#Fields:/m.test(comments)) return undefined;
  // CloudFront has tabs between its cells, and IIS has spaces.
  const inAgent = delimiter === TAB ? 'percent' : delimiter === 0x20 ? 'plus' : undefined;
  return {
    nulls: ['-'],
    separators: [],
    escapes: columns.map((name) => (/^cs\(User-Agent\)$/i.test(name) ? inAgent : undefined)),
    zone: /^#Time Format: Local/im.test(comments) ? '' : 'Z',
  };
}

export class DeclaredRecord extends TableRecord {
  private readonly nulls: Buffer[];
  /** The columns `date` and `time` of the W3C format, if the table has both. */
  private readonly timeColumns: number[];
  /** The column whose value was last found. */
  private column = -1;

  constructor(
    table: Table,
    private readonly conventions: Conventions,
    scope: Scope,
  ) {
    super(table, scope);
    this.nulls = conventions.nulls.map((text) => Buffer.from(text));
    const places = ['date', 'time'].map((name) => table.columns.indexOf(name));
    this.timeColumns = conventions.zone === undefined || places.includes(-1) ? [] : places;
  }

  /** A test looks at each element of a list. It also sees the whole text, unless that could pass for one number. */
  override some(steps: Step[], test: ValueTest, onMiss?: OnMiss): boolean {
    if (!this.findByPath(steps)) return super.some(steps, test, onMiss);
    const { block, valueStart, valueEnd, column, interpreter } = this;
    const separator = this.conventions.separators[column];
    const elements = separator ? this.cellText().split(separator) : [];
    if (elements.length < 2) return test(block, valueStart, valueEnd);
    let from = this.cellStart;
    for (const { length } of elements) {
      this.setCell(column, from, from + length);
      if (test(this.block, this.valueStart, this.valueEnd)) return true;
      from += length + (separator?.length ?? 0);
    }
    const { unread } = interpreter;
    this.fieldStart = this.cellStart;
    const passes = interpreter.readingsOfNumber(this.cellText()).length === 0 && test(block, valueStart, valueEnd);
    interpreter.unread = unread;
    return passes;
  }

  /** Where the value that was last found is read as a time, and is the row's date or its clock, returns both. */
  readonly wholeTime = (block: Buffer, start: number): Buffer | undefined => {
    if (block !== this.block || start !== this.valueStart || !this.timeColumns.includes(this.column)) return undefined;
    const [date, clock] = this.timeColumns.map((column) => (this.findCell(column) ? this.cellText() : ''));
    const isWhole = /^[\d-]{10}$/.test(date) && /^\d\d:[\d:.]+$/.test(clock);
    return isWhole ? Buffer.from(`"${date}T${clock}${this.conventions.zone}"`) : undefined;
  };

  protected override setCell(column: number, from: number, to: number): true {
    this.column = column;
    for (const text of this.nulls)
      if (text.length === to - from && hasBytesAt(this.source, from, text))
        return this.pointAt(JSON_NULL, 0, JSON_NULL.length);
    const escapes = this.conventions.escapes[column];
    return escapes ? this.setEscaped(from, to, ESCAPES[escapes]) : super.setCell(column, from, to);
  }

  private cellText(): string {
    return this.source.toString('latin1', this.cellStart, this.cellEnd);
  }
}
