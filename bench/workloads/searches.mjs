// Patterns, over four large files.
import { AS_GREP, eachFile, floor, MODE, quote, ripgrep, ugrep, zfan } from '../commands.mjs';

/** Without `withGrep`, GNU grep is left out: it takes minutes. */
function counting(shape, flags, limits, withGrep = true) {
  return async (corpus) => {
    const files = await corpus.long(shape);
    const given = flags.includes('NAMES') ? flags.replace('NAMES', await corpus.authors(10_000)) : flags;
    const commands = {
      base: floor(files),
      // Of these shapes, only the comments have escapes.
      ours: `${zfan} --no-write ${shape === 'comments' ? AS_GREP : ''} ${given} ${files}`,
      ripgrep: `${ripgrep} -z -c ${given} ${files}`,
      ugrep: `${ugrep} -c ${given} ${files}`,
      ...(withGrep && { grep: eachFile(files, `zstd -dc "$0" | grep -c -E ${given}`) }),
    };
    return { commands, limits: { ...limits, megabytes: 150 } };
  };
}

const TEAMS = `-e ${quote('"teams":\\[\\{("\\w*":[\\w\\."]*,)*"score":6\\d,')}`;

export const SEARCHES = {
  'games, one literal': counting('games', MODE, { base: 1.1, peers: 1 }),
  'logs, ERROR': counting('logs', '-e ERROR', { base: 1.15, peers: 1 }),
  'games, teams regex': counting('games', TEAMS, { base: 1.25 }, false),
  'comments, -i three words': counting('comments', "-i -e 'bitcoin|ethereum|dogecoin'", { base: 1.25 }),
  'comments, 10,000 names': counting('comments', '-F -f NAMES', { base: 2 }, false),
  'logs, no literal': counting('logs', "-e '[a-z]{8}[0-9]{3}$'", { peers: 1 }, false),
  'logs, -v INFO': counting('logs', '-v -e INFO', { peers: 1 }),
  'logs, most lines match': counting('logs', "-e 'status=[23]0[04] took=[0-9]+ms'", { peers: 1 }),

  async 'half kept, recompressed'(corpus) {
    const files = await corpus.files('logs');
    const pattern = quote('web-[0-5] ');
    const count = 'zstd -dc out/*.zst | wc -l';
    return {
      commands: {
        base: eachFile(files, `zstd -dc "$0" | grep -E ${pattern} | zstd -qf -o out/"$(basename "$0")"`),
        ours: `${zfan} -e ${pattern} --zstd -o out ${files}`,
      },
      counts: { base: count, ours: count },
      limits: { base: 0.8 },
    };
  },
};
