// Joins the modules into one file for the commands and their workers, and another for the library.
// Finding, reading and compiling the modules one by one takes longer than Node's own start, in every thread.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { BUNDLE } from '../dist/launch.js';

// The packages that go into the bundle, each with its licence file.
// p-limit is an ES module, and Node's loader for those takes 10 ms to start.
// mri is in `bundleDependencies` for the sake of prepare.mjs, and npm leaves it out when node_modules is a link.
const LICENCES = { 'p-limit': 'license', 'yocto-queue': 'license', mri: 'license.md' };
const { dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const licences = Object.entries(LICENCES).map(
  ([name, file]) => `${name}: ${readFileSync(`node_modules/${name}/${file}`, 'utf8')}`,
);

const settings = {
  bundle: true,
  platform: 'node',
  external: Object.keys({ ...dependencies, ...optionalDependencies }).filter((name) => !(name in LICENCES)),
  target: 'node20',
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  // For the stack of an internal error. See src/shared/base/stack.ts.
  sourcemap: 'external',
  sourcesContent: false,
};
const notice = `/*\n${licences.join('\n')}*/`;

buildSync({
  ...settings,
  entryPoints: ['src/programs.ts'],
  outfile: BUNDLE,
  // Every page that a start touches costs time. A profile needs the names.
  minifyIdentifiers: !process.env.ZJTOOLS_KEEP_NAMES,
  banner: { js: "(function (module, require, __dirname) {'use strict';" },
  footer: { js: `})\n${notice}` },
});

buildSync({ ...settings, entryPoints: ['src/index.ts'], outfile: 'dist/bundle/library.js', footer: { js: notice } });
writeFileSync('dist/index.js', "module.exports = require('./bundle/library.js');\n");
rmSync('dist/index.js.map');

// The commands' bundle is loaded as Latin-1, which is fastest. esbuild escapes other characters in strings, but not in regexes.
if (readFileSync(BUNDLE).some((byte) => byte > 127))
  throw new Error('the bundle is not ASCII; write \\u escapes in regexes');
