// What a run costs beside its work: starting, memory and the progress display.
import { MODE, quote, script, zfan } from '../commands.mjs';

export const OVERHEADS = {
  async 'start-up'() {
    const commands = {
      base: `echo a | ${quote(process.execPath)} -e 0`,
      ours: `echo a | ${script('../bin/zjgrep.js')} a`,
    };
    return { commands, rounds: 12, limits: { base: 1.5 } };
  },

  async 'loading 1,000,000 authors'(corpus) {
    const where = quote(`author in @${await corpus.authors(1_000_000)}`);
    return {
      commands: { ours: `echo '{"author":""}' | ${zfan} --no-write --where ${where} -` },
      limits: { seconds: 3 },
    };
  },

  async 'memory, against a tenth of the data'(corpus) {
    const search = async (source) => `${zfan} --no-write ${MODE} ${await source.files('games')} > /dev/null`;
    return {
      commands: { base: await search(corpus.scaled(0.1)), ours: await search(corpus) },
      limits: { megabytes: 150, baseMemory: 1.15 },
    };
  },

  async 'memory, stalled reader'(corpus) {
    return { commands: { ours: `${zfan} -o - ${await corpus.files('games')} | sleep 3` }, limits: { megabytes: 250 } };
  },

  async 'progress display'(corpus) {
    const files = await corpus.long('games');
    const inTerminal = (flag) =>
      `script -qec ${quote(`${zfan} --no-write ${flag} ${MODE} ${files}`)} /dev/null > /dev/null`;
    return { commands: { base: inTerminal('--no-progress'), ours: inTerminal('--progress') }, limits: { base: 1.02 } };
  },
};
