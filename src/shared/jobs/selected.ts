import { refuseArchive } from '../decode/format';
import { ZjError } from '../errors';
import { BARE_RETURNS, hasBareReturns, wholeLines } from '../lines/blocks';
import { toUtf8 } from '../lines/encoding';
import { Lines } from '../lines/newlines';
import type { SelectSettings } from '../pipeline/job';
import type { Selected } from '../render/renderer';
import { readsJson } from '../select/query';
import { type Selection, type Selector, truncate } from '../select/selector';
import { Survey } from '../select/survey';
import { decodedChunks } from './decoded';
import type { Reading } from './reading';

/** Every block of an input with its selected lines. After the last line that -m allows, it goes on while `wantsMore`. */
export async function* selectedBlocks(reading: Reading, wantsMore: () => boolean): AsyncGenerator<Selected> {
  const { station, scope, tally, warn } = reading;
  const { query, encoding, maxLineBytes } = station.plan.select as SelectSettings;
  const selector = station.selector as Selector;
  const { totals } = tally;
  const survey = readsJson(query) ? new Survey(query, scope) : undefined;
  let bytesBefore = 0;
  let isFirst = true;
  let bad = 0;
  const onMark = (bytes: number): void => {
    bytesBefore = bytes;
  };
  const text = toUtf8(decodedChunks(reading), { encoding, queryBeyondAscii: query.beyondAscii }, scope, {
    warn,
    onMark,
  });

  for await (const { bytes: block, work } of wholeLines(text, maxLineBytes, scope)) {
    if (isFirst) refuseArchive(block);
    if (isFirst && hasBareReturns(block)) warn(BARE_RETURNS);
    const isHeader = isFirst && query.header;
    isFirst = false;
    let selection: Selection = { ranges: Int32Array.of(0, block.length), count: 0, bad: 0, lines: 1 };
    if (!isHeader) {
      survey?.read(block);
      selection = work ?? selector.select(block);
      const allowed = query.maxCount - totals.selected;
      if (selection.count >= allowed) selection = truncate(selection, block, allowed);
    }
    const linesBefore = totals.lines;
    tally.add('lines', selection.lines);
    tally.add('selected', selection.count);
    bad += selection.bad;
    yield { block, ranges: selection.ranges, linesBefore, bytesBefore, isHeader };
    bytesBefore += block.length;
    if (selection.firstBad !== undefined) {
      const number = linesBefore + new Lines(block).count(0, selection.firstBad) + 1;
      const remedy =
        number === 1
          ? 'if the input is not JSON Lines but one pretty-printed document, pipe it through jq -c .'
          : 'mend it, or leave out --strict to skip such lines';
      throw new ZjError('BAD_JSON', `line ${number} is not valid JSON; ${remedy}`);
    }
    if (totals.selected >= query.maxCount && !wantsMore()) break;
  }
  for (const { text } of survey?.warnings(totals.selected, bad) ?? []) warn(text);
}
