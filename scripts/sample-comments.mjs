// The forum comments of the sample. Unlike the benchmark's, they are short and in words, since the docs show them.
import { many } from '../bench/shapes.mjs';

const FORUMS = ['news', 'science', 'gaming', 'finance', 'books', 'cooking', 'travel', 'history', 'chess'];
const ADJECTIVES = 'quiet red tall lazy odd swift pale bold tiny wry'.split(' ');
const ANIMALS = 'otter heron lynx newt moth crab wren yak toad hare'.split(' ');
const TOPICS = ['the weather', 'this study', 'tea', 'ethereum', 'bitcoin', 'that café', 'Bitcoin'];
/** % stands for a topic. */
const SENTENCES = [
  'Any news on %?',
  'I was wrong about %.',
  'Not % again.',
  'Ask me about %.',
  'So much for %.',
  'Who needs "%"?',
  'Update:\n% is fine.',
];

/** `count` comments as lines of JSON, in order and spread evenly over a month such as 2023-01. */
export function commentsOf(month, count, dice) {
  const date = new Date(month);
  const start = date.getTime() / 1000;
  const seconds = date.setUTCMonth(date.getUTCMonth() + 1) / 1000 - start;
  const popular = (items) => items[dice.logUniform(items.length + 1) - 1];
  const sentence = () => dice.oneOf(SENTENCES).replace('%', popular(TOPICS));
  return many(count, (index) => {
    const time = start + Math.floor((seconds * index) / count);
    const comment = {
      id: time.toString(36),
      created_utc: time,
      subreddit: popular(FORUMS),
      author: `${dice.oneOf(ADJECTIVES)}_${dice.oneOf(ANIMALS)}`,
      score: Math.floor(2000 ** (dice.fraction() ** 3)) - 1,
      link_id: `t3_${((time >> 12) + dice.under(20)).toString(36)}`,
      body: many(dice.chance(0.05) ? 12 : 1, sentence).join(' '),
      awards: dice.chance(0.1) ? [{ name: dice.oneOf(['gold', 'silver']) }] : undefined,
    };
    return `${JSON.stringify(comment)}\n`;
  }).join('');
}
