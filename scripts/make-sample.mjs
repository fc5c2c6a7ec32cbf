// Writes a small sample to try the commands on, in the directory given: dumps/, logs/ and games/.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compress } from 'zstd-napi';
import { World } from '../bench/shapes.mjs';

const FILES = [
  ['dumps/2023-01.jsonl.zst', 'comments', 10_000],
  ['dumps/2023-02.jsonl.zst', 'comments', 10_000],
  ['logs/web.log.zst', 'logs', 20_000],
  ['logs/api.log.zst', 'logs', 20_000],
  ['games/a.jsonl.zst', 'games', 1000],
  ['games/b.jsonl.zst', 'games', 1000],
];

const world = new World(1);
for (const [name, shape, lines] of FILES) {
  const path = join(process.argv[2], name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(
    path,
    compress(Buffer.from(Array.from({ length: lines }, () => `${world[shape]()}\n`).join('')), { checksumFlag: true }),
  );
}
