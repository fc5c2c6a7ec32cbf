// The formats that the system's commands decode. What is right comes from the text that those commands packed.
import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { test } from 'node:test';
import { createReader, selectLines } from '../../dist/index.js';
import { jsonLines } from '../support/data.mjs';
import { noise } from '../support/indexed.mjs';
import { needs, Sandbox } from '../support/shell.mjs';

const TEXT = Array.from({ length: 6000 }, (_, n) => jsonLines({ n, pad: noise(100, n) })).join('');
const PACKERS = { xz: 'xz -0', bz2: 'bzip2 -1', lz4: 'lz4 -q -B4', Z: 'compress' };
const options = needs('xz', 'bzip2', 'lz4', 'compress', 'gzip', 'zstd');
const box = new Sandbox({ 'logs/a.jsonl': TEXT });
if (!options.skip)
  for (const [extension, packer] of Object.entries(PACKERS))
    box.expect(`${packer} < logs/a.jsonl > logs/${extension}.jsonl.${extension}`);
const FILES = Object.keys(PACKERS).map((extension) => `logs/${extension}.jsonl.${extension}`);

test('all three commands and the library read them, beside plain files', options, async () => {
  const last = TEXT.split(/(?<=\n)/).at(-1);
  box.expect(`zjcat ${FILES.join(' ')}`, { stdout: TEXT.repeat(4) });
  box.expect('zjgrep -rh --where n=5999 logs', { stdout: last.repeat(5) });
  box.expect('zfan -q logs --where n=5999 -o out; cat out/*', { stdout: last.repeat(4) });
  assert.deepEqual(
    box.list('out'),
    ['Z', 'bz2', 'lz4', 'xz'].map((name) => `${name}_filtered.jsonl`),
  );
  box.expect(`gzip < logs/a.jsonl | cat - ${FILES[0]} ${FILES[0]} | zjcat`, { stdout: TEXT.repeat(3) });
  box.expect(`zjcat --list --json ${FILES[0]}`, { stdout: /"format":"xz"/ });
  assert.equal(String(await buffer(createReader(box.path(FILES[1])))), TEXT);
  for await (const line of selectLines(box.path(FILES[0]), { where: 'n>=7' })) {
    assert.equal(JSON.parse(line).n, 7);
    break;
  }
});

test('damage gives the good lines and then an error', options, () => {
  for (const file of FILES.slice(0, 3)) {
    const whole = Buffer.from(box.read(file), 'latin1');
    for (const damaged of [whole.subarray(0, whole.length * 0.8), Buffer.concat([whole, Buffer.from('more text\n')])]) {
      box.write('damaged', damaged);
      for (const command of ['zjgrep . damaged', 'zjgrep . < damaged']) {
        const { stdout } = box.refuses(command, /: (xz|bzip2|lz4) (says|ended)/);
        assert.ok(stdout.length > TEXT.length / 2 && TEXT.startsWith(stdout) && stdout.endsWith('}\n'), file);
      }
    }
  }
  box.refuses('cp logs/a.jsonl plain.xz; zjgrep . plain.xz', /is named .xz but is not compressed/);
});

test('--pre gets the raw bytes', options, () => {
  for (const input of [FILES[0], `< ${FILES[0]}`]) box.same(`zjgrep --pre 'wc -c' . ${input}`, `wc -c < ${FILES[0]}`);
});

test('a missing command is named, and none is taken from the current directory', options, () => {
  box.write('xz', '#!/bin/sh\necho wrong\n');
  chmodSync(box.path('xz'), 0o755);
  box.expect(`PATH=.::logs/..:$PATH zjgrep -c pad ${FILES[0]}`, { stdout: '6000\n' });
  const alone = 'PATH=.: "$(command -v node)" "$(command -v zjgrep)"';
  box.refuses(`${alone} -hc pad ${FILES[0]} logs/a.jsonl`, /no xz command is on the PATH/, { stdout: '6000\n' });
});

test('a search that has found enough does not wait for the command', options, () => {
  box.expect('zjgrep -m1 y < <(yes | lz4 -q 2>&-)', { stdout: 'y\n' });
});
