// Queries that read every record, against DuckDB. The untidy files have quotes, escapes and accents in most lines, times
// out of order, and objects that are used as maps.
import { duckdb, floor, quote, zjgrep } from '../commands.mjs';
import { tables } from './formats.mjs';

const MEGABYTES = 150;
/** What a distinct value of --count-by may add to that, in bytes. */
const VALUE_BYTES = 100;

const json = (columns) => (files) => `read_ndjson('${files}', columns = {${columns}})`;
const csv = (files) => `read_csv('${files}')`;
/** DuckDB has no reader for access logs, and is quickest if it takes them for a table with spaces between the cells. */
const ACCESS_CELLS = 'ip ident who time zone request status bytes referer agent'.split(' ');
const access = (files) =>
  `read_csv('${files}', delim = ' ', header = false, auto_detect = false, columns = {${ACCESS_CELLS.map((name) => `${name}: 'VARCHAR'`)}})`;
const lines = (files) => `read_csv('${files}', delim = '\t', quote = '', header = false, columns = {line: 'VARCHAR'})`;
const ACCESS_TIME = "strptime(time, '[%d/%b/%Y:%H:%M:%S')";
const pair = (key) => `regexp_extract(line, ' ${key}=(\\S*)', 1)`;

/** Each of these gives our options and the rest of our command, and the SQL for a source of rows. */
const selecting = (options, where) => ({
  ours: (files) => `-hc ${options} ${files}`,
  sql: (rows) => `SELECT count(*) FROM ${rows} WHERE ${where}`,
});
const counting = (keys, columns = keys) => ({
  ours: (files) => `--count-by ${quote(keys)} --format text ${files}`,
  sql: (rows) => `SELECT sum(n) FROM (SELECT ${columns}, count(*) AS n FROM ${rows} GROUP BY ALL)`,
});
/** Both tools write to a pipe. One row of CSV is the header, and DuckDB adds a line with its count. */
const exporting = (fields, format, columns = fields) => ({
  ours: (files) => `--fields ${fields} --format ${format} ${files} | wc -l`,
  sql: (rows) => `COPY (SELECT ${columns} FROM ${rows}) TO '/dev/stdout' (FORMAT ${format === 'csv' ? 'csv' : 'json'})`,
  after: " | sed '$d' | wc -l",
});
const between = (key, from, to, value = key) =>
  selecting(`--where '${key}>=${from}' --where '${key}<${to}'`, `${value} >= '${from}' AND ${value} < '${to}'`);

/** `source` is a shape, or a function that gives the files. Without `rows`, DuckDB takes no part. */
function row(source, { ours, sql, after = '' }, rows, base, values = 0) {
  return async (corpus) => {
    const files = await (typeof source === 'string' ? corpus.long(source) : source(corpus));
    const commands = { base: floor(files), ours: `${zjgrep} ${ours(files)}` };
    if (rows) commands.duckdb = duckdb(sql(rows(files))) + after;
    const megabytes = MEGABYTES + Math.round((values * VALUE_BYTES) / 1e6);
    return { commands, limits: { ...(base && { base }), megabytes } };
  };
}

const EVENTS = json("ts: 'TIMESTAMP', level: 'VARCHAR', req: 'STRUCT(path VARCHAR)', user: 'VARCHAR', msg: 'VARCHAR'");
const HOUR_AND_LEVEL = counting('hour(ts),level', "date_trunc('hour', ts), level");
const ACCESS_HOUR = counting('hour(time)', `date_trunc('hour', ${ACCESS_TIME})`);
const ELEMENTS = {
  ...counting('depends[]'),
  // A record counts once for each distinct element, and as null if it has none.
  sql: (rows) =>
    counting('name').sql(
      `(SELECT unnest(CASE WHEN len(depends) = 0 THEN [NULL] ELSE list_distinct(depends) END) AS name FROM ${rows})`,
    ),
};
const untidyTables = (corpus) => tables(corpus, 'untidyEvents', 'ts,msg,labels,level,req.path,status,user');

export const RECORDS = {
  'every comment, --where-not': row(
    'comments',
    selecting('--where-not subreddit=science', "subreddit <> 'science'"),
    json("subreddit: 'VARCHAR'"),
    1.6,
  ),
  'every comment, a range of epochs': row(
    'comments',
    between('created_utc', 1672532000, 1680000000),
    json("created_utc: 'BIGINT'"),
    1.6,
  ),
  'every comment, count by author': row('comments', counting('author'), json("author: 'VARCHAR'"), 1.9, 2e5),
  'every comment, count by a unique id': row(
    (corpus) => corpus.files('comments'),
    counting('id'),
    json("id: 'VARCHAR'"),
    2.5,
    2.7e6,
  ),
  "every package, count by an array's elements": row('packages', ELEMENTS, json("depends: 'VARCHAR[]'"), 2.2),

  'every event, a range of times': row('events', between('ts', '2023-11-15', '2023-11-18'), EVENTS, 1.9),
  'every event, count by a nested field': row('events', counting('req.path'), EVENTS, 1.9),
  'every event, count by hour and level': row('events', HOUR_AND_LEVEL, EVENTS, 2),
  'every event, three fields as CSV': row('events', exporting('ts,level,user', 'csv'), EVENTS, 2.2),

  'every request, count by address': row('requests', counting('ip'), access, 2.2, 1e6),
  'every request, four fields': row(
    'requests',
    exporting('ip,time,path,status', 'jsonl', "ip, time || zone AS time, split_part(request, ' ', 2) AS path, status"),
    access,
    2.7,
  ),
  'every request, count by hour': row('requests', ACCESS_HOUR, access, 2),
  'every request, a range of times': row(
    'requests',
    between('time', '2023-11-15', '2023-11-18', ACCESS_TIME),
    access,
    2,
  ),

  'every key=value line, count by a field': row('logs', counting('status', pair('status')), lines, 1.8),
  'every key=value line, two fields as CSV': row(
    'logs',
    exporting('status,user', 'csv', `${pair('status')}, ${pair('user')}`),
    lines,
    2,
  ),

  'every row of CSV, count by a column': row(tables, counting('subreddit'), csv, 1.5),
  'every row of CSV, three columns as JSON': row(tables, exporting('id,author,score', 'jsonl'), csv, 2.5),

  'every untidy event, a range of times': row('untidyEvents', between('ts', '2022-06-01', '2025-01-01'), EVENTS),
  'every untidy event, count by hour and level': row('untidyEvents', HOUR_AND_LEVEL, EVENTS),
  'every untidy event, three fields as CSV': row('untidyEvents', exporting('ts,msg,user', 'csv'), EVENTS),
  'every untidy request, count by hour': row('untidyRequests', ACCESS_HOUR, access),
  'every untidy request, four fields': row('untidyRequests', exporting('ip,time,path,agent', 'jsonl')),
  'every untidy key=value line, two fields as CSV': row('untidyLogs', exporting('status,msg', 'csv')),
  'every untidy row of CSV, three columns as JSON': row(untidyTables, exporting('ts,msg,user', 'jsonl'), csv),
};
