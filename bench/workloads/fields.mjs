// JSON fields of the comments: selecting by them, writing them, and counting and splitting by them.
import { duckdb, floor, quote, zfan } from '../commands.mjs';

const records = (files, columns) => `read_ndjson('${files}', columns = {${columns}})`;

function selecting(where, columns, sql, limits, listLength = 10_000) {
  return async (corpus) => {
    const files = await corpus.long('comments');
    const names = await corpus.authors(listLength);
    const commands = {
      base: floor(files),
      ours: `${zfan} --no-write --where ${quote(where.replace('NAMES', names))} ${files}`,
      duckdb: duckdb(`SELECT count(*) FROM ${records(files, columns)} WHERE ${sql.replace('NAMES', names)}`),
    };
    return { commands, limits };
  };
}

/** No body in the corpus ends a line with CR, so each CR ends a row. One row in each output is its header. */
function exporting(output, target) {
  return async (corpus) => {
    const files = await corpus.long('comments');
    const columns = 'id: VARCHAR, author: VARCHAR, subreddit: VARCHAR, score: BIGINT, body: VARCHAR';
    return {
      commands: {
        base: floor(files),
        ours: `${zfan} -q --fields id,author,subreddit,score,body --format csv ${files} -o ${output}`,
        duckdb: duckdb(`COPY (FROM ${records(files, columns)}) TO ${target}`),
      },
      counts: { ours: "cat out/* | grep -v '^id,author,' | tr -cd '\\r' | wc -c" },
      limits: { base: 2.5 },
    };
  };
}

const IN_NAMES = "author IN (SELECT name FROM read_csv('NAMES', header = false, columns = {name: 'VARCHAR'}))";

export const FIELDS = {
  'field, subreddit=science': selecting('subreddit=science', 'subreddit: VARCHAR', "subreddit = 'science'", {
    base: 1.15,
    peers: 1,
  }),
  'field, 10,000 authors': selecting('author in @NAMES', 'author: VARCHAR', IN_NAMES, { base: 1.35, peers: 1 }),
  'field, 1,000,000 authors': selecting('author in @NAMES', 'author: VARCHAR', IN_NAMES, {}, 1_000_000),
  'field, score>1000': selecting('score>1000', 'score: BIGINT', 'score > 1000', { base: 1.6, peers: 1 }),
  'five fields as CSV, to files': exporting('out', "'out' (FORMAT csv, PER_THREAD_OUTPUT)"),
  'five fields as CSV, merged': exporting('- > out/all.csv', "'out/all.csv'"),

  async 'split by subreddit, against the unsplit run'(corpus) {
    const run = `${zfan} -q --zstd -o out ${await corpus.files('comments')}`;
    const count = "find out -name '*.zst' | xargs zstd -dc | wc -l";
    return {
      commands: { base: run, ours: `ulimit -n 64; ${run} --split-by subreddit` },
      counts: { base: count, ours: count },
      limits: { base: 2.5, megabytes: 300 },
    };
  },
};
