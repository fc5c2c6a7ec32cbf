// A seeded generator of short texts in several scripts, as JSON Lines: in UTF-8, and escaped as Python writes them.
import { Dice, many } from './shapes.mjs';

/** Each language's letters, the commoner first, and the words that the workloads look for, by their rank. */
const LANGUAGES = {
  russian: {
    consonants: 'тнсрвлкмдпзбгчйхжшцщф',
    vowels: 'оеаиуяыьюэё',
    planted: { 60: 'жизнь', 200: 'любовь', 500: 'смерть', 900: 'истина' },
  },
  german: { consonants: 'nrsthdlcgmbwfkzpvß', vowels: 'eiauoeiaüäö', planted: { 50: 'über', 700: 'Wahrheit' } },
  greek: { consonants: 'τνσρπκμλςγδθχφβξζψ', vowels: 'αοειηυάέίόήωύώ', planted: { 80: 'ζωή', 600: 'αλήθεια' } },
  arabic: { consonants: 'لمنرتبهعدفقسكحجشصط', vowels: 'ايوةأى', planted: { 70: 'حياة' } },
  japanese: {
    consonants: String.fromCodePoint(...many(1500, (index) => 0x4e00 + 13 * index)),
    vowels: 'のにはをたがでてとしれさいるからなもすまっ',
    planted: { 90: '人生' },
    space: '',
  },
};
const SHARES = [
  'russian',
  'russian',
  'russian',
  'russian',
  'german',
  'german',
  'german',
  'greek',
  'arabic',
  'japanese',
];
const MARKS = [',', ',', ',', '.', '.', '!', ' -', '\n', '?', ' 😀', ' 🎉'];

const capital = (word) => word[0].toUpperCase() + word.slice(1);

export class Sayings {
  constructor(seed) {
    const dice = new Dice(seed);
    const vocabulary = ({ consonants, vowels, planted }) => {
      const syllable = () => dice.popular(consonants) + dice.popular(vowels);
      const word = (rank) => many(1 + dice.under(rank < 50 ? 2 : 3) + Number(rank >= 500), syllable).join('');
      return Object.assign(many(30_000, word), planted);
    };
    this.dice = dice;
    this.words = Object.fromEntries(Object.entries(LANGUAGES).map(([name, letters]) => [name, vocabulary(letters)]));
    this.serial = 0;
  }

  /** About 300 bytes. One in a hundred has a date. */
  sayings() {
    const { dice } = this;
    const language = dice.oneOf(SHARES);
    const word = () => dice.popular(this.words[language]);
    const token = (index) =>
      (index === 0 || dice.chance(0.08) ? capital(word()) : word()) + (dice.chance(0.15) ? dice.oneOf(MARKS) : '');
    const date = dice.chance(0.01) ? ` (${1900 + dice.under(120)}-1${dice.under(3)})` : '';
    return JSON.stringify({
      id: this.serial++,
      language,
      text: many(6 + dice.logUniform(90), token).join(LANGUAGES[language].space ?? ' ') + date,
      author: `${capital(word())} ${capital(word())}`,
    });
  }

  escaped() {
    return this.sayings().replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  }
}
