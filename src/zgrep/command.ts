import { defineCommand } from '../shared/cli';
import {
  choice,
  countOptions,
  explainOptions,
  fieldOptions,
  flag,
  integer,
  lineInputOptions,
  list,
  outputOptions,
  progressOptions,
  resourceOptions,
  selectionOptions,
  text,
} from '../shared/options';

const listOptions = {
  listFields: flag({
    help: "List the paths of each input's first 1,000 selected records, or of -m N: the share that has each, its types and an example. The default --format is text here.",
  }),
};

const grepOptions = {
  count: flag({ short: 'c', help: 'Print the number of selected lines of each file.' }),
  filesWithMatches: flag({
    short: 'l',
    sets: { filesWithoutMatch: false },
    help: 'Print the names of files with a selected line.',
  }),
  filesWithoutMatch: flag({
    short: 'L',
    sets: { filesWithMatches: false },
    help: 'Print the names of files with none.',
  }),
  quiet: flag({ short: 'q', aliases: ['silent'], help: 'Print nothing, and exit 0 at the first selected line.' }),
  noMessages: flag({ short: 's', help: 'Say nothing of files that are missing or cannot be opened.' }),
  lineNumber: flag({ short: 'n', help: 'Lead each line with its number.' }),
  byteOffset: flag({ short: 'b', help: 'Lead each line with its offset in the decoded file.' }),
  withFilename: flag({
    short: 'H',
    help: "Lead each line with its file's name. The default for several files, unless the lines are selected by field.",
  }),
  // As in grep, -h means --no-filename, so --help has no short form.
  noFilename: flag({ short: 'h', sets: { withFilename: false }, help: "Never lead a line with its file's name." }),
  onlyMatching: flag({
    short: 'o',
    help: 'Print only the matching parts, one per line. With --in-field, they are decoded.',
  }),
  afterContext: integer(0, Infinity, { short: 'A', value: 'N', help: 'Print N lines after each selected line.' }),
  beforeContext: integer(0, Infinity, { short: 'B', value: 'N', help: 'Print N lines before each selected line.' }),
  context: integer(0, Infinity, { short: 'C', value: 'N', help: 'Print N lines on both sides. -N is the same.' }),
  null: flag({ short: 'Z', help: "End a file's name with NUL." }),
  label: text({ value: 'NAME', help: 'Call stdin NAME.' }),
  color: choice(['auto', 'always', 'never'], {
    aliases: ['colour'],
    value: 'WHEN',
    implied: 'auto',
    help: 'Colour matches: auto (default; on a terminal, unless NO_COLOR is set), always or never.',
  }),
};

const fileOptions = {
  recursive: flag({
    short: 'r',
    help: 'Search every file below each directory, or below the current one. Links below are not followed.',
  }),
  dereferenceRecursive: flag({
    short: 'R',
    sets: { recursive: true },
    help: 'The same as -r, but links are followed.',
  }),
  include: list({ value: 'GLOB', help: 'Search only files whose names match GLOB. Repeatable.' }),
  exclude: list({ value: 'GLOB', help: 'Skip files whose names match GLOB. Repeatable.' }),
  excludeDir: list({ value: 'GLOB', help: 'With -r, skip directories whose names match GLOB. Repeatable.' }),
};

const general = { ...progressOptions, ...explainOptions, ...resourceOptions };

export const options = {
  ...selectionOptions,
  ...fieldOptions,
  ...countOptions,
  ...listOptions,
  ...grepOptions,
  ...fileOptions,
  ...lineInputOptions,
  ...outputOptions,
  ...general,
};

export const command = defineCommand({
  name: 'zjgrep',
  summary: 'print the lines of zstd, gzip, xz and other files that match',
  usage: [
    'zjgrep [OPTION]... PATTERN [FILE]...',
    'zjgrep [OPTION]... {-e RE | -f FILE | --where CONDITION}... [FILE]...',
    'zjgrep [OPTION]... --list-fields [FILE]...',
  ],
  examples: [
    ['See which fields a file has', 'zjgrep --list-fields dumps/2023-01.jsonl.zst'],
    ['Count the errors in each log', 'zjgrep -c ERROR logs/*.zst'],
    ['Search for either word, in any case', "zjgrep -i 'warn|error' logs/web.log.zst"],
    [
      'Select JSON records by field, and write two fields as CSV',
      "zjgrep --where 'score>100' --fields author,body --format csv dumps/*.zst",
    ],
    ['Select the rows of a CSV file by column', "zjgrep --where 'Rating>=2500' other/puzzles.csv.zst"],
    [
      "Name the parts of a plain log's lines, and count by one",
      "zjgrep --line-format '<time> <level> <host> <_>' --where level=ERROR --count-by host logs/web.log.zst",
    ],
  ],
  sections: {
    Selection: selectionOptions,
    Fields: { ...fieldOptions, ...countOptions, ...listOptions },
    Printing: grepOptions,
    Files: fileOptions,
    Input: lineInputOptions,
    Output: outputOptions,
    General: general,
  },
  options,
  common: [
    'pattern',
    'file',
    'fixedStrings',
    'ignoreCase',
    'wordRegexp',
    'invertMatch',
    'maxCount',
    'where',
    'whereNot',
    'inField',
    'listFields',
    'fields',
    'format',
    'countBy',
    'count',
    'filesWithMatches',
    'lineNumber',
    'context',
    'recursive',
    'zstd',
    'explain',
  ],
  statuses: 'The exit status is 0 if a line was selected, 1 if none was, and 2 after an error.',
  habits: [[/^--(no-ignore|hidden)$/, '-r searches hidden and ignored files too, so leave it out']],
});
