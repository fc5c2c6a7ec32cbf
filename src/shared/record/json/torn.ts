// Recognises what is left of a JSON record that was cut short, split into lines, or joined to other text.

import { attempt } from '../../base';
import type { Step } from '../path';
import type { ValueTest } from '../reader';

/** These take text with one character for each byte. */
export const MEMBER = /(?:^|[{,])\s*"[^"]*"\s*:/;
const KEY = /"((?:[^"\\]|\\.){0,500})"\s*:\s*/g;
/** A string that the line's end has cut is taken as far as it goes. */
const SCALAR = /"(?:[^"\\]|\\.){0,100000}"|"[^"\\}]*$|-?\d[\d.eE+-]*|true|false|null/g;
const SCALAR_AT_START = new RegExp(`^(?:${SCALAR.source})`);

/** How many more braces open than close. */
export function braceBalance(text: string): number {
  let balance = 0;
  for (const [brace] of text.matchAll(/[{}]/g)) balance += brace === '{' ? 1 : -1;
  return balance;
}

/** A line that is no record, and yet has members of a JSON object. */
export class TornLine {
  /** For each key, the offsets of its values. */
  private readonly values = new Map<string, number[]>();

  private constructor(private readonly text: string) {
    for (const { 0: lead, 1: spelling, index } of text.matchAll(KEY)) {
      const key = attempt(() => JSON.parse(`"${Buffer.from(spelling, 'latin1')}"`) as string);
      if (key === undefined) continue;
      if (!this.values.has(key)) this.values.set(key, []);
      this.values.get(key)?.push(index + lead.length);
    }
  }

  /** Returns undefined for plain text. */
  static from(block: Buffer, start: number, end: number): TornLine | undefined {
    const text = block.toString('latin1', start, end).replace(/\r?\n.*/s, '');
    return text.startsWith('{"') || MEMBER.test(text) ? new TornLine(text) : undefined;
  }

  /** False for a sentence that only quotes a whole object, as the message of an exception may. */
  get isPartOfRecord(): boolean {
    return /^[\s\0[]*[{"]/.test(this.text) || braceBalance(this.text) !== 0;
  }

  /** Whether the line has all the keys of a path, and a value that passes the test at the last of them or after it. */
  has(steps: Step[], test: ValueTest = () => true): boolean {
    const { text, values } = this;
    const keys = steps.flatMap((step) => (step.type === 'key' ? step.key : []));
    const isDotted = steps[0].type === 'key' && steps[0].dotted.length === steps.length - 1;
    const nested = keys.every((key) => values.has(key)) ? values.get(keys[keys.length - 1]) : undefined;
    const starts = nested ?? (isDotted ? values.get(keys.join('.')) : undefined) ?? [];
    // What lies inside a torn array or object cannot be told from what follows it.
    const inside = starts.find((start) => '[{'.includes(text[start] ?? ' ')) ?? Infinity;
    const passes = ([scalar]: string[]): boolean => {
      const json = Buffer.from(/^"(?:.*[^"])?$/s.test(scalar) ? `${scalar}"` : scalar, 'latin1');
      return attempt(() => JSON.parse(json.toString())) !== undefined && test(json, 0, json.length);
    };
    const scalarAt = (start: number): string[] => SCALAR_AT_START.exec(text.slice(start)) ?? [''];
    return starts.map(scalarAt).some(passes) || [...text.slice(inside).matchAll(SCALAR)].some(passes);
  }
}
