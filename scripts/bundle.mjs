// Joins the modules into one file for the commands and their workers.
// Finding, reading and compiling the modules one by one takes longer than Node's own start, in every thread.
import { readFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { BUNDLE } from '../dist/launch.js';

// p-limit is an ES module: stored bytecode cannot `import()` it, and Node's loader for those takes 10 ms to start.
const INLINED = ['p-limit', 'yocto-queue'];
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const licences = INLINED.map((name) => `${name}: ${readFileSync(`node_modules/${name}/license`, 'utf8')}`);

buildSync({
  entryPoints: ['src/programs.ts'],
  outfile: BUNDLE,
  bundle: true,
  platform: 'node',
  external: Object.keys(dependencies).filter((name) => !INLINED.includes(name)),
  target: 'node20',
  minifyWhitespace: true,
  minifySyntax: true,
  banner: { js: "'use strict';" },
  footer: { js: `/*\n${licences.join('\n')}*/` },
  lineLimit: 200,
});
