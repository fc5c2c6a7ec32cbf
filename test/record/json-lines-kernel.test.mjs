// A block that this kernel passes is read as JSON alone, so a wrong pass would lose its lines of key=value.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Lines, Scope } from '../../dist/shared/simd/index.js';

const ENDINGS = ['}', '},', '}\r'];
const ODD_LINES = ['', 'a=1', '{a=1}', ' {"a":1}', '{"a":1', '{"a":1} b=2', '{', '}', '["a"]'];

function plainCount(lines) {
  const haveEnding = (ending) => lines.every((line) => line.startsWith('{"') && line.endsWith(ending));
  return ENDINGS.some(haveEnding) ? lines.length : 0;
}

test('the kernel that passes JSON Lines sees an odd line at any offset, and nothing outside its block', () => {
  for (const ending of ENDINGS)
    for (let width = 0; width < 140; width++) {
      const scope = new Scope();
      const [wide, short] = [`{"a":"${'x'.repeat(width)}"${ending}`, `{"b":1${ending}`];
      for (const odd of [...ODD_LINES, ...ENDINGS.map((other) => `{"a":1${other}`)])
        for (const lines of [[odd], [odd, wide], [wide, odd], [wide, odd, short], [wide, short, odd, wide]]) {
          const text = `${lines.join('\n')}\n`;
          for (const around of ['{"a":1}\n', 'a=1\n\n']) {
            const whole = around + text + around;
            const block = scope.allocate(whole.length).fill(whole).subarray(around.length, -around.length);
            assert.equal(new Lines(block).countJsonLines(), plainCount(lines), JSON.stringify(text));
          }
        }
      scope.release();
    }
});

test('the kernel that finds a byte gives the first place between two offsets, as indexOf does', () => {
  const scope = new Scope();
  const block = scope.allocate(200);
  for (let place = 0; place < block.length; place++) {
    block.fill('a').fill('\\', place, Math.min(block.length, place + 2));
    for (const start of [0, 1, 63, 65])
      for (const end of [65, 66, 128, 129, 200]) {
        const wanted = block.indexOf('\\', start);
        assert.equal(new Lines(block).find(0x5c, start, end), wanted < 0 || wanted > end ? end : wanted);
      }
  }
  scope.release();
});
