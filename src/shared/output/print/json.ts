// Writes each record, of any format, as a line of JSON.

import { isUtf8 } from 'node:buffer';
import { MISENCODED, type RecordRenderer } from '../../query';
import { LF } from '../../simd';

/** Text in a table or a log that spells a number or a keyword becomes that value, as it does in a comparison. */
export const TYPED_JSON: RecordRenderer = {
  render(record, _start, _end, out) {
    record.writeAsJson(out, 'typed');
    out.byte(LF);
  },
};

/** Text stays text, as under --fields. A record that is not UTF-8 is unread, since a string cannot hold its bytes. */
export const EXACT_JSON: RecordRenderer = {
  render(record, start, end, out) {
    const { interpreter, source } = record;
    if (interpreter.mayBeMisencoded && !isUtf8(source.subarray(start, end))) interpreter.unread ??= MISENCODED;
    record.writeAsJson(out, 'text');
    out.byte(LF);
  },
};
