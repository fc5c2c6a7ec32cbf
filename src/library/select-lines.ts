import { decodeSettings } from '../shared/decode/settings';
import { QUOTE } from '../shared/json/tokens';
import { LF, textEnd } from '../shared/lines/newlines';
import { fieldOptions, inputOptions, lineOptions, resourceOptions } from '../shared/options/groups';
import type { GivenValues } from '../shared/options/option';
import { selectionOptions } from '../shared/options/selection';
import { selectSettings } from '../shared/pipeline/job';
import { fieldStyle } from '../shared/render/style';
import { resources } from '../shared/schedule/resources';
import { buildQuery } from '../shared/select/query';
import { checkOptions, warn } from './options';
import { type InputSource, Session } from './session';

const table = { ...selectionOptions, ...fieldOptions, ...inputOptions, ...lineOptions, ...resourceOptions };

export type SelectOptions = GivenValues<typeof table>;

/** The selected lines, each its own Buffer, without its terminator. With `fields`, the rows that zjgrep would print. */
export function selectLines(source: InputSource, options: SelectOptions = {}): AsyncGenerator<Buffer, void> {
  const session = new Session(source);
  const lines = linesOf(session, options);
  const leave = lines.return.bind(lines);
  lines.return = (value) => {
    session.stop();
    return leave(value);
  };
  return lines;
}

async function* linesOf(session: Session, options: SelectOptions): AsyncGenerator<Buffer, void> {
  try {
    const values = checkOptions(table, options);
    const { threads, memory } = resources(values);
    const style = fieldStyle(values, false) ?? { type: 'lines' };
    const select = selectSettings(values, buildQuery(values, warn), style, false);
    const plan = { decode: decodeSettings(values, memory), select };
    for await (const { bytes, header } of session.read(plan, threads))
      yield* rowsOf(bytes, values.format === 'csv' && !header);
  } finally {
    session.stop();
  }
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
