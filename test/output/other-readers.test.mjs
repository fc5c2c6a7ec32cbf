// What docs/formats.md says of other programs' readers is true, for a seekable file and for an indexed one.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import zlib from 'node:zlib';
import { needs, ROOT, Sandbox } from '../support/shell.mjs';

const RECORDS = 20_000;
const MANUAL = readFileSync(join(ROOT, 'docs/formats.md'), 'utf8');
const FILES = ['seekable.jsonl.zst', 'indexed.jsonl.zst'];
const box = new Sandbox();
box.expect(`seq -f '{"n":%.0f}' ${RECORDS} > plain`);
box.expect(`zjcat --seekable --frame-size 32K plain > ${FILES[0]}; zjcat --index --frame-size 32K plain > ${FILES[1]}`);

/** Each case is a name that the manual must have, an expression that counts a file's records, and whether it gets all. */
function checkPython(imports, cases) {
  const loop = cases.map(([, count]) => `print(*[${count} == ${RECORDS} for path in ${JSON.stringify(FILES)}])`);
  const stdout = cases.map(([, , isWhole]) => (isWhole ? 'True True\n' : 'False False\n')).join('');
  box.expect(['python3', '-c', [imports, ...loop].join('\n')], { stdout });
  for (const [name] of cases) assert.ok(MANUAL.includes(name), name);
}

test(
  "Python's zstandard reads every frame only through the calls that we advise",
  needs(['python3', '-c', 'import zstandard']),
  () => {
    const lines = (bytes) => `${bytes}.count(b"\\n")`;
    const decoder = 'zstandard.ZstdDecompressor()';
    checkPython('import zstandard', [
      ['`decompress`', lines(`${decoder}.decompress(open(path, "rb").read())`), false],
      ['`decompressobj`', lines(`${decoder}.decompressobj().decompress(open(path, "rb").read())`), false],
      ['`read_to_iter`', lines(`b"".join(${decoder}.read_to_iter(open(path, "rb")))`), false],
      ['zstandard.open(path', 'len(zstandard.open(path, "rt").readlines())', true],
      [
        'read_across_frames=True',
        lines(`${decoder}.stream_reader(open(path, "rb"), read_across_frames=True).read()`),
        true,
      ],
    ]);
  },
);

test("pyarrow's datasets know .zstd and not .zst", needs(['python3', '-c', 'import pyarrow.dataset']), () => {
  const imports = 'import shutil, pyarrow.dataset, pyarrow.json';
  const dataset = (path) => `pyarrow.dataset.dataset(${path}, format="json").count_rows()`;
  checkPython(imports, [
    ['`.zstd`', dataset('shutil.copy(path, path + "d")'), true],
    ['pyarrow.json.read_json', 'pyarrow.json.read_json(path).num_rows', true],
  ]);
  box.expect(['python3', '-c', `${imports}\n${dataset(`"${FILES[0]}"`)}`], { status: 1, stderr: /ArrowInvalid/ });
});

test("Node 22's zlib stops after one frame", { skip: !zlib.zstdDecompress && 'needs Node 22.15' }, () => {
  assert.match(MANUAL, /Node 22's `zlib`.*`createReader`/);
  for (const file of FILES) {
    const isWhole = zlib.zstdDecompressSync(box.read(file, null)).equals(box.read('plain', null));
    // Only the releases that the manual names are held to an answer.
    if (/^v22\./.test(process.version)) assert.equal(isWhole, false);
    if (process.version.localeCompare('v24.24', 'en', { numeric: true }) > 0) assert.equal(isWhole, true);
  }
});
