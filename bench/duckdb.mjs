// Prints how many records DuckDB selects: duckdb.mjs GLOB COLUMN TYPE WHERE
import { DuckDBInstance } from '@duckdb/node-api';

const [glob, column, type, where] = process.argv.slice(2);
const connection = await (await DuckDBInstance.create(':memory:', { threads: '2' })).connect();
const result = await connection.runAndReadAll(
  `SELECT count(*) FROM read_ndjson('${glob}', columns = {${column}: '${type}'}) WHERE ${where}`,
);
console.log(String(result.getRows()[0][0]));
