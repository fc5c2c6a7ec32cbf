// What a pattern asks of the index. A word is in quotes, and the other terms are grams: 6 or 8 bytes in a row in a word.
// FLAG is the frame's flag for a Kelvin sign or a long s.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { TERM_LENGTHS } from '../../dist/shared/index/bloom.js';
import { term } from '../../dist/shared/index/frame-query.js';
import { framesForPatterns } from '../../dist/shared/index/index.js';
import '../support/setup.mjs';

const TABLE = [
  ['abcde', 'ANY'],
  ['abcdef', 'abcdef'],
  ['ABCDEFG', 'abcdef bcdefg'],
  ['abcdefgh', 'abcdef bcdefg cdefgh abcdefgh'],
  ['a ab c', '"ab"'],
  ['^ab$', '"ab"'],
  ['\\bab\\b', '"ab"'],
  ['\\babcdef', 'abcdef'],
  ['\\Bab\\B', 'ANY'],
  ['abcdef.*uvwxyz', 'abcdef uvwxyz'],
  ['abcdef|uvwxyz', '(abcdef | uvwxyz)'],
  ['abcdef|u', 'ANY'],
  ['abcde[fg]', '(abcdef | abcdeg)'],
  ['abcde[a-z]', 'ANY'],
  ['abcdefg?', '(abcdef bcdefg | abcdef)'],
  ['(abcdef)*', 'ANY'],
  ['(abcdef)+', 'abcdef'],
  ['(abc){2}', 'abcabc'],
  ['(?i)basket', '(FLAG | basket)'],
  ['abc\\x{fffd}def', 'ANY'],
];

/** Terms are stored as hashes, so they are named by trying every text that the table has. */
const NAMES = new Map(
  TABLE.flatMap(([, wanted]) => wanted.match(/"?[a-z]+"?/g) ?? []).map((name) => {
    const { kind, hash } = term(name[0] === '"' ? 0 : TERM_LENGTHS.indexOf(name.length), name.replaceAll('"', ''));
    return [`${kind} ${hash}`, name];
  }),
);

function shown(query) {
  if (query.type === 'term') return NAMES.get(`${query.kind} ${query.hash}`) ?? `?${query.kind}`;
  if (query.type === 'all') return query.parts.map(shown).join(' ') || 'ANY';
  return query.type === 'any' ? `(${query.parts.map(shown).join(' | ')})` : 'FLAG';
}

for (const [pattern, wanted] of TABLE) {
  test(`${pattern} needs ${wanted}`, () => {
    const query = framesForPatterns({ sources: [pattern], fixed: false, fold: false, extent: 'anywhere' });
    assert.equal(shown(query), wanted);
  });
}
