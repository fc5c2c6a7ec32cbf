// Starts a program from the bundle that scripts/bundle.mjs makes. V8 ignores bytecode from another version of itself.
import { readFileSync } from 'node:fs';
import { Script } from 'node:vm';
import type { programs } from './programs';

const DIRECTORY = `${__dirname}/bundle`;
export const BUNDLE = `${DIRECTORY}/programs.js`;
export const BYTECODE = `${DIRECTORY}/programs.bytecode`;

export function compileBundle(cachedData?: Buffer): Script {
  const source = `(function (module, require, __dirname) {${readFileSync(BUNDLE, 'latin1')}\n})`;
  return new Script(source, { filename: BUNDLE, cachedData });
}

export function launch(name: keyof typeof programs): void {
  const bundle = {} as { exports: { programs: typeof programs } };
  compileBundle(readFileSync(BYTECODE)).runInThisContext()(bundle, require, DIRECTORY);
  bundle.exports.programs[name]();
}

if (require.main === module) launch('worker');
