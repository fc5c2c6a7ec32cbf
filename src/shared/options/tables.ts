// The option tables that several commands share.
import { OPERATOR_NAMES } from '../query';
import { httpOptions } from './http';
import { choice, flag, GIB, integer, list, size, text } from './option';

export const selectionOptions = {
  pattern: list({
    short: 'e',
    aliases: ['regexp'],
    value: 'RE',
    help: 'Select lines that match RE. Repeatable.',
  }),
  file: list({ short: 'f', value: 'FILE', help: 'Read patterns from FILE, one per line. Blank lines are skipped.' }),
  and: list({ value: 'RE', help: 'Require a match of RE too. Repeatable.' }),
  not: list({ value: 'RE', help: 'Require that RE has no match. Repeatable.' }),
  notFile: list({ value: 'FILE', help: 'The same as --not for each line of FILE. Repeatable.' }),
  fixedStrings: flag({ short: 'F', help: 'Patterns are plain text.' }),
  ignoreCase: flag({ short: 'i', help: 'Ignore case, in patterns and in string comparisons.' }),
  wordRegexp: flag({ short: 'w', help: 'Match whole words only.' }),
  lineRegexp: flag({ short: 'x', help: 'Match whole lines only.' }),
  invertMatch: flag({ short: 'v', help: 'Invert the whole selection.' }),
  maxCount: integer(-Infinity, Infinity, {
    short: 'm',
    value: 'N',
    help: 'Stop reading a file after N selected lines.',
  }),
  extendedRegexp: flag({ short: 'E', help: 'Accepted for grep users; changes nothing.' }),
  perlRegexp: flag({ short: 'P', help: "Patterns are Perl's. What RE2 lacks, such as look-around, is refused." }),
  text: flag({ short: 'a', help: 'Accepted for grep users; changes nothing.' }),
  header: flag({ help: 'Always pass the first line of each input, uncounted. Merged output has it once.' }),
  where: list({
    value: 'CONDITION',
    help: `Require KEY OP VALUE of each record. OP is one of ${OPERATOR_NAMES}. Repeatable.`,
  }),
  whereNot: list({ value: 'CONDITION', help: 'Require the condition to be false. Repeatable.' }),
  whereAny: list({ value: 'CONDITION', help: 'Require at least one of the conditions given this way. Repeatable.' }),
  inField: list({
    value: 'PATHS',
    help: 'Match the patterns against the text of these fields, not the whole line.',
  }),
  strict: flag({
    help: 'Require each line to be a record, with exact JSON or the right number of cells, and fail the file at the first bad line or unread value.',
  }),
};

const inputOptions = {
  windowLogMax: integer(10, 31, { value: 'N', help: 'Refuse zstd windows over 2^N bytes (default 31).' }),
  dict: text({
    short: 'D',
    value: 'FILE',
    help: 'Decompress with this dictionary: trained, or the base of zstd --patch-from.',
  }),
  magicless: flag({ help: 'Read zstd frames that have no magic number.' }),
  ignoreTrailing: flag({ help: 'Warn of bytes after the last frame instead of failing, unless they hold a frame.' }),
  noCheck: flag({ help: 'Skip the checksums of zstd input. Faster, but damage may then change lines in silence.' }),
  maxOutput: size(0, Infinity, { help: 'Fail a file that decodes to more than SIZE.' }),
  ignoreErrors: flag({
    help: 'Only warn of records that cannot be read, and of a download whose end cannot be proved. They otherwise give status 2.',
  }),
  ...httpOptions,
};

/** The options for reading inputs as bytes. */
export const byteInputOptions = {
  skipBytes: size(0, Infinity, { help: 'Start SIZE bytes into each decoded file. Seeks when there is a seek table.' }),
  bytes: size(0, Infinity, { help: 'Stop after SIZE decoded bytes of each file.' }),
  chain: flag({ help: "Decode each frame with the previous frame's content as its dictionary, and write the last." }),
  ...inputOptions,
};

