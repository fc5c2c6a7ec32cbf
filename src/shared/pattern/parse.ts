// Parses RE2 syntax, plus what users of grep and ripgrep type and RE2 would misread.

import { Cursor } from '../base';
import { anyCharacter, parseClass, parseEscape, USE_WHERE } from './classes';
import { type Assertion, alternate, assertion, concat, copiesOf, literal, type Node, type Repeat } from './syntax';

/** RE2's limit on a counted repetition, and on the product of nested ones. */
const MAX_REPEAT = 1000;
const MAX_DEPTH = 200;

const ESCAPED_ASSERTIONS: [string, Assertion[]][] = [
  ['\\b{start}', ['boundary', 'noWordBefore']],
  ['\\b{end}', ['boundary', 'noWordAfter']],
  ['\\b{start-half}', ['noWordBefore']],
  ['\\b{end-half}', ['noWordAfter']],
  ['\\<', ['boundary', 'noWordBefore']],
  ['\\>', ['boundary', 'noWordAfter']],
  ['\\b', ['boundary']],
  ['\\B', ['notBoundary']],
  ['\\A', ['textStart']],
  ['\\z', ['textEnd']],
];

/** What is plain text here, and syntax to grep or ripgrep. Each is looked for where an atom begins. */
const LOOKALIKES: [RegExp, string][] = [
  [/\\\|/y, '\\| matches the character |, as in grep -E; write | for "or", or [|] to silence this'],
  [/^\\`|\\'$/y, "\\` and \\' match those characters; write ^ and $ for the ends of the line"],
];

/** What RE2 would take for plain text, and nobody means as such. Each comes with its error, given the text. */
const MISTAKES: [RegExp, (text: string) => string][] = [
  [
    /\{(?=[\d,]* ) *\d+ *(?:, *\d* *)?\}/y,
    (text) => `a count has no spaces; write ${text.replaceAll(' ', '')}, or \\${text} for that text`,
  ],
  [
    /\[(?![^\]]*(?:&&|--|~~))(?:[^\\\][]|\\.)*\[(?!:)(?:[^\\\]]|\\.)+\](?:[^\\\][]|\\.|\[[^\]]*\])*\]/y,
    (text) => {
      const flat = text.includes('[^', 1) ? 'one class' : `[${text.replace(/(\\.|\[:\w+:\])|[[\]]/g, '$1')}]`;
      return `classes do not nest; write ${flat}, or \\[ for the character`;
    },
  ],
];

/** Lookalikes from grep's basic syntax. These escapes often mean the characters, so what is around them decides. */
const BASIC_LOOKALIKES: [RegExp, string][] = [
  [
    /(?<=[^\s$=:/])\\\{(?:\d+,?\d*|,\d+)\\\}/y,
    '\\{ and \\} match braces, as in grep -E; write { and } for a count, or [{] to silence this',
  ],
  [
    /(?<=[^\\][\].]|\\[wsS)])\\\+(?!\d|\[0)|(?<= )\\\+(?=\p{L})/uy,
    '\\+ matches the character +, as in grep -E; write + for "one or more", or [+] to silence this',
  ],
  [
    /(?<=[^\\][\].]|\\[wsS)]|https)\\\?|\\\?(?<=^[^/.]*\p{L}..)(?=\p{L}[^=]*$)/uy,
    '\\? matches the character ?, as in grep -E; write ? for "perhaps", or [?] to silence this',
  ],
  [
    /(?<![\w>])\\\((?!\\\))(?=\S*\\\)|.*\\\)(?:\*|\\[{+?]))/y,
    '\\( and \\) match brackets, as in grep -E; write ( and ) for a group, or [(] to silence this',
  ],
];

export function parsePattern(pattern: string, fold: boolean, warn: (message: string) => void, dotAll = false): Node {
  const parser = new Parser(new Cursor(pattern, 'pattern'), new Set((fold ? 'i' : '') + (dotAll ? 's' : '')));
  const node = parser.parse();
  for (const warning of parser.warnings) warn(warning);
  return node;
}

class Parser {
  readonly warnings = new Set<string>();
  private readonly lookalikes: [RegExp, string][];

