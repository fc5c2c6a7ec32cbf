// The option tables that several commands share.
import { choice, flag, integer, list, size, text } from './option';

const GIB = 2 ** 30;

export const inputOptions = {
  windowLogMax: integer(10, 31, { value: 'N', help: 'Refuse zstd windows over 2^N bytes (default 31).' }),
  dict: text({
    short: 'D',
    value: 'FILE',
    help: 'Decompress with this dictionary: trained, or the base of zstd --patch-from.',
  }),
  magicless: flag({ help: 'Read zstd frames that have no magic number.' }),
  ignoreTrailing: flag({ help: 'Warn of bytes after the last frame instead of failing, unless they hold a frame.' }),
  maxOutput: size(0, Infinity, { help: 'Fail a file that decodes to more than SIZE.' }),
};

export const extractOptions = {
  skipBytes: size(0, Infinity, { help: 'Start SIZE bytes into each decoded file. Seeks when there is a seek table.' }),
  bytes: size(0, Infinity, { help: 'Stop after SIZE decoded bytes of each file.' }),
  chain: flag({ help: "Decode each frame with the previous frame's content as its dictionary, and write the last." }),
};

export const lineOptions = {
  encoding: text({
    value: 'NAME',
    help: 'Convert the input from this encoding, such as latin1 or shift_jis, to UTF-8.',
  }),
  maxLineBytes: size(1, GIB, { help: 'Fail a file that has a longer line (default 256M).' }),
};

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
    help: 'Require PATH OP VALUE of each JSON record. OP is one of = != < <= > >= ~ !~ in exists. Repeatable.',
  }),
  whereNot: list({ value: 'CONDITION', help: 'Require the condition to be false. Repeatable.' }),
  inField: list({
    value: 'PATHS',
    help: 'Match the patterns against the decoded strings of these fields, not the raw line.',
  }),
  strict: flag({ help: 'Parse every line as JSON, and fail the file at the first bad one.' }),
};

export const fieldOptions = {
  fields: list({
    value: 'PATHS',
    common: true,
    help: 'Write only these comma-separated fields of each selected record.',
  }),
  format: choice(['jsonl', 'csv', 'text'], {
    value: 'FORMAT',
    common: true,
    help: 'Write --fields as jsonl (default), csv or text.',
  }),
  rawCells: flag({ help: 'Do not put an apostrophe before CSV cells that a spreadsheet would run as formulas.' }),
};

export const outputOptions = {
  zstd: flag({ common: true, help: 'Compress the output: one frame, with a checksum.' }),
  compressionLevel: integer(-131072, 22, {
    value: 'N',
    help: "From negative (fastest) to 22. 0, the default, is zstd's default.",
  }),
  zstdParam: list({
    value: 'KEY=VALUE',
    help: 'Set a compression parameter, such as windowLog=27 or strategy=btopt. Repeatable.',
  }),
  outputDict: text({ value: 'FILE', help: 'Compress with this dictionary.' }),
  seekable: flag({ help: 'Write the Zstandard Seekable Format. Implies --zstd.' }),
  frameSize: size(1, GIB, { help: 'Decoded bytes per seekable frame (default 4M). Implies --seekable.' }),
  buffer: size(1, GIB, { help: 'Write in pieces of exactly SIZE, except the last and a flush.' }),
  lineBuffered: flag({ help: 'Flush as lines are found. The default on a terminal.' }),
};

export const resourceOptions = {
  threads: integer(0, 4096, {
    short: 'j',
    value: 'N',
    help: 'Use at most N cores. 0, the default, is all that this process may use.',
  }),
  memory: size(1, Infinity, {
    help: 'Run fewer files at once to stay within SIZE (default 80% of what the machine allows).',
  }),
};

export const infoOptions = {
  help: flag({ short: 'h', help: 'Show the help.' }),
  version: flag({ short: 'V', help: 'Show the version.' }),
};
