// Stores V8's bytecode for the bundle, so that commands and workers start sooner. Only the Node that runs this can use
// it, so it is left out of the package, and made by each build, install and `npm rebuild`.
import { existsSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';

// In a clone, npm runs the install step before the first build.
if (existsSync(new URL('../dist/bundle/programs.js', import.meta.url))) {
  const { compileBundle, storeBytecode } = await import('../dist/launch.js');
  // Compile every function now. The flag must be back before the bytecode is taken, which is valid only under the same flags.
  setFlagsFromString('--no-lazy');
  const script = compileBundle({ fromSource: true });
  setFlagsFromString('--lazy');
  storeBytecode(script.createCachedData());
}