  constructor(
    private readonly cursor: Cursor,
    private flags: Set<string>,
  ) {
    // An operator without its backslash, or a \d, shows that the author did not write grep's basic syntax.
    const isExtended = /[(|+?{]|\\d/.test(cursor.text.replace(/\\[^d]|\[[^\]]*\]/gs, ''));
    this.lookalikes = isExtended ? LOOKALIKES : [...LOOKALIKES, ...BASIC_LOOKALIKES];
  }

  parse(): Node {
    const node = this.alternatives(0);
    if (!this.cursor.done) this.cursor.fail('this ) closes nothing; write \\) for the character, or use -F');
    return node;
  }

  private alternatives(depth: number): Node {
    const branches = [this.sequence(depth)];
    while (this.cursor.eat('|')) branches.push(this.sequence(depth));
    return alternate(branches);
  }

  private sequence(depth: number): Node {
    const { cursor } = this;
    const items: Node[] = [];
    while (!cursor.done && !cursor.sees('|') && !cursor.sees(')')) {
      // Letters that nothing repeats are most of a long list of patterns, and need none of the other tests.
      const letters = cursor.take(/\w+(?![*+?{])/y);
      if (letters) {
        items.push(literal(letters[0], this.flags.has('i')));
        continue;
      }
      const quoted = cursor.take(/\\Q(.*?)(?:\\E|$)/sy);
      const flags = quoted ? null : cursor.take(/\(\?([A-Za-z-]+)\)/y);
      if (flags) this.setFlags(flags[1]);
      else if (!quoted) items.push(this.repeated(this.atom(depth), depth));
      else if (quoted[1]) {
        const chars = Array.from(quoted[1], (char) => literal(char, this.flags.has('i')));
        items.push(concat(chars.slice(0, -1)), this.repeated(chars[chars.length - 1], depth));
      }
    }
    return concat(items);
  }

  private repeated(item: Node, depth: number): Node {
    const start = this.cursor.at;
    const bounds = this.bounds();
    if (!bounds) return item;
    const [min, max] = bounds;
    if (min > max) this.cursor.fail('the lower count is above the upper one; swap them', start);
    if (min > MAX_REPEAT || (max > MAX_REPEAT && max !== Infinity)) {
      this.cursor.fail(`a count may be at most ${MAX_REPEAT}; use * or +, or write several in a row`, start);
    }
    this.checkDepth(depth);
    const greedy = this.cursor.eat('?') === this.flags.has('U');
    const repeat: Repeat = { type: 'repeat', item, min, max, greedy };
    if (mostCopies(repeat) > MAX_REPEAT)
      this.cursor.fail(`too large, since nested counts may multiply to ${MAX_REPEAT} at most; lower them`, start);
    return this.repeated(repeat, depth + 1);
  }

  private bounds(): [number, number] | undefined {
    const match = this.cursor.take(/[*+?]|\{(\d+)\}|\{(\d*),(\d*)\}/y);
    if (!match) return undefined;
    const [symbol, exact, min, max] = match;
    if (symbol.length === 1) return [symbol === '+' ? 1 : 0, symbol === '?' ? 1 : Infinity];
    return exact ? [Number(exact), Number(exact)] : [Number(min), max ? Number(max) : Infinity];
  }

  private atom(depth: number): Node {
    const { cursor, flags } = this;
    const start = cursor.at;
    if (this.bounds())
      cursor.fail('nothing comes before this to repeat; write .* for any text, or use -F for plain text', start);
    for (const [mistake, describe] of MISTAKES) {
      const match = cursor.peek(mistake);
      if (match) cursor.fail(describe(match[0]));
    }
    for (const [lookalike, warning] of this.lookalikes) if (cursor.peek(lookalike)) this.warnings.add(warning);
    if (cursor.eat('(')) return this.group(depth + 1);
    if (cursor.eat('[')) return parseClass(cursor, flags.has('i'));
    if (cursor.eat('.')) return anyCharacter(flags.has('s'));
    if (cursor.eat('^')) return assertion(flags.has('m') ? 'lineStart' : 'textStart');
    if (cursor.eat('$')) return assertion(flags.has('m') ? 'lineEnd' : 'textEnd');
    if (!cursor.sees('\\')) return { type: 'char', code: cursor.takeCode(), fold: flags.has('i') };
    const escaped = ESCAPED_ASSERTIONS.find(([spelling]) => cursor.eat(spelling));
    if (escaped) return concat(escaped[1].map(assertion));
    cursor.eat('\\');
    return parseEscape(cursor, flags.has('i'));
  }

  private group(depth: number): Node {
    const { cursor, flags: outer } = this;
    const opening = cursor.at - 1;
    this.checkDepth(depth);
    if (cursor.take(/\?<?[=!]/y)) cursor.fail(`look-around cannot run in linear time; ${USE_WHERE}`, opening);
    if (cursor.sees('?P=')) cursor.fail(`back-references cannot run in linear time; ${USE_WHERE}`, opening);
    const lead = cursor.take(/\?(?:P?<\w+>|([A-Za-z-]*):)/y);
    if (!lead && cursor.sees('?')) cursor.fail('RE2 has no such group; use (...), (?:...) or (?i:...)', opening);
    this.setFlags(lead?.[1] ?? '');
    const node = this.alternatives(depth);
    if (!cursor.eat(')')) cursor.fail('this ( is never closed; write \\( for the character, or use -F', opening);
    this.flags = outer;
    return node;
  }

  private setFlags(letters: string): void {
    const match = /^([imsUu]*)(?:-([imsU]+))?$/.exec(letters);
    if (!match) this.cursor.fail('RE2 has no such flag; use i, m, s or U', this.cursor.at - letters.length - 1);
    this.flags = new Set([...this.flags, ...match[1]].filter((flag) => !match[2]?.includes(flag)));
  }

  private checkDepth(depth: number): void {
    if (depth > MAX_DEPTH) this.cursor.fail(`nested more than ${MAX_DEPTH} deep; flatten it`);
  }
}

/** The largest product of nested counts. */
function mostCopies(node: Node): number {
  if (node.type === 'repeat') return node.max === 0 ? 1 : copiesOf(node) * mostCopies(node.item);
  return 'items' in node ? node.items.reduce((most, item) => Math.max(most, mostCopies(item)), 1) : 1;
}
