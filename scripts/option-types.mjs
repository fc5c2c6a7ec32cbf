// Declares the library's options as interfaces, in which an editor shows each option's help.
// It replaces what tsc makes of src/library/option-types.ts.
import { writeFileSync } from 'node:fs';
import { withKeys } from '../dist/library/messages.js';
import { TABLES } from '../dist/library/tables.js';

const FUNCTIONS = {
  ReaderOptions: 'createReader',
  SelectOptions: 'selectLines',
  RecordOptions: 'selectRecords',
  WriterOptions: 'createWriter',
  FanOptions: 'fan',
};
const TYPES = {
  boolean: 'boolean',
  number: 'number',
  size: 'number | string',
  string: 'string',
  list: 'string | readonly string[]',
};
const SIGNAL = ['Stops the work, which then fails with the code ABORT_ERR.', 'signal', 'AbortSignal'];

function member([key, { help, type, choices }]) {
  // The library cannot write to stdout.
  const ownHelp = help.replace(/ - [^.]*stdout[^.]*\./, '');
  const comment = withKeys(ownHelp).replace(' Repeatable.', ' An array gives several.');
  const size = type === 'size' ? " SIZE is bytes, or a text such as '64M'." : '';
  return [comment + size, key, choices?.map((choice) => `'${choice}'`).join(' | ') ?? TYPES[type]];
}

const interfaces = Object.entries(TABLES).map(([name, table]) => {
  const members = [...Object.entries(table).map(member), ...(name === 'WriterOptions' ? [] : [SIGNAL])];
  const lines = members.map(([comment, key, type]) => `  /** ${comment} */\n  ${key}?: ${type} | undefined;\n`);
  return `/** The options of \`${FUNCTIONS[name]}\`. */\nexport interface ${name} {\n${lines.join('')}}\n`;
});
writeFileSync('dist/library/option-types.d.ts', interfaces.join('\n'));
