// Turns selected lines into the bytes that are written. A Printer prints lines in a Style, which is plain data. Counts
// counts records by key for --count-by, and a FieldList by path for --list-fields. A Sink clusters, compresses and
// buffers bytes in front of a function that sends them.
//
//   new Printer({ type: 'lines' }, query, scope).printLines(block, records, ranges, name, out);
//   const sink = createSink((piece) => file.write(piece), { lineBuffered: false }, { scope, warn });
//   await sink.write(out.take());
//   await sink.end();
//
// Invariant: a selected line is written byte for byte, and a user's text never steers a terminal or a spreadsheet.
export { Counts } from './count/counts';
export { FieldList } from './count/field-list';
export { RowGroups } from './count/row-groups';
export { type GrepStyle, groupSeparator, namePrefix } from './print/grep';
export { Printer, type Style } from './print/printer';
export { hiddenField } from './print/split-rows';
export { BufferedSink } from './sink/buffered';
export { encoderMemory, withCores } from './sink/compression';
export { createSink, type Sink, type SinkSettings } from './sink/sink';
