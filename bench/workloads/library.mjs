// The library, as a program of a few lines uses it.
import { script, zjgrep } from '../commands.mjs';

const program = script('library.mjs');
const firstOf = async (files) => (await files).replace('*.zst', '*-0.*.zst');

export const LIBRARY = {
  async 'library: selectLines over every line of a log'(corpus) {
    const file = await firstOf(corpus.long('logs'));
    return {
      commands: { base: `${program} readline ${file}`, ours: `${program} selectLines ${file}` },
      limits: { base: 0.9 },
    };
  },

  async 'library: selectRecords over every record'(corpus) {
    const file = await firstOf(corpus.files('comments'));
    return {
      commands: { base: `${program} JSON.parse ${file}`, ours: `${program} selectRecords ${file}` },
      limits: {},
    };
  },

  async 'library: selectLines over several paths'(corpus) {
    const files = await corpus.files('logs');
    return {
      commands: { base: `${zjgrep} ERROR ${files} | wc -l`, ours: `${program} severalPaths ${files}` },
      limits: {},
    };
  },

  async 'library: selectLines for each of 2,000 small files'(corpus) {
    const files = `${await corpus.smallLogs(2000 / corpus.scale, 1200)}/*`;
    return {
      commands: { base: `${zjgrep} -j1 ERROR ${files} | wc -l`, ours: `${program} eachFile ${files}` },
      limits: { base: 1.5 },
    };
  },

  async "library: createWriter from a file's stream"(corpus) {
    const directory = await corpus.makeWith('one-plain-log', `zstd -dc ${await corpus.files('logs')} > "$1/a.log"`);
    const file = `${directory}/a.log`;
    return {
      commands: { base: `zstd -T2 -c ${file} | wc -c`, ours: `${program} createWriter ${file} | wc -c` },
      countsDiffer: true,
      limits: { base: 1.5 },
    };
  },
};
