import { Readable } from 'node:stream';
import { about, usageError } from '../shared/base';
import type { Source } from '../shared/codec';
import { type Piece, type Plan, stream } from '../shared/engine';
import { askServers, inputOf, lookUp, openSource, streamSource } from '../shared/input';
import { warn } from './options';

/** A path, an http or https URL, or a stream of bytes. A stream is destroyed when reading ends. */
export type InputSource = string | AsyncIterable<Uint8Array | string>;

/** A caller's source, from the call that hands it over to the end of its reading. */
export class GivenSource {
  private readonly path?: string;
  private readonly stopper = new AbortController();
  private source?: Source;

  constructor(given: InputSource) {
    if (typeof given === 'string') this.path = given;
    else if (typeof given?.[Symbol.asyncIterator] === 'function')
      this.source = streamSource(given instanceof Readable ? given : Readable.from(given));
    else throw usageError('the source is neither a path nor a readable stream; give one');
  }

  async *read(plan: Plan): AsyncGenerator<Piece> {
    const { signal } = this.stopper;
    const file = this.path === undefined ? undefined : lookUp(this.path);
    const host = { signal, warn: (text: string) => warn(text, file?.path) };
    try {
      if (file) {
        await askServers([file], plan.http, host);
        this.source = openSource(inputOf(file), 'waiting', host.warn);
      }
      yield* stream(plan, this.source as Source, { path: file?.path ?? '', label: '' }, host);
    } catch (error) {
      if (!signal.aborted) throw file ? about(file.path, error) : error;
    }
  }

  /** Ends a read of a stream that is silent. A generator's `return` would otherwise wait for that read. */
  stop(): void {
    this.stopper.abort();
    this.source?.interrupt?.();
  }
}
