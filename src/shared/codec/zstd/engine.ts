// Chooses the zstd engine: zstd-napi wherever it loads, and otherwise Node's own.

import { ZjError } from '../../base';
import type { Decompressor, ZstdEngine } from './contract';
import { type Binding, napiEngine } from './napi-engine';
import { howToGetZstdNapi, zstdNapi } from './napi-module';
import { nodeEngine } from './node-engine';
import type { ZstdParameters } from './parameters';

let chosen: ZstdEngine | null | undefined;

/** Null on a Node that has no zstd, when zstd-napi does not load. */
export function zstdIfAny(): ZstdEngine | null {
  if (chosen === undefined) {
    const binding = zstdNapi() as Binding | undefined;
    chosen = binding ? napiEngine(binding) : nodeEngine();
  }
  return chosen;
}

export function zstd(): ZstdEngine {
  const engine = zstdIfAny();
  if (engine) return engine;
  throw needsZstdNapi(`Node ${process.versions.node} has no zstd of its own`, 'use Node 22.15 or later');
}

export function openDecompressor(dictionary?: Uint8Array): Decompressor {
  const engine = zstd();
  if (dictionary) checkEngine({}, true);
  try {
    return engine.decompressor(dictionary);
  } catch (error) {
    throw dictionary ? new ZjError('DICTIONARY', 'the dictionary is damaged or too large; check --dict', error) : error;
  }
}

/** Throws, with a remedy, unless there is an engine and it takes these parameters and, if need be, a dictionary. */
export function checkEngine(parameters: ZstdParameters, needsDictionary: boolean): void {
  const engine = zstd();
  for (const [name, value] of Object.entries(parameters))
    if (!engine.takes(name, value)) throw needsZstdNapi(`Node's zstd does not take ${name}`, 'leave it out');
  if (needsDictionary && !engine.takesDictionaries())
    throw needsZstdNapi(
      `the zstd of Node ${process.versions.node} takes no dictionary`,
      'use Node 22.19 or 24.6 or later',
    );
}

function needsZstdNapi(problem: string, otherRemedy: string): ZjError {
  const { cause, remedy } = howToGetZstdNapi();
  return new ZjError('NATIVE_MODULE', `${problem}, and zstd-napi ${cause}; ${otherRemedy}, or ${remedy}`);
}
