// Inputs of other sizes and kinds: one large file, many small ones, gzip, xz and its kin, and pipes.
import { AS_GREP, MODE, ripgrep, ugrep, zfan, zjcat, zjgrep } from '../commands.mjs';

const seekable = (corpus) => corpus.big('seekable', `${zjcat} --seekable`);
const single = (corpus) => corpus.big('single', 'zstd -q');
/** Each has about 128 KiB. */
const smallLogs = (corpus) => corpus.smallLogs(32_000, 1200);

function oneFile(make, limit) {
  return async (corpus) => {
    const file = await make(corpus);
    const commands = {
      base: `zstd -qt ${file}`,
      ours: `${zjgrep} -c ${MODE} ${file}`,
      ripgrep: `${ripgrep} -z -c ${MODE} ${file}`,
    };
    return { commands, limits: { base: limit } };
  };
}

/** Two files in a format that both we and ripgrep leave to the system's command. The base is ripgrep. */
function byCommand(pack, extension, repeats) {
  return async (corpus) => {
    const files = await corpus.long('comments', { name: extension, repeats, pack, count: 2, extension });
    return {
      commands: { base: `${ripgrep} -z -c bitcoin ${files}`, ours: `${zjgrep} -c bitcoin ${files}` },
      limits: { base: 1 },
    };
  };
}

/** The sayings in another encoding, which only a byte order mark or the flags tell. The base is ripgrep. */
function encoded(encoding, ourFlags = '', theirFlags = '') {
  return async (corpus) => {
    const pack = `iconv -c -f utf8 -t ${encoding} | zstd -q`;
    const files = await corpus.long('sayings', { name: encoding, repeats: 2, pack });
    const commands = {
      base: `${ripgrep} -z -c ${theirFlags} жизнь ${files}`,
      ours: `${zjgrep} -c ${AS_GREP} ${ourFlags} жизнь ${files}`,
    };
    return { commands, limits: { base: 1 } };
  };
}

export const FILES = {
  'one file, one frame': oneFile(single, 1.1),
  'one file, seekable': oneFile(seekable, 0.65),

  async 'a seekable file beside three small ones, against it alone'(corpus) {
    const large = await seekable(corpus);
    // They have no match, so the counts agree.
    const script = `for name in a b c; do (zstd -dc ${await corpus.files('logs')} || true) | head -c 10M | zstd -q > "$1/$name.zst"; done`;
    const small = await corpus.makeWith('beside', script);
    const search = `${zjgrep} -c ${MODE} ${large}`;
    return { commands: { base: search, ours: `${search} ${small}/*` }, limits: { base: 1.05 } };
  },

  async 'two gzip files'(corpus) {
    const files = await corpus.long('comments', { name: 'gzip', repeats: 3, pack: 'pigz', count: 2, extension: 'gz' });
    const commands = {
      base: `ls ${files} | xargs -P2 -n1 pigz -t`,
      ours: `${zjgrep} -c bitcoin ${files}`,
      ripgrep: `${ripgrep} -z -c bitcoin ${files}`,
      ugrep: `${ugrep} -c bitcoin ${files}`,
    };
    return { commands, limits: { base: 0.5 } };
  },

  'two xz files, against ripgrep': byCommand('xz -1', 'xz', 3),
  'two lz4 files, against ripgrep': byCommand('lz4 -q', 'lz4', 6),
  async 'one xz file of many blocks, against ripgrep'(corpus) {
    const file = await corpus.long('comments', {
      name: 'xz-blocks',
      repeats: 3,
      pack: 'xz -1 -T2',
      count: 1,
      extension: 'xz',
    });
    return {
      commands: { base: `${ripgrep} -z -c bitcoin ${file}`, ours: `${zjgrep} -c bitcoin ${file}` },
      limits: { base: 1 },
    };
  },

  async 'one uncompressed file, against ripgrep'(corpus) {
    const file = `${await corpus.makeWith('plain', `zstd -dc ${await corpus.files('games')} > "$1/games.jsonl"`)}/games.jsonl`;
    return {
      commands: { base: `${ripgrep} -c ${MODE} ${file}`, ours: `${zjgrep} -c ${MODE} ${file}` },
      limits: { base: 1 },
    };
  },
  'UTF-16, against ripgrep': encoded('utf-16'),
  'Windows-1251, against ripgrep': encoded('cp1251', '--encoding windows-1251', '-E windows-1251'),

  async '2,000 logs at any scale, counted'(corpus) {
    const folder = await corpus.smallLogs(2000 / corpus.scale, 1200);
    return {
      commands: { base: `${ugrep} -r -c ERROR ${folder}`, ours: `${zjgrep} -r -c ERROR ${folder}` },
      limits: { base: 1.3 },
      rounds: 3,
    };
  },

  async '32,000 logs, counted'(corpus) {
    const folder = await smallLogs(corpus);
    return {
      commands: { base: `${ugrep} -r -c ERROR ${folder}`, ours: `${zjgrep} -r -c ERROR ${folder}` },
      limits: { base: 1.3 },
    };
  },

  async '32,000 logs, each to a synced output, against counting'(corpus) {
    const search = `${zfan} -q -e ERROR ${await smallLogs(corpus)}`;
    return {
      commands: { base: `${search} --no-write`, ours: `${search} -o out` },
      counts: { ours: 'find out -type f | xargs cat | wc -l' },
      limits: {},
    };
  },

  async '100,000 files of 20 lines, merged'(corpus) {
    const folder = await corpus.smallLogs(100_000, 20);
    return {
      commands: { base: `${ugrep} -r -h INFO ${folder} | wc -l`, ours: `${zfan} -q -e INFO -o - ${folder} | wc -l` },
      limits: { base: 1.5, megabytes: 250 },
    };
  },

  async 'zjcat into a pipe'(corpus) {
    const file = await single(corpus);
    return { commands: { base: `zstd -dc ${file} | wc -c`, ours: `${zjcat} ${file} | wc -c` }, limits: { base: 1.1 } };
  },

  async 'zjcat piped into zjgrep'(corpus) {
    const file = await single(corpus);
    return {
      commands: { base: `zstd -dc ${file} | ${ripgrep} -c ${MODE}`, ours: `${zjcat} ${file} | ${zjgrep} -c ${MODE}` },
      limits: { base: 1.15 },
    };
  },
};
