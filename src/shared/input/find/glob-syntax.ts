// Reads one name's part of a shell pattern into a list of tokens.
import { Cursor } from '../../base';

export type GlobToken =
  | { type: 'star' }
  /** One character. `source` matches it in a regular expression, and is in a form that fast-glob takes too. */
  | { type: 'char'; source: string }
  /** As bash's extglob has it: `@(a|b)`, `?(…)`, `*(…)`, `+(…)` or `!(…)`. */
  | { type: 'group'; sign: string; branches: GlobToken[][] };

const CLASS = /\[([!^]?)((?:\[:\w+:\]|[^!^]|(?<=[!^])[!^])(?:\[:\w+:\]|[^\]])*)\]/sy;
/** fast-glob knows these, but goes wrong when a pattern has more after one. */
const NAMED_CLASSES: Record<string, string> = {
  '[:alnum:]': '0-9A-Za-z',
  '[:alpha:]': 'A-Za-z',
  '[:ascii:]': '\\x01-\\x7f',
  '[:blank:]': '\\x20\\x09',
  '[:cntrl:]': '\\x01-\\x1f\\x7f',
  '[:digit:]': '0-9',
  '[:graph:]': '\\x21-\\x7e',
  '[:lower:]': 'a-z',
  '[:print:]': '\\x20-\\x7e',
  '[:punct:]': '\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e',
  '[:space:]': '\\x20\\x09-\\x0d',
  '[:upper:]': 'A-Z',
  '[:word:]': '0-9A-Za-z_',
  '[:xdigit:]': '0-9A-Fa-f',
};
const MAX_DEPTH = 50;

export function parseGlob(pattern: string): GlobToken[] {
  const cursor = new Cursor(pattern, 'glob');
  /** The places of parentheses that turned out to be text, since they are never closed. */
  const unclosed = new Set<number>();

  const sequence = (depth: number): GlobToken[] => {
    const tokens: GlobToken[] = [];
    /** Parentheses that are text, and are still open. */
    let open = 0;
    while (!cursor.done && !(depth > 0 && open === 0 && cursor.peek(/[|)]/y))) {
      const found = group(depth + 1) ?? single();
      if (found.type === 'char')
        open += Number(found.source === literal('(')) - Number(open > 0 && found.source === literal(')'));
      tokens.push(found);
    }
    return tokens;
  };

  const group = (depth: number): GlobToken | undefined => {
    const start = cursor.at;
    const sign = unclosed.has(start) ? undefined : cursor.take(/[@?*+!]\(/y)?.[0][0];
    if (!sign) return undefined;
    if (depth > MAX_DEPTH) cursor.fail(`nested more than ${MAX_DEPTH} deep; flatten it`);
    const branches = [sequence(depth)];
    while (cursor.eat('|')) branches.push(sequence(depth));
    if (!cursor.eat(')')) {
      unclosed.add(start);
      cursor.at = start;
      return undefined;
    }
    const extended: GlobToken = { type: 'group', sign, branches };
    if (!'*?'.includes(sign) || branches.length > 1) return extended;
    // To someone with a file "x (2).zst", the parentheses in *(2).zst are text. So it stands for both.
    const asText = [sign === '*' ? STAR : ANY, charOf('('), ...branches[0], charOf(')')];
    return { type: 'group', sign: '@', branches: [[extended], asText] };
  };

  const single = (): GlobToken => {
    if (cursor.eat('*')) return STAR;
    if (cursor.eat('?')) return ANY;
    const [, not, members] = cursor.take(CLASS) ?? [];
    if (members === undefined) return charOf((cursor.take(/\\?./sy) as RegExpExecArray)[0].slice(-1));
    return {
      type: 'char',
      source: `[${not ? '^' : ''}${members.replace(/\[:\w+:\]|\\?[^\w\u0080-\uffff-]/g, classMember)}]`,
    };
  };

  return sequence(0);
}

const STAR: GlobToken = { type: 'star' };
const ANY: GlobToken = { type: 'char', source: '[^/]' };

function charOf(character: string): GlobToken {
  return { type: 'char', source: literal(character) };
}

function classMember(text: string): string {
  return text.length > 2 ? (NAMED_CLASSES[text] ?? '') : literal(text.slice(-1));
}

function literal(character: string): string {
  return character < '\x80' ? `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}` : character;
}
