// The comments with an index. These rows have the sizes that their limits are set for, and start-up counts.
import { execSync } from 'node:child_process';
import { duckdb, floor, quote, zjcat, zjgrep } from '../commands.mjs';

export const repacked = (corpus, flag, repeats = 1) =>
  corpus.long('comments', { name: `${flag}-${repeats}`, repeats, pack: `${zjcat} --${flag}` });

/** Values from the corpus itself: an id, a time, and an author who is among the rarest in a sample. */
export async function rareValues(corpus) {
  const sample = execSync(`zstd -dc ${await corpus.files('comments')} | head -n 300000`, { maxBuffer: 2 ** 29 });
  const records = String(sample)
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  const rarest = (values) => {
    const counts = new Map();
    for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
    return [...counts].reduce((least, each) => (each[1] <= least[1] ? each : least))[0];
  };
  const { id, created_utc: time } = records[records.length >> 1];
  return { id, time, author: rarest(records.map(({ author }) => author)) };
}

/** `ask` gives our flags and the same question in SQL. */
function lookUp(ask, limits, repeats = 1) {
  return async (corpus) => {
    const [flags, sql] = ask(await rareValues(corpus));
    const commands = {
      base: floor(
        await (repeats === 1
          ? corpus.files('comments')
          : corpus.long('comments', { name: `long-${repeats}`, repeats })),
      ),
      ours: `${zjgrep} -c ${flags} ${await repacked(corpus, 'index', repeats)}`,
    };
    if (repeats === 1) {
      const copy = `COPY (FROM read_ndjson('${await corpus.files('comments')}')) TO 'all.parquet' (COMPRESSION zstd)`;
      const folder = await corpus.makeWith('parquet', `cd "$1"; ${duckdb(copy)}`);
      commands['duckdb on Parquet'] = duckdb(`SELECT count(*) FROM '${folder}/all.parquet' WHERE ${sql}`);
    }
    return { commands, limits, rounds: repeats === 1 ? 3 : 1 };
  };
}

const byAuthor = ({ author }) => [`--where author=${author}`, `author = '${author}'`];

export const INDEX = {
  'index, a rare author': lookUp(byAuthor, { base: 0.2, peers: 1 }),
  'index, a rare word': lookUp(
    ({ author }) => [`-w ${author}`, `author = '${author}' OR contains(body, '${author}')`],
    { base: 0.2, peers: 1 },
  ),
  'index, an id as a substring': lookUp(({ id }) => [id, `contains(id, '${id}')`], { base: 0.2, peers: 1 }),
  'index, ten minutes': lookUp(
    ({ time }) => [
      `--where ${quote(`created_utc>=${time}`)} --where ${quote(`created_utc<${time + 600}`)}`,
      `created_utc >= ${time} AND created_utc < ${time + 600}`,
    ],
    {},
  ),
  'index, a rare author in 16 GiB': lookUp(byAuthor, { base: 0.05 }, 8),

  async 'index, building, against --seekable'(corpus) {
    const pack = async (flag) => `${zjcat} --${flag} ${await corpus.files('comments')} > /dev/null`;
    return { commands: { base: await pack('seekable'), ours: await pack('index') }, limits: { base: 1.5 } };
  },

  async 'index, a query that it cannot help, against --seekable'(corpus) {
    const search = async (flag) => `${zjgrep} -c bitcoin ${await repacked(corpus, flag, 4)}`;
    return { commands: { base: await search('seekable'), ours: await search('index') }, limits: { base: 1.03 } };
  },
};
