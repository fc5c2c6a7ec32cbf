// A file in another format is read through the system's command, or gets an error with a command that is then run on it.
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { CODECS } from '../../dist/shared/codec/codecs.js';
import { jsonLines } from '../support/data.mjs';
import { needs, Sandbox } from '../support/shell.mjs';

const TEXT = jsonLines(...Array.from({ length: 5000 }, (_, n) => ({ n })));
const bytes = (hex) => Buffer.from(hex, 'hex');
const crc32 = (data) => gzipSync(data).subarray(-8, -4);

/** An archive of RAR 4 with one stored file, since no free program writes RAR. */
function rarOf(data) {
  const block = (...parts) => [crc32(Buffer.concat(parts)).subarray(0, 2), ...parts];
  const size = Buffer.alloc(4);
  size.writeUInt32LE(data.length);
  const file = block(bytes('7400802100'), size, size, bytes('03'), crc32(data), bytes('0000210014300100a481000061'));
  return Buffer.concat([bytes('526172211a0700'), ...block(bytes('7300000d00000000000000')), ...file, data]);
}

/** A frame of zstd 0.7 with one raw block. */
function legacyFrameOf(data) {
  const block = Buffer.alloc(3);
  block.writeUIntBE((1 << 22) | data.length, 0, 3);
  return Buffer.concat([bytes('27b52ffd0050'), block, data, bytes('c00000')]);
}

/** For each format: what makes the file `packed` from `text`, and the programs that the test needs. */
const PACKERS = {
  xz: ['xz < text > packed', 'xz'],
  lzma: ['xz --format=lzma < text > packed', 'xz'],
  zlib: ['pigz -z < text > packed', 'pigz'],
  bzip2: ['bzip2 < text > packed', 'bzip2'],
  lz4: ['lz4 -q < text > packed', 'lz4'],
  lzip: ['lzip < text > packed', 'lzip'],
  lzop: ['lzop < text > packed', 'lzop'],
  Snappy: ['snzip -c < text > packed', 'snzip'],
  Parquet: [`duckdb -c "COPY (FROM read_json('text')) TO 'packed' (FORMAT parquet)"`, 'duckdb'],
  'compress (.Z)': ['compress < text > packed', 'compress', 'gzip'],
  'zstd from before 0.8': [legacyFrameOf(Buffer.from(TEXT)), 'zstd'],
};

for (const { name, command } of CODECS.filter(({ open, isBundle }) => !open && !isBundle)) {
  const [packer, ...programs] = PACKERS[name];
  test(`${name} is read or gets advice that works, also from inside zstd`, needs('zstd', ...programs), () => {
    const box = new Sandbox({ text: TEXT });
    if (Buffer.isBuffer(packer)) box.write('packed', packer);
    else box.expect(packer);
    if (command) box.expect('zjcat packed; cat packed | zjgrep .', { stdout: TEXT + TEXT });
    else {
      const [, option] = /search it with (.*)/.exec(box.refuses('zjgrep 1 packed', /is in .* format/).stderr);
      box.expect(`zjgrep ${option} . packed`, { stdout: TEXT });
    }

    const outer = box.expect('zstd -q packed; zjgrep 1 packed.zst', { status: 2, stderr: /holds .* not lines/ }).stderr;
    const [, needsFile, inner] = /; (decode it to a file)?.* with (--pre .*)/.exec(outer);
    box.expect(needsFile ? `zjcat packed.zst > a; zjgrep ${inner} . a` : `zjgrep ${inner} . packed.zst`, {
      stdout: TEXT,
    });
  });
}

/** The same for bundles, which hold the rotated log `a` as gzip. */
const BUNDLERS = {
  zip: ['zip -q packed.zip a; mv packed.zip packed', 'zip', 'unzip'],
  '7z': ['7z a packed.7z a > /dev/null; mv packed.7z packed', '7z'],
  RAR: [rarOf(gzipSync(TEXT)), 'bsdtar'],
  tar: ['tar -czf packed a', 'tar', 'gzip'],
};

for (const name of [...CODECS.filter(({ isBundle }) => isBundle).map(({ name }) => name), 'tar']) {
  const [packer, ...programs] = BUNDLERS[name];
  test(`the advice for ${name} finds the lines of a compressed file in it`, needs('zstd', ...programs), () => {
    const box = new Sandbox({ a: gzipSync(TEXT) });
    if (Buffer.isBuffer(packer)) box.write('packed', packer);
    else box.expect(packer);
    box.expect(name === 'tar' ? 'tar -c a | zstd -q > outer' : 'zstd -q < packed > outer');
    for (const file of ['packed', 'outer']) {
      const { stderr } = box.refuses(`zjgrep 1 ${file}`, new RegExp(`^(?!.*--pre).* ${name} `));
      const [, needsFile, unpack, search] = /; (decode it)?.* with `(.*)`, and search that with (.*)/.exec(stderr);
      const decode = needsFile ? `zjcat ${file}` : `cat ${file}`;
      box.expect(
        `${decode} > bundle; rm -rf empty; mkdir empty; cd empty
        ${unpack.replace('FILE', '../bundle')} > /dev/null; ${search} -h .`,
        { stdout: TEXT },
      );
    }
  });
}

/** The tool, what stores the file `a.jsonl` with it, and what a clone must do before it has the tool's commands. */
const POINTERS = [
  ['git-lfs', "git lfs install --local; git lfs track '*.jsonl'; git add .", 'git lfs install --local'],
  ['git-annex', 'git annex init; git annex add .; git annex unlock .', 'git annex init'],
];
for (const [program, store, prepare] of POINTERS) {
  test(`the command for a pointer of ${program} fetches the file`, needs('git', program), () => {
    const box = new Sandbox({
      'origin/a.jsonl': TEXT,
      '.gitconfig': '[user]\nname = Test\nemail = test@example.org\n',
    });
    const git = (script) =>
      box.expect(`export HOME=$PWD GIT_CONFIG_NOSYSTEM=1; set -e; { ${script}; } 2>&1; chmod -R u+w ~`);
    git(`cd origin; git init; ${store}; git commit -m a; git clone "file://$PWD" ../clone; cd ../clone; ${prepare}`);
    const { stderr } = box.refuses("zjgrep '' clone/a.jsonl", /pointer/);
    git(`cd clone; ${/git \w+ (?:pull|get)/.exec(stderr)}`);
    box.expect("zjgrep '' clone/a.jsonl", { stdout: TEXT });
  });
}
