// The benchmark's rows. A row has commands, of which `base` is the yardstick and `ours` is under test, and limits
// on ours. Every command but a base that only decodes prints counts, which must add up to the same total.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { rgPath } from '@vscode/ripgrep';

const quote = (text) => `'${text.replaceAll("'", "'\\''")}'`;
const script = (path) => `${quote(process.execPath)} ${quote(fileURLToPath(new URL(path, import.meta.url)))}`;
const [zjcat, zjgrep, zfan] = ['zjcat', 'zjgrep', 'zfan'].map((name) => `${script(`../bin/${name}.js`)} -j2`);
const hasUgrep = spawnSync('ugrep', ['--version']).status === 0;

const floor = (files) => `ls ${files} | xargs -P2 -n1 zstd -qt`;
const eachFile = (files, command) => `ls ${files} | xargs -P2 -n1 sh -c ${quote(command)}`;

/** Counting lines in four files. `slowPeers` are left out: they take minutes. */
function counting(shape, flags, limits, { grepFlags = flags, slowPeers = [] } = {}) {
  return async (corpus) => {
    const files = await corpus.files(shape);
    const spell = async (text) => (text.includes('NAMES') ? text.replace('NAMES', await corpus.authors(10_000)) : text);
    const [ours, grep] = [await spell(flags), await spell(grepFlags)];
    const commands = {
      base: floor(files),
      ours: `${zfan} --no-write ${ours} ${files}`,
      ripgrep: `${quote(rgPath)} -j2 -z -c ${ours} ${files}`,
      ...(hasUgrep && { ugrep: `ugrep -J2 -z -c ${ours} ${files}` }),
      grep: eachFile(files, `zstd -dc "$0" | grep -c ${ours.includes('-F') ? '' : '-E'} ${grep}`),
    };
    for (const peer of slowPeers) delete commands[peer];
    return { commands, limits };
  };
}

function field(where, column, type, sql, limits, listLength = 10_000) {
  return async (corpus) => {
    const files = await corpus.files('comments');
    const names = await corpus.authors(listLength);
    const commands = {
      base: floor(files),
      ours: `${zfan} --no-write --where ${quote(where.replace('NAMES', names))} ${files}`,
      duckdb: `${script('duckdb.mjs')} ${quote(files)} ${column} ${type} ${quote(sql.replace('NAMES', names))}`,
    };
    return { commands, limits };
  };
}

function oneFile(name, pack, limit) {
  return async (corpus) => {
    const file = await corpus.big(name, pack);
    const pattern = quote(',"mode":62,');
    const commands = {
      base: `zstd -qt ${file}`,
      ours: `${zjgrep} -c ${pattern} ${file}`,
      ripgrep: `${quote(rgPath)} -z -c ${pattern} ${file}`,
    };
    return { commands, limits: { base: limit } };
  };
}

const IN_NAMES = "author IN (SELECT name FROM read_csv('NAMES', header = false, columns = {name: 'VARCHAR'}))";
const MODE = `-e ${quote(',"mode":62,')}`;

/** `limits.base` bounds the ratio to the base, `limits.peers` the ratio to the best peer. */
export const WORKLOADS = {
  'games, one literal': counting('games', MODE, { base: 1.1, peers: 1, megabytes: 150 }),
  'logs, ERROR': counting('logs', '-e ERROR', { base: 1.15, megabytes: 150 }),
  'games, teams regex': counting(
    'games',
    `-e ${quote('"teams":\\[\\{("\\w*":[\\w\\."]*,)*"score":6\\d,')}`,
    { base: 1.25, megabytes: 150 },
    {
      grepFlags: `-e ${quote('"teams":\\[\\{("\\w*":[[:alnum:]_."]*,)*"score":6[0-9],')}`,
      slowPeers: ['grep'],
    },
  ),
  'comments, -i three words': counting('comments', "-i -e 'bitcoin|ethereum|dogecoin'", { base: 1.25, megabytes: 150 }),
  'comments, 10,000 names': counting('comments', '-F -f NAMES', { base: 2, megabytes: 150 }, { slowPeers: ['grep'] }),
  'logs, no literal': counting('logs', "-e '[a-z]{8}[0-9]{3}$'", { peers: 1, megabytes: 150 }, { slowPeers: ['grep'] }),
  'logs, -v INFO': counting('logs', '-v -e INFO', { peers: 1, megabytes: 150 }),
  'logs, most lines match': counting('logs', "-e 'status=[23]0[04] took=[0-9]+ms'", { peers: 1, megabytes: 150 }),
  'field, subreddit=science': field('subreddit=science', 'subreddit', 'VARCHAR', "subreddit = 'science'", {
    base: 1.2,
    peers: 1,
  }),
  'field, 10,000 authors': field('author in @NAMES', 'author', 'VARCHAR', IN_NAMES, { base: 1.5, peers: 1 }),
  'field, 1,000,000 authors': field('author in @NAMES', 'author', 'VARCHAR', IN_NAMES, {}, 1_000_000),
  'field, score>1000': field('score>1000', 'score', 'BIGINT', 'score > 1000', { base: 1.6, peers: 1 }),

  async 'loading 1,000,000 authors'(corpus) {
    const where = quote(`author in @${await corpus.authors(1_000_000)}`);
    return {
      commands: { ours: `echo '{"author":""}' | ${zfan} --no-write --where ${where} -` },
      limits: { seconds: 3 },
    };
  },

  async 'half kept, recompressed'(corpus) {
    const files = await corpus.files('logs');
    const pattern = quote('web-[0-5] ');
    const count = (directory) => `zstd -dc ${directory}/*.zst | wc -l`;
    return {
      commands: {
        base: `mkdir -p piped && ${eachFile(files, `zstd -dc "$0" | grep -E ${pattern} | zstd -qf -o piped/"$(basename "$0")"`)}`,
        ours: `${zfan} -e ${pattern} --zstd --force -o fanned ${files}`,
      },
      counts: { base: count('piped'), ours: count('fanned') },
      limits: { base: 0.8 },
    };
  },

  'one file, one frame': oneFile('single', 'zstd -q', 1.1),
  'one file, seekable': oneFile('seekable', `${zjcat} --seekable`, 0.65),
  'one file, from pzstd': oneFile('pzstd', 'pzstd -q -p2', 0.65),

  async 'zjcat into a pipe'(corpus) {
    const file = await corpus.big('single', 'zstd -q');
    return { commands: { base: `zstd -dc ${file} | wc -c`, ours: `${zjcat} ${file} | wc -c` }, limits: { base: 1.1 } };
  },

  async 'start-up'() {
    const commands = {
      base: `echo a | ${quote(process.execPath)} -e 0`,
      ours: `echo a | ${script('../bin/zjgrep.js')} a`,
    };
    return { commands, rounds: 8, limits: { base: 1.5 } };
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
    const files = await corpus.files('games');
    const inTerminal = (flag) =>
      `script -qec ${quote(`${zfan} --no-write ${flag} ${MODE} ${files}`)} /dev/null > /dev/null`;
    return {
      commands: { base: inTerminal('--no-progress'), ours: inTerminal('--progress') },
      rounds: 2,
      limits: { base: 1.02 },
    };
  },
};
