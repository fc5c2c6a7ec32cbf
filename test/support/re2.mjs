// re2 is optional, and takes minutes to compile. The tests that have it as their reference skip without it.
import assert from 'node:assert/strict';

export const RE2 = await import('re2').then(
  (module) => module.default,
  () => undefined,
);

assert.ok(RE2 || !process.env.CI, 'CI lacks re2');
export const needsRe2 = { skip: !RE2 && 'needs re2, which `npm run natives` builds' };
