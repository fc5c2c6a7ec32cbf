// zfan's options. They are apart from command.ts so that the library can take them without loading the cli module.
import {
  countOptions,
  explainOptions,
  fieldOptions,
  flag,
  integer,
  lineInputOptions,
  list,
  outputOptions,
  resourceOptions,
  selectionOptions,
  text,
  type Values,
} from '../shared/options';

const fileOptions = {
  input: list({ value: 'INPUT', help: 'The same as an operand. With neither, the input is the current directory.' }),
  recursive: flag({ short: 'r', help: 'Descend into directories. Their folders are mirrored in the output.' }),
  include: list({
    value: 'GLOB',
    help: "Take a directory's files whose names match GLOB, in place of its compressed ones. Repeatable.",
  }),
  exclude: list({
    value: 'GLOB',
    help: 'Pass over the files of a directory or a glob whose names match GLOB. Repeatable.',
  }),
  filesFrom: text({ value: 'FILE', help: 'Read inputs from a list, one per line. - is stdin.' }),
  null: flag({ short: '0', help: 'The list of --files-from is NUL-separated.' }),
  output: text({
    short: 'o',
    value: 'DIR',
    help: 'Write here (default ./). - merges everything to stdout, in input order.',
  }),
  suffix: text({ value: 'S', help: "Add S to each output's name (default _filtered)." }),
  fileExtension: text({
    value: 'E',
    help: "Give outputs this extension (default: the input's own, or that of the format that --fields writes).",
  }),
  splitBy: list({
    value: 'KEYS',
    help: "Write each input's records into a folder for each value of these keys, as in out/subreddit=science/. Keys are as for --fields, and 'day(t) as date' names a key's folders.",
  }),
  maxSplits: integer(1, Infinity, {
    value: 'N',
    help: 'Fail an input that splits into more than N files (default 100000).',
  }),
  force: flag({ help: 'Replace existing outputs, and remove those whose inputs now have no match.' }),
  skipExisting: flag({ help: 'Accept an existing output as it is, and skip its input. Otherwise that input fails.' }),
  noWrite: flag({ help: 'Create nothing. Print FILE:COUNT lines.' }),
  keepPartial: flag({ help: 'Keep what a damaged input gave, as NAME.partial.' }),
};

const runOptions = {
  report: text({ value: 'FILE', help: 'Append one NDJSON record as each file ends. - is stdout.' }),
  resume: flag({
    help: 'Skip the inputs that --report records as done, unless they changed or their outputs are gone.',
  }),
  shard: text({
    value: 'K/N',
    help: "Do the Kth of N balanced shares of the inputs. {shard} in the report's name becomes K.",
  }),
};

const displayOptions = {
  quiet: flag({
    short: 'q',
    help: "Say only progress, errors, warnings that lines may be missing, the config's name, and what is skipped.",
  }),
  progress: flag({ help: 'Show progress. The default when stderr is a terminal; elsewhere it is plain lines.' }),
  ...explainOptions,
};

const configOptions = {
  config: text({ value: 'FILE', help: 'Read options from this TOML file (default config.toml, if present).' }),
  noConfig: flag({ help: 'Read no config file.' }),
};

/** What a run is made of. The library takes these. */
export const fanOptions = {
  ...selectionOptions,
  ...fieldOptions,
  ...fileOptions,
  ...runOptions,
  ...lineInputOptions,
  ...outputOptions,
  ...resourceOptions,
};
export type FanValues = Values<typeof fanOptions & typeof countOptions>;

/** What a config file may set. */
export const storableOptions = { ...fanOptions, ...countOptions, ...displayOptions };

export const options = { ...storableOptions, ...configOptions };

export const sections = {
  Selection: selectionOptions,
  Fields: { ...fieldOptions, ...countOptions },
  Files: fileOptions,
  'Long runs': runOptions,
  Input: lineInputOptions,
  Output: outputOptions,
  General: { ...displayOptions, ...configOptions, ...resourceOptions },
};
