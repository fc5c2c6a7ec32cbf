// A run that selects nothing says how each condition fared.
import { test } from 'node:test';
import { jsonLines } from '../support/data.mjs';
import { needs, Sandbox } from '../support/shell.mjs';

/** The records, the condition, and what is said of it. */
const CASES = [
  [
    [{ link_id: 't3_aa2' }],
    'link_id in aa2,bb3',
    '0 of the first 1 record passed, and 0 had no link_id; values include "t3_aa2"',
  ],
  [
    [{ ip: '192.0.2.7' }],
    'ip in 192.0.2.0/25',
    '0 of the first 1 record passed, and 0 had no ip; values include "192.0.2.7"',
  ],
  [[{ x: 1 }, {}], 'x=2', '0 of the first 2 records passed, and 1 had no x; values include 1'],
  [[{ p: [] }], 'p=[]', '0 of the first 1 record passed, and 0 had no p; values include []'],
  [
    [{ ok: true }, { ok: false }],
    'ok=1',
    '0 of the first 2 records passed, and 0 had no ok; values include true, false',
  ],
  [
    [3, 4, 3, 5, 6].map((n) => ({ n })),
    'n=1..9',
    '0 of the first 5 records passed, and 0 had no n; values include 3, 4, 5',
  ],
];
for (const [records, condition, said] of CASES) {
  test(`${condition} is explained`, () => {
    new Sandbox({ a: jsonLines(...records) }).expect(`zfan a --where '${condition}' -o out 2>&1 | grep -F passed`, {
      stdout: `zfan:   ${condition}: ${said}\n`,
    });
  });
}

const box = new Sandbox({ a: jsonLines({ k: 'a', n: 1 }, { k: 'b', n: 2 }), b: jsonLines({ k: 'c', n: 3 }) });

test('each condition is counted by itself', () => {
  box.expect('zfan a --where k=a --where k=b --where-not n=2 -o out', {
    stderr: /fared in a\n.* k=a: 1 of .*\n.* k=b: 1 of .*\n.* not n=2: 1 of /,
  });
});

test('nothing is explained under --quiet, or if any input gave a line', () => {
  box.expect('zfan -q a b --where k=z -o out');
  box.expect('zfan a b --where k=c -o - 2>&1 | grep -c fared', { stdout: '0\n', status: 1 });
});

test('zjgrep explains only to a terminal', needs('script'), () => {
  box.expect('zjgrep --where k=z a b', { status: 1, stdout: '' });
  box.expect(`script -qec 'zjgrep --where k=z a b' /dev/null`, { status: 1, stdout: /k=z: 0 of the first 2 records/ });
});
