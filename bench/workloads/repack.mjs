// Eight fields of the wide records in one file, clustered by forum, beside DuckDB on a Parquet copy sorted by forum.
import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { seekTableOf, stretchesOf } from '../../test/support/indexed.mjs';
import { duckdb, floor, zfan, zjcat, zjgrep } from '../commands.mjs';
import { median } from '../measure.mjs';

const EIGHT_FIELDS = '--fields id,author,subreddit,created_utc,score,body,link_id,parent_id';
const BY_FORUM = '--cluster-by subreddit';
/** Of 100,000 forums, about one record in 40,000 is in this one. Its name is a word in every frame. */
export const SMALL_FORUM = 'science';
/** Frames also pass by chance, so the figure is the median over this many rare authors. */
const AUTHORS = 100;

export async function eightFields(corpus, flags = BY_FORUM) {
  const script = `${zjgrep} ${EIGHT_FIELDS} ${flags} ${await corpus.files('wide')} > "$1/all.jsonl.zst"`;
  return `${await corpus.makeWith(`wide-eight${flags.replace(' ', '-')}`, script)}/all.jsonl.zst`;
}

async function contenders(corpus, flags, sql) {
  const file = await eightFields(corpus);
  const copy = `COPY (FROM read_ndjson('${file}') ORDER BY subreddit) TO 'all.parquet' (COMPRESSION zstd)`;
  const folder = await corpus.makeWith('wide-parquet', `cd "$1"; ${duckdb(copy)}`);
  return {
    base: floor(file),
    ours: `${zjgrep} -c ${flags} ${file}`,
    'duckdb on sorted Parquet': duckdb(`SELECT count(*) FROM '${folder}/all.parquet' WHERE ${sql}`),
  };
}

/** How many of a file's frames a query decodes, as a median, and how many there are. */
async function framesRead(path, queries) {
  const file = readFileSync(path);
  let offset = 0;
  const starts = (await seekTableOf(file)).flatMap(({ compressed, decoded }) => {
    offset += compressed;
    return decoded > 0 ? offset - compressed : [];
  });
  const counts = [];
  for (const values of queries) {
    const skipped = (await stretchesOf(file, values)).filter(({ wanted }) => !wanted);
    const isRead = (start) => !skipped.some(({ offset, bytes }) => offset <= start && start < offset + bytes);
    counts.push(starts.filter(isRead).length);
  }
  return { read: median(counts), all: starts.length };
}

/** `ask` gives our flags, the same as library options, and the question in SQL. */
function rareLookUp(ask) {
  return async (corpus) => {
    const file = await eightFields(corpus);
    const rarest = execSync(`${zjgrep} --count-by author --format text ${file} | tail -n ${100 * AUTHORS} | cut -f1`);
    const asked = String(rarest)
      .trimEnd()
      .split('\n')
      .filter((_, rank) => rank % 100 === 0)
      .map(ask);
    const queries = asked.map(({ values }) => values);
    const [clustered, plain] = [
      await framesRead(file, queries),
      await framesRead(await eightFields(corpus, '--index'), queries),
    ];
    const name = 'of the frames decoded without clustering';
    const commands = await contenders(corpus, asked[0].flags, asked[0].sql);
    return { commands, shares: { [name]: clustered.read / plain.read }, limits: { [name]: 1 }, rounds: 3 };
  };
}

/** Two inputs are written at a time, so the limit on memory is twice that for one. */
function building(fields) {
  return async (corpus) => {
    const pack = async (flags) => `${zfan} -q ${fields} ${flags} -o out ${await corpus.files('wide')}`;
    const lines = 'zstd -dc out/* | wc -l';
    return {
      commands: { base: await pack('--index'), ours: await pack(BY_FORUM) },
      counts: { base: lines, ours: lines },
      limits: { base: 1.3, megabytes: 900 },
    };
  };
}

export const REPACK = {
  async 'clustered, a small forum whose name is a common word'(corpus) {
    const where = `subreddit=${SMALL_FORUM}`;
    const { read, all } = await framesRead(await eightFields(corpus), [{ where: [where] }]);
    const commands = await contenders(corpus, `--where ${where}`, `subreddit = '${SMALL_FORUM}'`);
    const name = 'of the frames decoded';
    return { commands, shares: { [name]: read / all }, limits: { [name]: 0.03 }, rounds: 3 };
  },

  'clustered, a rare author': rareLookUp((author) => ({
    flags: `--where author=${author}`,
    values: { where: [`author=${author}`] },
    sql: `author = '${author}'`,
  })),

  'clustered, a rare word': rareLookUp((word) => ({
    flags: `-w ${word}`,
    values: { pattern: [word], wordRegexp: true },
    sql: `author = '${word}' OR contains(body, '${word}')`,
  })),

  async 'clustered, the size of eight fields of 64 MiB'(corpus) {
    const read = `(zstd -dc ${await corpus.files('wide')} || true) | head -c 64M | sed '$d'`;
    const file = `${await corpus.makeWith('wide-19', `${read} | zstd -q -19 --long=31 > "$1/all.zst"`)}/all.zst`;
    const ours = `${zjgrep} ${EIGHT_FIELDS} ${BY_FORUM} ${file} | wc -c`;
    const name = 'of the whole input under zstd -19 --long=31';
    return {
      commands: { ours },
      shares: { [name]: execSync(ours) / readFileSync(file).length },
      limits: { [name]: 1 },
    };
  },

  'clustered, building eight fields, against --index': building(EIGHT_FIELDS),
  'clustered, building whole records, against --index': building(''),

  async 'clustered, building one file of 2 GiB, against --index'(corpus) {
    const file = await corpus.long('wide', { name: 'one', repeats: 4, count: 1 });
    const pack = (flags) => `${zjcat} ${flags} ${file} > /dev/null`;
    return {
      commands: { base: pack('--index'), ours: pack(BY_FORUM) },
      limits: { base: 1.3, megabytes: 450 },
    };
  },
};
