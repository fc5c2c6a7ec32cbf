import { attempt } from './attempt';
import { ZjError } from './errors';
import { excerpt } from './wording';

/** A position in a small language that a user typed, which knows how to point at itself in an error. */
export class Cursor {
  at = 0;

  constructor(
    readonly text: string,
    private readonly noun: 'pattern' | 'condition' | 'path' | 'glob' | 'template',
  ) {}

  get done(): boolean {
    return this.at >= this.text.length;
  }

  sees(word: string): boolean {
    return this.text.startsWith(word, this.at);
  }

  /** Moves past `word` if it comes next. */
  eat(word: string): boolean {
    if (!this.sees(word)) return false;
    this.at += word.length;
    return true;
  }

  /** What a sticky expression matches here. */
  peek(expression: RegExp): RegExpExecArray | null {
    expression.lastIndex = this.at;
    return expression.exec(this.text);
  }

  /** The same, and moves past it. */
  take(expression: RegExp): RegExpExecArray | null {
    const match = this.peek(expression);
    if (match) this.at += match[0].length;
    return match;
  }

  takeCode(): number {
    const code = this.text.codePointAt(this.at) as number;
    this.at += code > 0xffff ? 2 : 1;
    return code;
  }

  /** Reads a JSON string, if one begins here. */
  takeQuoted(): string | undefined {
    if (!this.sees('"')) return undefined;
    const start = this.at;
    const token = this.take(/"(?:[^"\\]|\\.)*"/sy) ?? this.fail('this quote is never closed; close it');
    const text: string | undefined = attempt(() => JSON.parse(token[0]));
    return text ?? this.fail('this is not a JSON string; write \\\\ for a backslash', start);
  }

  fail(problem: string, at = this.at): never {
    const place =
      at >= this.text.length ? 'at its end' : `at character ${at + 1} ('${excerpt(this.text.slice(at), 12)}')`;
    const message = `${this.noun} '${excerpt(this.text)}', ${place}: ${problem}`;
    throw new ZjError(this.noun === 'pattern' ? 'BAD_PATTERN' : 'USAGE', message);
  }
}
