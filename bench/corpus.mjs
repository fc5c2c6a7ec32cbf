// Makes the benchmark's files on first use, with the real zstd, and keeps them for later runs.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { compress } from '../scripts/zstd.mjs';
import { Prose } from './prose.mjs';
import { Sayings } from './sayings.mjs';
import { World } from './shapes.mjs';

const FILES = 4;
const MIB_PER_FILE = {
  games: 1024,
  comments: 512,
  logs: 256,
  packages: 128,
  sayings: 128,
  escaped: 256,
  traces: 256,
  requests: 256,
  chess: 256,
  prose: 128,
  pages: 128,
  mail: 128,
  wide: 512,
  events: 256,
  untidyEvents: 128,
  untidyLogs: 128,
  untidyRequests: 128,
};
/** How often a shape's text is repeated so that decoding it takes three seconds. No window reaches back that far. */
const REPEATS = {
  games: 3,
  comments: 4,
  logs: 5,
  packages: 5,
  sayings: 4,
  escaped: 3,
  traces: 5,
  requests: 5,
  chess: 4,
  prose: 4,
  pages: 4,
  mail: 4,
  wide: 5,
  events: 4,
  untidyEvents: 4,
  untidyLogs: 4,
  untidyRequests: 4,
};
const EXTENSIONS = {
  logs: 'log',
  untidyLogs: 'log',
  traces: 'log',
  requests: 'log',
  untidyRequests: 'log',
  chess: 'pgn',
  prose: 'txt',
  pages: 'txt',
};

export class Corpus {
  /** `scale` multiplies every size. */
  constructor(root, scale, seed) {
    Object.assign(this, { root, scale, seed });
  }

  scaled(factor) {
    return new Corpus(this.root, this.scale * factor, this.seed);
  }

  /** A shell glob for four files of one shape. */
  async files(shape) {
    const directory = await this.make(shape, async (into) => {
      const world = new ([World, Sayings, Prose].find(({ prototype }) => shape in prototype))(this.seed);
      for (let file = 0; file < FILES; file++) {
        const zstd = spawn('zstd', ['-q', '-o', join(into, `${shape}-${file}.${EXTENSIONS[shape] ?? 'jsonl'}.zst`)], {
          stdio: ['pipe', 'inherit', 'inherit'],
        });
        const [[status]] = await Promise.all([
          once(zstd, 'close'),
          pipeline(batches(world, shape, MIB_PER_FILE[shape] * this.scale), zstd.stdin),
        ]);
        if (status !== 0) throw new Error('zstd failed');
      }
    });
    return `${directory}/*.zst`;
  }

  /** The four files of a shape, each with its text repeated. `pack` is a shell command that compresses stdin. */
  async long(
    shape,
    { name = 'long', repeats = REPEATS[shape], pack = 'zstd -q', count = FILES, extension = 'zst' } = {},
  ) {
    const script = `for file in $(ls ${await this.files(shape)} | head -n ${count}); do
      zstd -dc ${'"$file" '.repeat(repeats)}| ${pack} > "$1/$(basename "$file" .zst).${extension}"; done`;
    return `${await this.makeWith(`${shape}-${name}`, script)}/*.${extension}`;
  }

  /** The four files of a shape, twice over, as one file. */
  async big(name, pack, shape = 'games') {
    const [files, file] = [await this.files(shape), `${shape}.jsonl.zst`];
    return `${await this.makeWith(name, `zstd -dc ${files} ${files} | ${pack} > "$1"/${file}`)}/${file}`;
  }

  /** A directory of logs with so many lines in each. */
  smallLogs(files, lines) {
    return this.make(`logs-${files}-of-${lines}`, (into) => {
      const world = new World(this.seed);
      for (let file = 0; file < files * this.scale; file++) {
        const text = Array.from({ length: lines }, () => `${world.logs()}\n`).join('');
        writeFileSync(join(into, `${100_000 + file}.log.zst`), compress(Buffer.from(text), { checksumFlag: true }));
      }
    });
  }

  /** A directory that a shell script fills. The script has its path as $1. */
  makeWith(name, script) {
    return this.make(name, (into) => execFileSync('bash', ['-eo', 'pipefail', '-c', script, '-', into]));
  }

  /** A file of names: 10,000 authors taken evenly from the popular to the rare, then names that never occur. */
  async authors(count) {
    const write = (into) => {
      const real = new World(this.seed).authors.filter((_, rank) => rank % 20 === 19);
      writeFileSync(
        join(into, 'names.txt'),
        `${Array.from({ length: count }, (_, index) => real[index] ?? `${real[index % real.length]}_${index}`).join('\n')}\n`,
      );
    };
    return `${await this.make(`authors-${count}`, write)}/names.txt`;
  }

  /** A file of 500 words of one language, from the middle ranks. */
  async words(language) {
    const words = new Sayings(this.seed).words[language].filter((_, rank) => rank >= 1000 && rank % 8 === 0);
    const write = (into) => writeFileSync(join(into, 'words.txt'), `${words.slice(0, 500).join('\n')}\n`);
    return `${await this.make(`words-${language}`, write)}/words.txt`;
  }

  async make(name, fill) {
    const directory = join(this.root, `seed-${this.seed}-scale-${this.scale}`, name);
    if (existsSync(directory)) return directory;
    console.error(`making ${directory}`);
    rmSync(`${directory}.part`, { recursive: true, force: true });
    mkdirSync(`${directory}.part`, { recursive: true });
    await fill(`${directory}.part`);
    renameSync(`${directory}.part`, directory);
    return directory;
  }
}

function* batches(world, shape, mebibytes) {
  for (let left = mebibytes * 2 ** 20; left > 0; ) {
    const batch = Buffer.from(Array.from({ length: 200 }, () => `${world[shape]()}\n`).join(''));
    left -= batch.length;
    yield batch;
  }
}
