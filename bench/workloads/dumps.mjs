// Records as wide as those of a real dump, stored as real dumps are, and on as many threads as a cluster's node has.
import { floor, quote, script, zjcat, zjgrep } from '../commands.mjs';

/** A forum whose name is also among the commonest words of the bodies. */
const ONE_FORUM = '--where subreddit=people';

/** So many files of about the same size, with whole lines. `read` prints their text, and `pack` compresses each. */
async function pieces(corpus, name, read, size, pack) {
  const filter = quote(`${pack} > "$FILE.jsonl.zst"`);
  return `${await corpus.makeWith(name, `${read} | split -d -a3 -C ${size} --filter ${filter} - "$1/"`)}/*.zst`;
}

/** The text of all four files, twice over, in one frame. At scale 1 its repeat lies beyond any window. */
function oneFrame(windowLog) {
  return async (corpus) => {
    // The large table finds short matches all over the window, as level 22 does, which would take too long.
    const pack = `zstd -q -T2 -9 --long=${windowLog} --zstd=hlog=25`;
    const file = await corpus.big(`window-${windowLog}`, pack, 'wide');
    const commands = { base: `zstd -qt --long=31 ${file}`, ours: `${zjgrep} -c ${ONE_FORUM} ${file}` };
    return { commands, limits: { base: 1 } };
  };
}

export const DUMPS = {
  async 'wide, one field equals'(corpus) {
    const files = await corpus.long('wide');
    return { commands: { base: floor(files), ours: `${zjgrep} -c ${ONE_FORUM} ${files}` }, limits: { base: 1.05 } };
  },

  'wide, one frame with a 128 MiB window': oneFrame(27),
  'wide, one frame with a 2 GiB window': oneFrame(31),

  async 'wide, 400 files of 512 KiB, against the literal'(corpus) {
    const read = `(zstd -dc ${await corpus.files('wide')} || true) | head -c ${400 * 511}K | sed '$d'`;
    const files = await pieces(corpus, 'wide-small', read, '512K', 'zstd -q');
    const literal = quote('"subreddit":"people"');
    return {
      commands: { base: `${zjgrep} -c ${literal} ${files}`, ours: `${zjgrep} -c ${ONE_FORUM} ${files}` },
      limits: { base: 1.15 },
      rounds: 5,
    };
  },

  async 'wide, CPU time of 128 threads less their start, against two'(corpus) {
    const read = `zstd -dc ${await corpus.long('wide')}`;
    const pack = `${zjcat} --seekable`;
    const files = await pieces(corpus, 'wide-128', read, `${Math.ceil(81 * 1024 * corpus.scale)}K`, pack);
    const tiny = await pieces(corpus, 'wide-128-tiny', `(${read} || true) | head -c 32M | sed '$d'`, '258K', pack);
    const search = (threads, inputs) =>
      `${script('../bin/zjgrep.js')} -j${threads} -e the --where 'score>1000' --fields id ${inputs} | wc -l`;
    return {
      commands: { base: search(2, files), ours: search(128, files) },
      starts: { base: search(2, tiny), ours: search(128, tiny) },
      limits: { base: 1.3 },
    };
  },
};
