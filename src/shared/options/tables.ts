// The option tables that several commands share.
import { httpOptions } from './http';
import { choice, flag, GIB, integer, list, size, text } from './option';

export const inputOptions = {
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
  ...httpOptions,
};

export const extractOptions = {
  skipBytes: size(0, Infinity, { help: 'Start SIZE bytes into each decoded file. Seeks when there is a seek table.' }),
  bytes: size(0, Infinity, { help: 'Stop after SIZE decoded bytes of each file.' }),
  chain: flag({ help: "Decode each frame with the previous frame's content as its dictionary, and write the last." }),
};

export const layoutOptions = {
  inputFormat: choice(['json', 'csv', 'tsv', 'logfmt', 'pgn'], {
    value: 'FORMAT',
    help: "Read records as json, csv, tsv, logfmt or pgn. A query that names a field finds this from each input's name and first lines.",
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

export const lineOptions = {
  ...layoutOptions,
  pre: text({
    value: 'COMMAND',
    help: "Pipe each input through this shell command and search its output, as in --pre 'xz -dc'.",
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
    common: true,
    help: 'Write only these comma-separated fields of each selected record.',
  }),
  format: choice(['jsonl', 'csv', 'text'], {
    value: 'FORMAT',
    common: true,
    help: 'Write --fields or --count-by as jsonl (default), csv or text.',
  }),
  rawCells: flag({ help: 'Do not put an apostrophe before CSV cells that a spreadsheet would run as formulas.' }),
};

export const countOptions = {
  countBy: list({
    value: 'KEYS',
    help: 'Print one table of how many selected records have each value. Here, in --fields and in conditions, a key is a PATH, or year(PATH), month, day, hour, time or length of one.',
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

export const infoOptions = {
  help: flag({ short: 'h', help: 'Show the help.' }),
  version: flag({ short: 'V', help: 'Show the version, and the engines in use.' }),
};
