// Turns selected lines into bytes: printing them as lines or fields, counting them by key, compressing and buffering.
// Main types: Style, which is plain data; LineRenderer and RecordRenderer; Counts; Sink.
// Invariant: a selected line is written byte for byte, and a user's text never steers a terminal or a spreadsheet.
export { Counts } from './count/counts';
export { eachEntry, HEADER_BYTES, type Part, partsOf, readWord, WORD_BYTES, writeWord } from './count/entries';
export { KeyTable } from './count/key-table';
export { type GrepStyle, groupSeparator, namePrefix } from './print/grep';
export { Printer, type Style } from './print/printer';
export { BufferedSink } from './sink/buffered';
export { type EncodeSettings, encoderMemory, withCores } from './sink/compression';
export { createEncoder } from './sink/encoder';
export { createSink, type Sink, type SinkSettings } from './sink/sink';
