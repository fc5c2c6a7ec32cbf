// Recognises text that a spreadsheet would run as a formula, so that an apostrophe can be put before it.

import { charWidth, codeAt } from '../../pattern';
import { BACKSLASH, decodeString, isNumeric, QUOTE, readEscape } from '../../record';
import { type ByteWriter, Lead } from '../../simd';

/** Spreadsheets drop or trim these before they look at a cell. */
const IGNORED = '[\\p{Cc}\\p{Cf}\\s]';
const SIGN = '[-=+@\\uff1d\\uff0b\\uff0d\\uff20]';
const FORMULA = new RegExp(`^(?:[\\t\\r]|${IGNORED}*${SIGN})`, 'u');
const MAY_LEAD = new RegExp(`${IGNORED}|${SIGN}`, 'u');
/** The characters of the first plane. */
export const LEAD_COUNT = 0x10000;

/** For a JSON value. The first character of nearly every string shows that it is none, and `leads` keeps each `Lead`. */
export function isFormula(block: Buffer, start: number, end: number, leads: Buffer): boolean {
  if (block[start] !== QUOTE) return false;
  const at = start + 1;
  const code = block[at] === BACKSLASH ? readEscape(block, at) : codeAt(block, at, charWidth(block, at, end));
  if (code < leads.length) {
    leads[code] ||= MAY_LEAD.test(String.fromCharCode(code)) ? Lead.mayBeginFormula : Lead.harmless;
    if (leads[code] === Lead.harmless) return false;
  }
  return isFormulaText(decodeString(block, start, end));
}

/** Copies a line that is CSV already, or any other text, with each of its cells guarded. Returns how many were. */
export function writeGuardedLine(line: Buffer, out: ByteWriter): number {
  let guarded = 0;
  const guard = (cell: string): string => {
    if (!isFormulaText(Buffer.from(cell, 'latin1').toString())) return cell;
    guarded++;
    return `'${cell}`;
  };
  out.bytes(Buffer.from(line.toString('latin1').replace(/(?<=(?:^|[,;\t])"*)[^,;\t"\r\n]+/g, guard), 'latin1'));
  return guarded;
}

function isFormulaText(text: string): boolean {
  return FORMULA.test(text) && !isNumeric(text.replace(/^ +/, ''));
}
