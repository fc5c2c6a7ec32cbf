// Prepares the process of a test file. The other support files import it.
import assert from 'node:assert/strict';
import { createHook } from 'node:async_hooks';
import { staleSteps } from '../../scripts/build-state.mjs';

// `npm test` builds first, but a plain `node --test` would test the code of an earlier build.
if (!process.env.ZJTOOLS_BUILD_IS_CHECKED)
  assert.ok(staleSteps().length === 0, 'dist/ was not built from these sources; run `npm test -- FILE`, which builds');

// node:test follows every promise with an async hook, in order to blame a stray error on the test that caused it. That
// doubles the time of tests that read a byte at a time. So its hook is left off, and a stray error ends the file.
// If Node comes to enable the hook in another way, the tests are only slower.
const AsyncHook = Object.getPrototypeOf(createHook({}));
const { enable } = AsyncHook;
AsyncHook.enable = function () {
  if (!new Error().stack.includes('node:internal/test_runner/harness')) return enable.call(this);
  for (const event of ['uncaughtException', 'unhandledRejection']) process.on(event, endFile);
  return this;
};

function endFile(error) {
  console.error(error);
  process.exit(1);
}
