// Starts a program from the bundle that scripts/bundle.mjs makes, with stored bytecode if it is safe to use.
//
// V8 compares only its version, its flags and the source's length with those of the bytecode. It crashes on bytecode that
// is damaged, or that another build of Node made: Node 20.20.2 accepts that of 20.20.0. So the stored file begins with
// the Node executable and the source that it came from, and then has the bytecode twice, since comparing two copies is
// quicker than loading a module that computes a checksum. If anything differs, the source is compiled as usual.
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';
import type { programs } from './programs';

const DIRECTORY = `${__dirname}/bundle`;
export const BUNDLE = `${DIRECTORY}/programs.js`;
const BYTECODE = `${DIRECTORY}/programs.bytecode`;

export function launch(name: keyof typeof programs): void {
  const bundle = {} as { exports: { programs: typeof programs } };
  compileBundle().runInThisContext()(bundle, require, DIRECTORY);
  bundle.exports.programs[name]();
}

export function compileBundle({ fromSource = false } = {}): Script {
  const source = readFileSync(BUNDLE);
  return new Script(`(function (module, require, __dirname) {${source.toString('latin1')}\n})`, {
    filename: BUNDLE,
    cachedData: fromSource ? undefined : storedBytecode(source),
  });
}

export function storeBytecode(bytecode: Buffer): void {
  writeFileSync(BYTECODE, Buffer.concat([originOf(readFileSync(BUNDLE)), bytecode, bytecode]));
}

function storedBytecode(source: Buffer): Buffer | undefined {
  try {
    const origin = originOf(source);
    const stored = readFileSync(BYTECODE);
    if (!origin.equals(stored.subarray(0, origin.length))) return undefined;
    const middle = (origin.length + stored.length) >> 1;
    const bytecode = stored.subarray(origin.length, middle);
    return bytecode.length > 0 && bytecode.equals(stored.subarray(middle)) ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

/** Two builds can share a version, so the executable's path, size and time count too. */
function originOf(source: Buffer): Buffer {
  const { version, versions, platform, arch, execPath } = process;
  const { size, mtimeMs } = statSync(execPath);
  const node = `${version} ${versions.v8} ${platform} ${arch} ${execPath} ${size} ${mtimeMs}`;
  return Buffer.concat([Buffer.from(`${node} ${source.length}\n`), source]);
}

if (require.main === module) launch('worker');
