import { Readable } from 'node:stream';
import { decodeSettings } from '../shared/decode/settings';
import { copyOf } from '../shared/kernels/memory';
import { extractOptions, inputOptions, resourceOptions } from '../shared/options/groups';
import type { GivenValues } from '../shared/options/option';
import { resources } from '../shared/schedule/resources';
import { checkOptions } from './options';
import { type InputSource, Session } from './session';

const table = { ...inputOptions, ...extractOptions, ...resourceOptions };

export type ReaderOptions = GivenValues<typeof table>;

/** A stream of the source's decoded bytes. Damage is an error after all the bytes that came before it. */
export function createReader(source: InputSource, options: ReaderOptions = {}): Readable {
  const values = checkOptions(table, options);
  const { threads, memory } = resources(values);
  const plan = { decode: decodeSettings(values, memory) };
  const session = new Session(source);
  const chunks = session.read(plan, threads);
  return new Readable({
    // An error drops what a stream has buffered, so this one reads no further than its consumer.
    highWaterMark: 0,
    read() {
      chunks.next().then(
        ({ done, value }) => this.push(done ? null : copyOf(value.bytes)),
        (error) => this.destroy(error),
      );
    },
    destroy(error, done) {
      session.stop();
      chunks.return(undefined).then(() => done(error), done);
    },
  });
}