export const layoutOptions = {
  inputFormat: choice(
    ['json', 'csv', 'tsv', 'logfmt', 'access', 'pgn', 'lines'],
    {
      value: 'FORMAT',
      help: 'Read records as json, csv, tsv, logfmt, access (the logs of Apache and nginx) or pgn, or take plain lines as grep does, with JSON still escaped. By default, tables and games are known by their names and first lines, and any other line by itself.',
    },
    new Map(['apache', 'nginx', 'common', 'combined'].map((name) => [name, 'write --input-format access'])),
  ),
  lineFormat: text({
    value: 'TEMPLATE',
    help: "Name the parts of a plain log's lines, as in '<day> <_> [<level>] <message>'. Each <name> runs to the text after it.",
  }),
  delimiter: text({
    value: 'CHARACTER',
    help: 'Read a table whose cells are separated by CHARACTER, or by tabs for \\t.',
  }),
  columns: text({ value: 'NAMES', help: 'Read a table that has no header, with these comma-separated columns.' }),
  noQuotes: flag({ help: 'Read tables with no quoting: a quote is text, and each line is a row.' }),
  recordStart: text({
    value: 'RE',
    help: 'Select whole records, each from a line that matches RE to just before the next.',
  }),
};

export const valueOptions = {
  timezone: text({
    value: 'ZONE',
    help: 'The zone of times that name none, and of day() and its kin, such as Asia/Tokyo or +09:00. The default is UTC.',
  }),
  dateOrder: choice(['dmy', 'mdy'], {
    value: 'ORDER',
    help: "Read 01/06/2024 with the day first (dmy) or the month (mdy). The default is what each input's first records show.",
  }),
};

/** The options for reading inputs as lines or records. */
export const lineInputOptions = {
  ...inputOptions,
  ...layoutOptions,
  ...valueOptions,
  pre: text({
    value: 'COMMAND',
    help: "Pipe each input through this shell command and search its output, as in --pre 'jq -c .'.",
  }),
  encoding: text({
    value: 'NAME',
    help: 'Convert the input from this encoding, such as latin1 or shift_jis, to UTF-8.',
  }),
  maxLineBytes: size(1, GIB, { help: 'Fail a file that has a longer line or record (default 256M).' }),
  ignoreIndex: flag({ help: 'Read every frame of a file that has an index.' }),
};

export const fieldOptions = {
  fields: list({
    value: 'KEYS',
    help: "Write only these comma-separated fields of each selected record. 'a.b as name' names a column.",
  }),
  format: choice(
    ['jsonl', 'csv', 'text'],
    { value: 'FORMAT', help: 'Write fields or a table as jsonl (default), csv or text.' },
    new Map([
      ['tsv', 'for tabs between the fields, write --format text'],
      ['ndjson', 'write --format jsonl'],
    ]),
  ),
  rawCells: flag({ help: 'Do not put an apostrophe before CSV cells that a spreadsheet would run as formulas.' }),
};

export const countOptions = {
  countBy: list({
    value: 'KEYS',
    help: 'Print one table of how many selected records have each value of these keys, which are as for --fields. It is in order of time if the first key is a time, and otherwise of count.',
  }),
};

export const outputOptions = {
  zstd: flag({ help: 'Compress the output: one frame, with a checksum.' }),
  compressionLevel: integer(-131072, 22, {
    value: 'N',
    help: "From negative (fastest) to 22. 0 is zstd's own default, and ours except under --cluster-by.",
  }),
  zstdParam: list({
    value: 'KEY=VALUE',
    help: 'Set a compression parameter, such as windowLog=27 or strategy=btopt. Repeatable.',
  }),
  outputDict: text({ value: 'FILE', help: 'Compress with this dictionary.' }),
  seekable: flag({ help: 'Write the Zstandard Seekable Format. Implies --zstd.' }),
  frameSize: size(1, GIB, { help: 'Decoded bytes per seekable frame (default 4M). Implies --seekable.' }),
  index: flag({
    help: 'Store an index, with which a search decodes only the frames that can match. Implies --seekable.',
  }),
  indexField: list({
    value: 'PATH,...',
    help: 'Also index the values at these paths, and their ranges if they are nested. Repeatable. Implies --index.',
  }),
  clusterBy: text({
    value: 'KEY',
    help: 'Write JSON records with equal values of KEY together, in batches of about 256M, and index those values. Implies --index, and makes 4 the default level.',
  }),
  buffer: size(1, GIB, { help: 'Write in pieces of exactly SIZE, except the last and a flush.' }),
  lineBuffered: flag({ help: 'Flush as lines are found. The default on a terminal.' }),
};

export const progressOptions = {
  progress: flag({
    help: 'Show progress on stderr. The default after two seconds, when stderr is a terminal and stdout is a file.',
  }),
};

export const explainOptions = {
  explain: flag({
    help: 'Say on stderr how the run is carried out: the format, how each condition fares, the filter, threads and index.',
  }),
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
