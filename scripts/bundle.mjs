// Joins the modules into one file for the commands and their workers, and stores V8's bytecode for it.
// Finding, reading and compiling the modules one by one takes longer than Node's own start, in every thread.
import { writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { buildSync } from 'esbuild';
import { BUNDLE, BYTECODE, compileBundle } from '../dist/launch.js';

buildSync({
  entryPoints: ['src/programs.ts'],
  outfile: BUNDLE,
  bundle: true,
  platform: 'node',
  packages: 'external',
  target: 'node20',
  minifyWhitespace: true,
  minifySyntax: true,
  banner: { js: "'use strict';" },
  lineLimit: 200,
});

// Compile every function now. The flag must be back before the bytecode is taken, which is valid only under the same flags.
setFlagsFromString('--no-lazy');
const script = compileBundle();
setFlagsFromString('--lazy');
writeFileSync(BYTECODE, script.createCachedData());
