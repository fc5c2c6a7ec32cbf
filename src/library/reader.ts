import { Readable } from 'node:stream';
import { byteInputOptions, parseObject, planFrom, resourceOptions } from '../shared/options';
import { copyOf } from '../shared/simd';
import { type GivenValues, warn } from './options';
import { GivenSource, type InputSource } from './source';

const table = { ...byteInputOptions, ...resourceOptions };

export type ReaderOptions = GivenValues<typeof table>;

/** A stream of the source's decoded bytes. Damage is an error after all the bytes that came before it. */
export function createReader(source: InputSource, options: ReaderOptions = {}): Readable {
  const plan = planFrom(parseObject(table, options), { warn });
  const given = new GivenSource(source);
  const chunks = given.read(plan);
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
      given.stop();
      chunks.return(undefined).then(() => done(error), done);
    },
  });
}
