import { Readable } from 'node:stream';
import { usageError } from '../shared/base';
import { byteInputOptions, fieldStyle, resourceOptions, type Values } from '../shared/options';
import type { Style } from '../shared/output';
import { copyOf } from '../shared/simd';
import { checking } from './messages';
import type { ReaderOptions } from './option-types';
import { abortError, parseWithSignal } from './options';
import { planFor } from './plan';
import { releaserFor } from './release';
import { GivenSource, type InputSource } from './source';
import { TABLES } from './tables';

/**
 * A stream of the source's decoded bytes or, with any option that zjcat lacks, of the bytes that `zjgrep -h` would print.
 * Damage is an error after all the bytes that came before it.
 */
export function createReader(source: InputSource, options: ReaderOptions = {}): Readable {
  const { values, signal } = parseWithSignal(TABLES.ReaderOptions, options);
  const plan = checking(() => planFor(values, styleOf(values)));
  const given = new GivenSource(source);
  const pieces = given.read(plan);
  const abort = (): void => void reader.destroy(abortError(signal));
  const reader = new Readable({
    // An error drops what a stream has buffered, so this one reads no further than its consumer.
    highWaterMark: 0,
    read() {
      pieces.next().then(
        ({ done, value }) => this.push(done ? null : copyOf(value.bytes)),
        (error) => this.destroy(error),
      );
    },
    destroy(error, done) {
      signal?.removeEventListener('abort', abort);
      release().then(() => done(error), done);
    },
  });
  const release = releaserFor(reader, pieces, given.stop);
  signal?.addEventListener('abort', abort);
  if (signal?.aborted) abort();
  return reader;
}

/** Returns undefined if no option is about lines, so that the bytes pass as they are. */
function styleOf(values: Values<typeof TABLES.ReaderOptions>): Style | undefined {
  const keys = Object.entries(values).flatMap(([key, value]) => (value === false ? [] : key));
  const forLines = keys.find((key) => !(key in byteInputOptions || key in resourceOptions));
  const forBytes = keys.find((key) => !(key in TABLES.SelectOptions));
  if (forLines && forBytes) throw usageError(`\`${forLines}\` reads lines and \`${forBytes}\` does not; leave one out`);
  return forLines === undefined ? undefined : (fieldStyle(values, false) ?? { type: 'lines' });
}
