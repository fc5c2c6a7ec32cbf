// Patterns on English prose: short words, classes, long lists of rules, and patterns that outgrow the automaton.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { quote, script, zjgrep } from '../commands.mjs';
import { Prose } from '../prose.mjs';
import { Dice, many } from '../shapes.mjs';
import { beside } from './text.mjs';

export const NAME = `-w ${quote('[A-Z][a-z]+ [A-Z][a-z]+son')}`;

/** A file of lines, which `make` is given the vocabulary to write. */
export async function list(corpus, name, make) {
  const write = (into) => writeFileSync(join(into, 'list.txt'), `${make(new Prose(corpus.seed).words).join('\n')}\n`);
  return `${await corpus.make(name, write)}/list.txt`;
}

/** These patterns match so seldom that a small corpus may have no match, which ends a search with status 1. */
const perhapsInVain = (search) => `${search} || test $? = 1`;

const fromRank = (words, rank, count, shape) =>
  words
    .slice(rank)
    .filter((word) => shape.test(word))
    .slice(0, count);

/** Rules as a scanner for secrets has them: a word, what may stand between it and a value, and the value. */
function secrets(corpus, name, lead) {
  const rule = (word, index) =>
    `(?i)${lead}${word}[ \\t\\w.-]{0,20}[\\s'"]{0,3}(?:=|:|,)[\\s'"=]{0,5}[a-z0-9]{${12 + (index % 30)}}`;
  return list(corpus, name, (words) => fromRank(words, 2000, 100, /.{5}/).map(rule));
}

function withAndWithoutRe2(pattern, filesOf, base) {
  return async (corpus) => {
    const search = perhapsInVain(`${zjgrep} -c ${quote(pattern)} ${await filesOf(corpus)}`);
    return { commands: { base: `ZJTOOLS_NO_RE2=1 ${search}`, ours: search }, limits: { base } };
  };
}

async function coinTosses(corpus) {
  const dice = new Dice(corpus.seed);
  const lines = () => many(80_000 * corpus.scale, () => many(200, () => dice.oneOf('ab')).join(''));
  return list(corpus, 'tosses', lines);
}

export const ENGLISH = {
  async 'English, 32 short words with -w'(corpus) {
    const words = await list(corpus, 'short-words', (all) => fromRank(all, 1000, 32, /^.{3,5}$/));
    return beside('prose', `-cw -f ${words}`)(corpus);
  },

  'English, a name': beside('prose', `-c ${NAME}`),
  'English, a name in lines of 5 KB': beside('pages', `-c ${NAME}`),
  'English, the emoji': beside('prose', `-c ${quote('[\\x{1F600}-\\x{1F64F}]')}`),

  async 'English, 100 rules with a leading repeat, against none'(corpus) {
    const files = await corpus.files('prose');
    const search = async (name, lead) => perhapsInVain(`${zjgrep} -c -f ${await secrets(corpus, name, lead)} ${files}`);
    return {
      commands: { base: await search('rules', ''), ours: await search('rules-led', '[\\w.-]{0,50}?') },
      limits: { base: 1.3 },
    };
  },

  async 'English, starting with 1,000 rules'(corpus) {
    const rule = (word) => `(?i)\\b${word}(s|ed)?\\b`;
    const rules = await list(corpus, 'word-rules', (words) => words.slice(0, 1000).map(rule));
    const commands = {
      base: `echo people | ${quote(process.execPath)} -e 0`,
      ours: `echo people | ${script('../bin/zjgrep.js')} -f ${rules}`,
    };
    return { commands, rounds: 5, limits: { base: 8 } };
  },

  'English, too many states, against no re2': withAndWithoutRe2(
    '[A-Z].{100}\\d{7}',
    (corpus) => corpus.scaled(1 / 8).files('prose'),
    1.05,
  ),
  'random text, too many states, against no re2': withAndWithoutRe2('a[ab]{20}b{12}$', coinTosses, 1),
};
