// What it costs that a pattern sees the text of JSON, and the options that narrow a selection.
import { AS_GREP, quote, zjgrep } from '../commands.mjs';
import { list, NAME } from './english.mjs';

const FEW_ESCAPES = 1.03;
const MANY_ESCAPES = 1.1;

/** The base is the same search with `other`, whose answer may differ. WORDS stands for a file of 500 Russian words. */
function against(other, shape, flags, base) {
  return async (corpus) => {
    const operands = `-c ${flags.replace('WORDS', await corpus.words('russian'))} ${await corpus.long(shape)}`;
    const commands = { base: `${zjgrep} ${other} ${operands}`, ours: `${zjgrep} ${operands}` };
    return { commands, countsDiffer: true, limits: { base, megabytes: 150 } };
  };
}

export const ESCAPES = {
  'JSON text, comments, -i three words': against(AS_GREP, 'comments', "-i 'bitcoin|ethereum|dogecoin'", FEW_ESCAPES),
  'JSON text, sayings, 500 Russian words': against(AS_GREP, 'sayings', '-iwF -f WORDS', FEW_ESCAPES),
  'JSON text, sayings, \\w{20}': against(AS_GREP, 'sayings', quote('\\w{20}'), FEW_ESCAPES),
  'JSON text, sayings, .{500}': against(AS_GREP, 'sayings', quote('.{500}'), FEW_ESCAPES),
  'JSON text, mail, a word': against(AS_GREP, 'mail', '-iw money', MANY_ESCAPES),
  'JSON text, mail, a word after a line break': against(AS_GREP, 'mail', '-w Subject', MANY_ESCAPES),
  'JSON text, mail, a name': against(AS_GREP, 'mail', NAME, MANY_ESCAPES),
  'JSON text, escaped, a Russian word': against('--in-field text', 'escaped', '-i жизнь', 1),
  'JSON text, escaped, 500 Russian words': against('--in-field text', 'escaped', '-iwF -f WORDS', 1),

  async 'a blocklist of 100,000 words, against -v -f'(corpus) {
    const compound = (words, index) => words[index % words.length] + words[Math.floor(index / words.length)];
    const make = (words) =>
      Array.from({ length: 100_000 }, (_, at) => (at % 500 ? compound(words, at) : words.at(-1 - at / 500)));
    const operands = `${await list(corpus, 'blocklist', make)} ${await corpus.files('mail')}`;
    const commands = { base: `${zjgrep} -cwF -v -f ${operands}`, ours: `${zjgrep} -cwF --not-file ${operands}` };
    return { commands, limits: { base: 1.05 } };
  },
};
