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
export const BYTECODE = `${DIRECTORY}/programs.bytecode`;

export function launch(name: keyof typeof programs, script = compileBundle()): void {
  const bundle = {} as { exports: { programs: typeof programs } };
  script.runInThisContext()(bundle, require, DIRECTORY);
  bundle.exports.programs[name]();
}

export function compileBundle(): Script {
  const source = readFileSync(BUNDLE);
  return new Script(source.toString('latin1'), { filename: BUNDLE, cachedData: storedBytecode(source) });
}

export function storeBytecode(bytecode: Buffer): void {
  const source = readFileSync(BUNDLE);
  writeFileSync(BYTECODE, Buffer.concat([originOf(source), source, bytecode, bytecode]));
}

function storedBytecode(source: Buffer): Buffer | undefined {
  try {
    const stored = readFileSync(BYTECODE);
    let start = 0;
    for (const part of [originOf(source), source]) {
      if (!part.equals(stored.subarray(start, start + part.length))) return undefined;
      start += part.length;
    }
    const middle = (start + stored.length) >> 1;
    const bytecode = stored.subarray(start, middle);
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
  return Buffer.from(`${node} ${source.length}\n`);
}

if (require.main === module) launch('worker');
