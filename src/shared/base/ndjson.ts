// NDJSON for reports and listings. It is never the data path, and loads only when one is asked for.

import type { Readable } from 'node:stream';
import { deferred } from './deferred';

/** A function that gives each record's line at once, so that it can be on the disk before anything else happens. */
export function recordFormatter(): (record: object) => Buffer {
  const stream = deferred('ndjson').stringify();
  return (record) => {
    stream.write(record);
    return Buffer.from(stream.read());
  };
}

export function parseRecords(text: Readable): AsyncIterable<unknown> {
  const parser = deferred('ndjson').parse();
  return text.on('error', (error) => parser.destroy(error)).pipe(parser);
}
