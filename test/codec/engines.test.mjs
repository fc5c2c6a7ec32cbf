// The two zstd engines: which one is used, what each cannot do, and what is said when there is none.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import zlib from 'node:zlib';
import { PARAMETERS } from '../../dist/shared/codec/index.js';
import { Directive } from '../../dist/shared/codec/zstd/contract.js';
import { zstdNapi } from '../../dist/shared/codec/zstd/napi-module.js';
import { nodeEngine } from '../../dist/shared/codec/zstd/node-engine.js';
import { compress, decompress } from '../../scripts/zstd.mjs';
import { seq, zst } from '../support/data.mjs';
import { needs, ROOT, Sandbox } from '../support/shell.mjs';

const TEXT = seq(100_000);
const box = new Sandbox({ text: TEXT, 'a.zst': zst(TEXT) });
const binding = zstdNapi();
const withNodeZstd = { skip: !zlib.createZstdCompress && 'needs Node 22.15' };
const NODE_ONLY = 'ZJTOOLS_NO_ZSTD_NAPI=1';

test('--version names the engines in use', () => {
  const own = zlib.createZstdCompress ? `Node's own, with libzstd ${process.versions.zstd}` : 'none; .*';
  box.expect(`${NODE_ONLY} ZJTOOLS_NO_ZLIB_HANDLE= ZJTOOLS_NO_RE2=1 ZJTOOLS_NO_WASM=1 zfan --version`, {
    stdout: new RegExp(`^zfan .*\nzstd: ${own}\npatterns: the built-in automaton\nkernels: JavaScript.*\n$`),
  });
  if (binding) box.expect('zjcat --version', { stdout: /^zstd: zstd-napi, with libzstd 1\.\d/m });
});

test("our table of parameters has libzstd's numbers and bounds", { skip: !binding && 'needs zstd-napi' }, () => {
  for (const [name, number] of Object.entries(binding.CParameter))
    if (typeof number === 'number') assert.equal(PARAMETERS[name].number, number);
  for (const { number, least, most } of Object.values(PARAMETERS))
    assert.deepEqual(binding.cParamGetBounds(number), { lowerBound: least, upperBound: most });
  for (const [word, value] of Object.entries(PARAMETERS.strategy.words)) assert.equal(binding.Strategy[word], value);
});

test("an option that Node's zstd cannot honour is refused, with the way to get zstd-napi", withNodeZstd, () => {
  for (const parameter of ['forceMaxWindow=true', 'srcSizeHint=100'])
    box.refuses(`${NODE_ONLY} zjcat --zstd --zstd-param ${parameter} text`, /does not take .*zstd-napi is turned off/);
});

test('a dictionary is used or refused, and never ignored', needs('zstd'), () => {
  box.expect('zstd -q -D text < text > patch.zst');
  const engine = nodeEngine();
  for (const command of ['zjcat --dict text patch.zst', 'zjcat --zstd --output-dict text text | zstd -dc -D text']) {
    if (engine?.takesDictionaries()) box.expect(`${NODE_ONLY} ${command}`, { stdout: TEXT });
    else
      box.expect(`${NODE_ONLY} ${command.split('|')[0]}`, { status: 2, stderr: /(no dictionary|no zstd).*zstd-napi/ });
  }
});

test("level -1 is level -1 to Node's zstd too", withNodeZstd, () => {
  box.write('words', readFileSync(`${ROOT}/man/zfan.1`));
  const sizeAt = (level) => box.expect(`${NODE_ONLY} zjcat -j1 --zstd --compression-level ${level} words`).bytes.length;
  const [faster, wanted, usual] = [-2, -1, 3].map(sizeAt);
  assert.ok(usual < wanted && wanted < faster, `${[usual, wanted, faster]}`);
});

test("Node's zstd ends a frame once, however its output falls into the buffer", withNodeZstd, async () => {
  const content = Buffer.from(seq(40));
  const longest = compress(content).length + 20;
  for (let room = 32; room < longest; room++) {
    const compressor = nodeEngine().compressor({ checksumFlag: 1 });
    const into = Buffer.alloc(room);
    const pieces = [];
    compressor.begin(content.length);
    for (let step, input = content; input.length > 0 || !step.isDone; input = input.subarray(step.consumed)) {
      step = await compressor.step(input, into, input.length > 0 ? Directive.continue : Directive.end);
      pieces.push(Buffer.from(into.subarray(0, step.produced)));
    }
    const frame = Buffer.concat(pieces);
    assert.deepEqual([decompress(frame), frame.lastIndexOf(frame.subarray(0, 4))], [content, 0]);
  }
});

test('with no engine, the error gives the true cause and a command, and other input is still read', () => {
  const install = (place) =>
    box.expect(
      `mkdir -p ${place}/node_modules/zjtools; cp -r "${ROOT}"/{bin,dist,package.json} ${place}/node_modules/zjtools`,
    );
  // A later Node is made to look like Node 20.
  box.write('old.cjs', "delete require('node:zlib').createZstdDecompress");
  const zjgrep = (place) => `env -u ZJTOOLS_NO_ZSTD_NAPI node -r ./old.cjs ${place}/node_modules/zjtools/bin/zjgrep.js`;
  install('lib');
  box.refuses(
    `${zjgrep('lib')} 1 a.zst`,
    /has no zstd of its own, and zstd-napi is not installed; use Node 22.15.*--global/,
  );
  box.expect(`${zjgrep('lib')} -o '^9+$' text`, { stdout: '9\n99\n999\n9999\n99999\n' });
  install('project');
  box.write('project/package.json', '{}');
  box.refuses(`${zjgrep('project')} --zstd 1 text`, /not installed.*`npm install zstd-napi`/);
  box.write('project/node_modules/zstd-napi/package.json', '{}');
  box.write('project/node_modules/zstd-napi/binding.js', "require('./build/Release/binding.node')");
  box.refuses(
    `${zjgrep('project')} 1 a.zst`,
    /install script was not run.*`npm run install` in \S+node_modules.zstd-napi,/,
  );
  box.write('project/node_modules/zstd-napi/build/Release/binding.node', 'for another machine');
  box.refuses(`${zjgrep('project')} 1 a.zst`, /does not load \(.*binding\.node/);
});
