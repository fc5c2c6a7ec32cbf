// Programs that use the library, and their yardsticks: library.mjs NAME FILE...
import { spawn } from 'node:child_process';
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';

const [name, ...files] = process.argv.slice(2);
// A yardstick must not pay for loading the library.
const library = () => import('../dist/index.js');
const fromZstd = () => createInterface({ input: spawn('zstd', ['-dc', ...files]).stdout, crlfDelay: Infinity });

async function count(items, test = () => true) {
  let total = 0;
  for await (const item of items) if (test(item)) total++;
  return total;
}

const PROGRAMS = {
  readline: () => count(fromZstd()),
  selectLines: async () => count((await library()).selectLines(files[0], { threads: 2 })),
  'JSON.parse': () => count(fromZstd(), (line) => JSON.parse(line).score > 1),
  selectRecords: async () => count((await library()).selectRecords(files[0], { threads: 2 }), ({ score }) => score > 1),
  severalPaths: async () => count((await library()).selectLines(files, { pattern: 'ERROR', threads: 2 })),
  async eachFile() {
    const { selectLines } = await library();
    let total = 0;
    for (const file of files) total += await count(selectLines(file, { pattern: 'ERROR' }));
    return total;
  },
  async createWriter() {
    await pipeline(createReadStream(files[0]), (await library()).createWriter({ threads: 2 }), process.stdout);
  },
};

const total = await PROGRAMS[name]();
if (total !== undefined) console.log(total);
