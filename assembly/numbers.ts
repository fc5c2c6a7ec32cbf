// Reads the whole numbers of a column, with or without quotes. Any other value is left to `Interpreter.plainNumber`.
import { MINUS, QUOTE } from './ascii';
import { Column } from './spans';

/** A double holds this many digits exactly. */
const MAX_DIGITS: usize = 15;

/** Writes each value twice, as the least and the most that it can be, or else NaN. */
export function readNumbers(column: Column, out: usize): void {
  for (let index: usize = 0; index < column.count; index++) {
    const start = load<usize>(column.spans + 8 * index);
    const quotes = usize(load<u8>(start) === QUOTE);
    const isNegative = load<u8>(start + quotes) === MINUS;
    const end = load<usize>(column.spans + 8 * index, 4) - quotes;
    let at = start + quotes + usize(isNegative);
    const isShort = at < end && end - at <= MAX_DIGITS;
    let number: i64 = 0;
    for (; isShort && at < end && u32(load<u8>(at)) - 0x30 < 10; at++) number = 10 * number + load<u8>(at) - 0x30;
    v128.store(out + 16 * index, f64x2.splat(isShort && at === end ? f64(isNegative ? -number : number) : NaN));
  }
}
