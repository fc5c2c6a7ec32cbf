// Text in several scripts, raw and escaped; printing matches; and records with arrays.
import { AS_GREP, floor, quote, ripgrep, zjgrep } from '../commands.mjs';

const AS_FAST_AS_THE_PEER = { peers: 1, megabytes: 250 };
const counted = (command) => `${command} | wc -l`;

/** `finish` makes a command that ends in counts. */
export function beside(shape, flags, finish = String) {
  return async (corpus) => {
    const files = await corpus.long(shape);
    const commands = {
      base: floor(files),
      ours: finish(`${zjgrep} ${AS_GREP} ${flags} ${files}`),
      ripgrep: finish(`${ripgrep} -z ${flags} ${files}`),
    };
    return { commands, limits: AS_FAST_AS_THE_PEER };
  };
}

/** WORDS in the flags stands for a file of 500 words of the language. */
function alone(shape, flags, base, { language = 'russian', finish = String } = {}) {
  return async (corpus) => {
    const files = await corpus.long(shape);
    const ours = finish(`${zjgrep} ${flags.replace('WORDS', await corpus.words(language))} ${files}`);
    return { commands: { base: floor(files), ours }, limits: { base, megabytes: 250 } };
  };
}

export const TEXT = {
  'matches, -o on logs': beside('logs', `-o ${quote('user=\\w+')}`, counted),
  'matches, a common word in colour': beside('comments', '--color=always -i the', counted),
  'sayings, \\w{20}': beside('sayings', `-c ${quote('\\w{20}')}`),
  'sayings, three Russian words': beside('sayings', "-ciw 'жизнь|смерть|любовь'"),
  'sayings, Greek, Arabic and Japanese words and an emoji': beside('sayings', "-ci 'ζωή|حياة|人生|🎉'"),
  'sayings, a date': beside('sayings', `-c ${quote('\\d{4}-\\d\\d')}`),
  'sayings, .{500}': beside('sayings', "-c '.{500}'"),
  'sayings, 500 Russian words': alone('sayings', '-ciwF -f WORDS', 2.5),
  'sayings, 500 Greek words': alone('sayings', '-ciwF -f WORDS', 2.5, { language: 'greek' }),
  'sayings, 500 Japanese words': alone('sayings', '-ciF -f WORDS', 2.5, { language: 'japanese' }),
  'escaped, a Russian word in a field': alone('escaped', '-ci жизнь --in-field text', 2),
  'escaped, 500 Russian words in a field': alone('escaped', '-ciwF -f WORDS --in-field text', 3.5),
  'escaped, a field as text': alone('escaped', '--fields text --format text', 2.5, { finish: counted }),
  'packages, a regex on the elements of an array': alone('packages', "-c --where 'depends[]~^lib.*[0-9]$'", 2.5),
  'comments, a literal with --no-check': alone('comments', '-c --no-check dogecoin', 1),
};
