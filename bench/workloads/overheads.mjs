// What a run costs beside its work: starting, memory and the progress display.
import { execSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import zlib from 'node:zlib';
import { MODE, quote, script, zfan, zjcat } from '../commands.mjs';

function withoutNatives(filesOf) {
  return async (corpus) => {
    const search = `${zfan} --no-write -ie 'bitcoin|\\w+coin' ${await filesOf(corpus)}`;
    return {
      commands: { base: search, ours: `ZJTOOLS_NO_ZSTD_NAPI=1 ZJTOOLS_NO_RE2=1 ${search}` },
      limits: { base: 1.1 },
    };
  };
}

export const OVERHEADS = {
  async 'start-up'() {
    const commands = {
      base: `echo a | ${quote(process.execPath)} -e 0`,
      ours: `echo a | ${script('../bin/zjgrep.js')} a`,
    };
    return { commands, rounds: 12, limits: { base: 1.5 } };
  },

  async 'start-up, without stored bytecode'(corpus) {
    const root = quote(fileURLToPath(new URL('../..', import.meta.url)));
    const copy = await corpus.makeWith('no-bytecode', ':');
    execSync(`cp -r ${root}/bin ${root}/dist ${root}/package.json . && rm -f dist/bundle/*.bytecode`, { cwd: copy });
    const node = quote(process.execPath);
    return {
      commands: { base: `echo a | ${node} -e 0`, ours: `echo a | ${node} ${copy}/bin/zjgrep.js a` },
      rounds: 12,
      limits: {},
    };
  },

  // These two need Node 22.15 or later, with zstd-napi built.
  ...(zlib.createZstdDecompress && {
    "Node's zstd against zstd-napi, one frame a file": withoutNatives((corpus) => corpus.long('comments')),
    "Node's zstd against zstd-napi, seekable": withoutNatives((corpus) =>
      corpus.long('comments', { name: 'seekable', pack: `${zjcat} --seekable` }),
    ),
  }),

  async 'loading 1,000,000 authors'(corpus) {
    const where = quote(`author in @${await corpus.authors(1_000_000)}`);
    return {
      commands: { ours: `echo '{"author":""}' | ${zfan} --no-write --where ${where} -` },
      limits: { seconds: 3 },
    };
  },

  async 'memory, against a tenth of the data'(corpus) {
    const search = async (source) => `${zfan} --no-write ${MODE} ${await source.files('games')} > /dev/null`;
    return {
      commands: { base: await search(corpus.scaled(0.1)), ours: await search(corpus) },
      limits: { megabytes: 150, baseMemory: 1.15 },
    };
  },

  async 'memory, stalled reader'(corpus) {
    return { commands: { ours: `${zfan} -o - ${await corpus.files('games')} | sleep 3` }, limits: { megabytes: 250 } };
  },

  async 'progress display'(corpus) {
    const files = await corpus.long('games');
    const inTerminal = (flag) =>
      `script -qec ${quote(`${zfan} --no-write ${flag} ${MODE} ${files}`)} /dev/null > /dev/null`;
    return { commands: { base: inTerminal('--no-progress'), ours: inTerminal('--progress') }, limits: { base: 1.02 } };
  },
};
