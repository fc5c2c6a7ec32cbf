// The contenders as shell commands, each held to two threads.
import { fileURLToPath } from 'node:url';
import { rgPath } from '@vscode/ripgrep';

export const quote = (text) => `'${text.replaceAll("'", "'\\''")}'`;
export const script = (path) => `${quote(process.execPath)} ${quote(fileURLToPath(new URL(path, import.meta.url)))}`;

export const [zjcat, zjgrep, zfan] = ['zjcat', 'zjgrep', 'zfan'].map((name) => `${script(`../bin/${name}.js`)} -j2`);
export const ripgrep = `${quote(rgPath)} -j2`;
export const ugrep = 'ugrep -J2 -z';
export const duckdb = (sql) => `${script('duckdb.mjs')} ${quote(sql)}`;

/** Only decodes. */
export const floor = (files) => `ls ${files} | xargs -P2 -n1 zstd -qt`;
export const eachFile = (files, command) => `ls ${files} | xargs -P2 -n1 sh -c ${quote(command)}`;

/** Leaves JSON escaped, so that we arrive at the counts of the greps. */
export const AS_GREP = '--input-format lines';

/** One game in a hundred. */
export const MODE = `-e ${quote(',"mode":62,')}`;
