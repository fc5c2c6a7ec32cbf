import {
  fieldOptions,
  fieldStyle,
  lineInputOptions,
  parseObject,
  planFrom,
  resourceOptions,
  selectionOptions,
} from '../shared/options';
import { QUOTE } from '../shared/record';
import { LF, type Lines, textEnd } from '../shared/simd';
import { type GivenValues, warn } from './options';
import { GivenSource, type InputSource } from './source';

const table = { ...selectionOptions, ...fieldOptions, ...lineInputOptions, ...resourceOptions };

export type SelectOptions = GivenValues<typeof table>;

/** The selected lines or records, each its own Buffer, without its terminator. With `fields`, the rows that zjgrep would print. */
export function selectLines(source: InputSource, options: SelectOptions = {}): AsyncGenerator<Buffer, void> {
  const given = new GivenSource(source);
  const lines = linesOf(given, options);
  const leave = lines.return.bind(lines);
  lines.return = (value) => {
    given.stop();
    return leave(value);
  };
  return lines;
}

async function* linesOf(given: GivenSource, options: SelectOptions): AsyncGenerator<Buffer, void> {
  try {
    const values = parseObject(table, options);
    const plan = planFrom(values, { style: fieldStyle(values, false) ?? { type: 'lines' }, warn });
    for await (const { bytes, header, recordsOf } of given.read(plan)) {
      const isCsv = values.format === 'csv' && !header;
      if (header !== undefined && !values.fields) yield Buffer.from(bytes.subarray(0, textEnd(bytes, 0, bytes.length)));
      else yield* recordsOf ? copiesOf(recordsOf(bytes)) : rowsOf(bytes, isCsv);
    }
  } finally {
    given.stop();
  }
}

function copiesOf(records: Lines): Buffer[] {
  const { block } = records;
  const copies: Buffer[] = [];
  records.each([0, block.length], (start, end) =>
    copies.push(Buffer.from(block.subarray(start, textEnd(block, start, end)))),
  );
  return copies;
}

/** Copies of the rows. In CSV, a newline between quotes is part of its row. */
function rowsOf(bytes: Buffer, isCsv: boolean): Buffer[] {
  const rows: Buffer[] = [];
  let quote = isCsv ? bytes.indexOf(QUOTE) : -1;
  let isQuoted = false;
  for (let start = 0, end = 0; end < bytes.length; ) {
    end = bytes.indexOf(LF, end) + 1;
    for (; quote >= 0 && quote < end; quote = bytes.indexOf(QUOTE, quote + 1)) isQuoted = !isQuoted;
    if (isQuoted) continue;
    rows.push(Buffer.from(bytes.subarray(start, textEnd(bytes, start, end))));
    start = end;
  }
  return rows;
}
