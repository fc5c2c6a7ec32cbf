// The options that say which lines are wanted.
import { OPERATOR_NAMES } from '../query';
import { flag, integer, list } from './option';

export const selectionOptions = {
  pattern: list({
    short: 'e',
    aliases: ['regexp'],
    value: 'RE',
    common: true,
    help: 'Select lines that match RE. Repeatable.',
  }),
  file: list({ short: 'f', value: 'FILE', help: 'Read patterns from FILE, one per line. Blank lines are skipped.' }),
  fixedStrings: flag({ short: 'F', common: true, help: 'Patterns are plain text.' }),
  ignoreCase: flag({ short: 'i', common: true, help: 'Ignore case, in patterns and in string comparisons.' }),
  wordRegexp: flag({ short: 'w', help: 'Match whole words only.' }),
  lineRegexp: flag({ short: 'x', help: 'Match whole lines only.' }),
  invertMatch: flag({ short: 'v', common: true, help: 'Invert the whole selection.' }),
  maxCount: integer(-Infinity, Infinity, {
    short: 'm',
    value: 'N',
    help: 'Stop reading a file after N selected lines.',
  }),
  extendedRegexp: flag({ short: 'E', help: 'Accepted for grep users; changes nothing.' }),
  text: flag({ short: 'a', help: 'Accepted for grep users; changes nothing.' }),
  header: flag({ help: 'Always pass the first line of each input, uncounted. Merged output has it once.' }),
  where: list({
    value: 'CONDITION',
    common: true,
    help: `Require KEY OP VALUE of each record. OP is one of ${OPERATOR_NAMES}. Repeatable.`,
  }),
  whereNot: list({ value: 'CONDITION', help: 'Require the condition to be false. Repeatable.' }),
  whereAny: list({ value: 'CONDITION', help: 'Require at least one of the conditions given this way. Repeatable.' }),
  inField: list({
    value: 'PATHS',
    help: 'Match the patterns against the decoded strings of these fields, not the raw line.',
  }),
  strict: flag({
    help: 'Require exact JSON, or rows with the right number of cells, and fail the file at the first bad line.',
  }),
};
