import { decodeSettings } from '../shared/decode/settings';
import type { Reading } from '../shared/jobs/reading';
import { selectedBlocks } from '../shared/jobs/selected';
import { Lines, textEnd } from '../shared/lines/newlines';
import { fieldOptions, inputOptions, lineOptions, resourceOptions } from '../shared/options/groups';
import type { GivenValues } from '../shared/options/option';
import { selectionOptions } from '../shared/options/selection';
import { type SelectSettings, selectSettings } from '../shared/pipeline/job';
import { Output } from '../shared/render/output';
import { createRenderer, fieldStyle } from '../shared/render/style';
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
    for await (const lines of session.read(plan, threads, linesByBlock)) yield* lines;
  } finally {
    session.stop();
  }
}

async function* linesByBlock(reading: Reading): AsyncGenerator<Buffer[]> {
  const { style, query } = reading.station.plan.select as SelectSettings;
  const renderer = createRenderer(style, query, undefined, '', reading.scope);
  const out = new Output(reading.scope);
  if (renderer.heading) yield [ownCopy(renderer.heading)];
  for await (const selected of selectedBlocks(reading, () => false)) {
    const lines: Buffer[] = [];
    new Lines(selected.block).each(selected.ranges, (start, end) => {
      if (style.type === 'lines') return lines.push(ownCopy(selected.block.subarray(start, end)));
      renderer.render({ ...selected, ranges: Int32Array.of(start, end) }, out);
      return lines.push(ownCopy(out.take()));
    });
    yield lines;
  }
}

function ownCopy(line: Buffer): Buffer {
  return Buffer.from(line.subarray(0, textEnd(line, 0, line.length)));
}
