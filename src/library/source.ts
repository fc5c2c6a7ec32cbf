import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { about, concerning, usageError } from '../shared/base';
import type { Source } from '../shared/codec';
import { type Piece, type Plan, stream } from '../shared/engine';
import { askServers, type Input, inputOf, lookUp, openSource, refuseSharedKey, streamSource } from '../shared/input';
import { isWorthWorkers, mergedPieces } from './merge';
import { checking, forCaller, warn } from './messages';
import { abortError } from './options';

/** A path or an http or https address as a string, or a `URL`, which may also be a `file:` one. */
export type InputPath = string | URL;

/** A path, several paths in order, or a stream of bytes. A stream is destroyed when reading ends. */
export type InputSource = InputPath | readonly InputPath[] | AsyncIterable<Uint8Array | string>;

/** Without a reason, each abort would make an error with a stack, which shows among many small files. */
const STOPPED = abortError();

export function pathOf(given: InputPath): string {
  if (!(given instanceof URL)) return given;
  return given.protocol === 'file:' ? concerning(given.href, () => fileURLToPath(given)) : given.href;
}

/** A caller's source, from the call that hands it over to the end of its reading. */
export class GivenSource {
  private readonly paths: string[] = [];
  private readonly stopper = new AbortController();
  private source?: Source;

  constructor(given: InputSource) {
    const list: unknown[] = Array.isArray(given) ? given : [given];
    if (list.every((each) => typeof each === 'string' || each instanceof URL)) this.paths = list.map(pathOf);
    else if (typeof given === 'object' && given !== null && Symbol.asyncIterator in given)
      this.source = streamSource(given instanceof Readable ? given : Readable.from(given));
    else throw usageError('the source is neither a path, a list of paths nor a readable stream; give one');
  }

  /** After `stop` it ends in silence. */
  async *read(plan: Plan): AsyncGenerator<Piece, void> {
    const { signal } = this.stopper;
    try {
      const files = this.paths.map(lookUp);
      const inputs = files.map(inputOf);
      checking(() => refuseSharedKey(files, plan.http));
      const isOne = this.source !== undefined || (inputs.length === 1 && !isWorthWorkers(plan, inputs));
      yield* isOne ? this.readOne(plan, inputs[0]) : mergedPieces(plan, inputs, signal);
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }

  /** Ends a read of a stream that is silent. A generator's `return` would otherwise wait for that read. */
  readonly stop = (): void => {
    this.stopper.abort(STOPPED);
    this.source?.interrupt?.();
  };

  /** Reads on the caller's own thread. A stream has no `input`. */
  private async *readOne(plan: Plan, input?: Input): AsyncGenerator<Piece> {
    const host = { signal: this.stopper.signal, warn: (text: string) => warn(text, input?.path) };
    try {
      if (input?.remote) await askServers([input], plan.http, host);
      if (input) this.source = openSource(input, 'waiting', host.warn);
      yield* stream(plan, this.source as Source, { path: input?.path ?? '', label: '' }, host);
    } catch (error) {
      throw input ? about(input.path, forCaller(error)) : forCaller(error);
    }
  }
}
