// Runs one statement on two threads, and prints the first value of its result: duckdb.mjs SQL
import { DuckDBInstance } from '@duckdb/node-api';

const connection = await (await DuckDBInstance.create(':memory:', { threads: '2' })).connect();
const [[value]] = (await connection.runAndReadAll(process.argv[2])).getRows();
console.log(String(value));
