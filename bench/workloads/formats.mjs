// Fields in CSV, PGN, logfmt and access logs, and records of several lines.
import { spawnSync } from 'node:child_process';
import { duckdb, eachFile, floor, quote, ripgrep, zjgrep } from '../commands.mjs';
import { World } from '../shapes.mjs';

const MEGABYTES = 150;
const hasQsv = spawnSync('qsv', ['--version']).status === 0;

const COMMENT_FIELDS = Object.keys(JSON.parse(new World(1).comments()));

/** Some fields of a shape, as four CSV files whose rows are repeated as the other long files' are. */
export async function tables(corpus, shape = 'comments', fields = COMMENT_FIELDS) {
  const script = `for file in ${await corpus.files(shape)}; do
    ${zjgrep} --fields ${fields} --format csv --raw-cells "$file" "$file" "$file" "$file" "$file" "$file" |
      zstd -q > "$1/$(basename "$file" .jsonl.zst).csv.zst"; done`;
  return `${await corpus.makeWith(`${shape}-csv`, script)}/*.csv.zst`;
}

const counting = (shape, query, peers) => async (corpus) => {
  const files = await corpus.long(shape);
  return {
    commands: { base: floor(files), ours: `${zjgrep} -hc ${query} ${files}`, ...peers?.(files) },
    limits: { base: 1.5, megabytes: MEGABYTES },
  };
};

export const FORMATS = {
  async 'CSV, one column equals'(corpus) {
    const files = await tables(corpus);
    const commands = {
      base: floor(files),
      ours: `${zjgrep} -hc --where subreddit=science ${files}`,
      duckdb: duckdb(`SELECT count(*) FROM read_csv('${files}') WHERE subreddit = 'science'`),
      ...(hasQsv && { qsv: eachFile(files, `zstd -dc "$0" | qsv search -s subreddit '^science$' | qsv count`) }),
    };
    return { commands, limits: { base: 1.3, megabytes: MEGABYTES } };
  },

  'PGN, two ratings': counting('chess', "--where 'WhiteElo>=2000' --where 'BlackElo>=2000'"),
  'logfmt, status>=500': counting('logs', "--where 'status>=500'", (files) => ({
    ripgrep: `${ripgrep} -zIc ' status=5\\d\\d ' ${files}`,
  })),
  'access log, status>=500': counting('requests', "--where 'status>=500'", (files) => ({
    ripgrep: `${ripgrep} -zIc '" 5\\d\\d ' ${files}`,
  })),
  'access log, one path': counting('requests', '--where path=/science/7'),
  'a template, one field equals': counting(
    'logs',
    "--line-format '<time> <level> <host> <ip> <method> <path> <_>' --where level=ERROR",
  ),
  'a literal with --record-start': counting('traces', `--record-start ${quote('^\\d{4}-')} NullPointer`, (files) => ({
    ripgrep: `${ripgrep} -zIc NullPointer ${files}`,
  })),
};
