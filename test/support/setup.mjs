// Prepares the process of a test file. The other support files import it.
import assert from 'node:assert/strict';
import { staleSteps } from '../../scripts/build-state.mjs';

// `npm test` builds first, but a plain `node --test` would test the code of an earlier build.
if (!process.env.ZJTOOLS_BUILD_IS_CHECKED)
  assert.ok(staleSteps().length === 0, 'dist/ was not built from these sources; run `npm test -- FILE`, which builds');

// node:test reports an error that no test awaits, and then waits for the file to end, which it may never do.
for (const event of ['uncaughtException', 'unhandledRejection'])
  process.on(event, (error) => {
    console.error(error);
    process.exit(1);
  });
