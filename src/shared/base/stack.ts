// Makes a stack trace point into the TypeScript. Node's own source maps would cost time at every start, and do not
// cover the bundle, which is not loaded as a module. So the maps are read only once there is an error to show.
import { readFileSync } from 'node:fs';
import type { SourceMap, SourceMapping } from 'node:module';
import { dirname, relative, resolve } from 'node:path';
import { attempt } from './attempt';
import { deferred, inPackage } from './deferred';

/** A line of a V8 stack trace, with or without a function's name. */
const FRAME = /^ +at (?:async )?(?:.+? \()?(.+\.js):(\d+):(\d+)\)?$/gm;

const maps = new Map<string, SourceMap>();

/** A frame that has a source map loses its function's name, since the bundle's names are minified. */
export function sourceStack(stack: string): string {
  return stack.replace(FRAME, (frame, file, line, column) => {
    const place = attempt(() => sourceOf(file, Number(line), Number(column)));
    return place ? `    at ${place}` : frame;
  });
}

/** A stack counts lines and columns from 1, and a source map from 0. */
function sourceOf(file: string, line: number, column: number): string {
  const { SourceMap } = deferred('node:module');
  const map = maps.get(file) ?? new SourceMap(JSON.parse(readFileSync(`${file}.map`, 'utf8')));
  maps.set(file, map);
  const { originalSource, originalLine, originalColumn } = map.findEntry(line - 1, column - 1) as SourceMapping;
  const source = relative(inPackage('.'), resolve(dirname(file), originalSource));
  return `${source}:${originalLine + 1}:${originalColumn + 1}`;
}
