// Says in words how a prefilter finds lines, for --explain.

import { excerpt, formatCount, plural } from '../base';
import { Action, type Prefilter } from './scans';

const SHOWN_NEEDLES = 3;
/** The bit by which the two cases of an ASCII letter differ. */
const CASE_BIT = 0x20;

export function describePrefilter({ needles, automata, admits }: Prefilter): string {
  if (!needles) return 'an automaton reads every line, several at once';
  // The needles for JSON's escapes only guard the others, and would puzzle the reader.
  const sought = needles.filter(({ literal }) => literal !== '\\u');
  const texts = sought.slice(0, SHOWN_NEEDLES).map(({ literal }) => excerpt(textOf(literal), 30));
  const shown = texts.filter((text) => text !== '?').map((text) => `'${text}'`);
  const more = sought.length > shown.length ? ` and ${formatCount(sought.length - shown.length)} more` : '';
  const what = shown.length > 0 ? shown.join(', ') + more : plural(sought.length, 'short text');
  const testsValue = admits && needles.some(({ action }) => action === Action.reportKey);
  const then = testsValue ? ', with a test of the value after it' : automata ? ', with an automaton at each hit' : '';
  return `a scan for ${what}${then}`;
}

/** A character that a literal has only in part, or in several cases beyond ASCII, is shown as a question mark. */
function textOf(literal: string): string {
  const bytes = Array.from(literal, (_, at) => {
    const [mask, byte] = [literal.charCodeAt(at) >> 8, literal.charCodeAt(at) & 0xff];
    return mask === 0 || (mask === CASE_BIT && byte < 0x80) ? byte : 0xff;
  });
  return Buffer.from(bytes)
    .toString()
    .replace(/\ufffd+/g, '?');
}
