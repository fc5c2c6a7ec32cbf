// A pattern as Thompson's instructions over ASCII, from which the automaton's states are made.

import { re2 } from '../native';
import { ASCII } from './char-ranges';
import type { Assertion, Node } from './syntax';
import { caseOrbit, isLetter } from './unicode';

/** What lies on one side of a position in a line. */
export enum Side {
  edge,
  other,
  word,
}

type Instruction =
  | { type: 'match' }
  | { type: 'byte'; set: Uint8Array; next: number }
  | { type: 'assert'; kind: Assertion; next: number }
  | { type: 'fork'; targets: number[] };

export interface Program {
  /** The instructions that read a byte or accept, reached without reading from the start or from `threads`. */
  reach(threads: number[], before: Side, after: Side): Instruction[];
}

const MAX_INSTRUCTIONS = 20_000;

const HOLDS: Record<Assertion, (before: Side, after: Side) => boolean> = {
  textStart: (before) => before === Side.edge,
  lineStart: (before) => before === Side.edge,
  textEnd: (_, after) => after === Side.edge,
  lineEnd: (_, after) => after === Side.edge,
  boundary: (before, after) => (before === Side.word) !== (after === Side.word),
  notBoundary: (before, after) => (before === Side.word) === (after === Side.word),
  noWordBefore: (before) => before !== Side.word,
  noWordAfter: (_, after) => after !== Side.word,
};

/** Undefined for a pattern that is too large to be worth it. */
export function buildProgram(root: Node): Program | undefined {
  if (sizeOf(root) > MAX_INSTRUCTIONS) return undefined;
  const instructions: Instruction[] = [{ type: 'match' }];
  const add = (instruction: Instruction): number => instructions.push(instruction) - 1;
  const sets = new Map<string, Uint8Array>();

  /** Adds a node that continues at `next`, and returns where it begins. */
  const compile = (node: Node, next: number): number => {
    switch (node.type) {
      case 'char':
      case 'class': {
        const key = node.type === 'class' ? node.source('ascii') : `${node.code} ${node.fold}`;
        const set = sets.get(key) ?? asciiSet(node);
        sets.set(key, set);
        return add({ type: 'byte', set, next });
      }
      case 'assert':
        return add({ type: 'assert', kind: node.kind, next });
      case 'concat':
        return node.items.reduceRight((after, item) => compile(item, after), next);
      case 'alternate':
        return add({ type: 'fork', targets: node.items.map((item) => compile(item, next)) });
      case 'repeat': {
        let start = next;
        if (node.max === Infinity) {
          const targets = [next];
          start = add({ type: 'fork', targets });
          targets.push(compile(node.item, start));
        } else {
          for (let count = node.min; count < node.max; count++)
            start = add({ type: 'fork', targets: [compile(node.item, start), next] });
        }
        for (let count = 0; count < node.min; count++) start = compile(node.item, start);
        return start;
      }
    }
  };

  const start = compile(root, 0);
  return {
    reach(threads, before, after) {
      const reached: Instruction[] = [];
      const seen = new Set([start, ...threads]);
      for (const index of seen) {
        const instruction = instructions[index];
        if (instruction.type === 'fork') for (const target of instruction.targets) seen.add(target);
        else if (instruction.type !== 'assert') reached.push(instruction);
        else if (HOLDS[instruction.kind](before, after)) seen.add(instruction.next);
      }
      return reached;
    },
  };
}

/** RE2 itself says what a class holds, so the automaton cannot disagree with it. */
function asciiSet(node: Node & { type: 'char' | 'class' }): Uint8Array {
  let codes: number[];
  if (node.type === 'class')
    codes = (new (re2())(node.source('ascii'), 'gu').match(ASCII) ?? []).map((char) => char.charCodeAt(0));
  else if (!node.fold) codes = [node.code];
  else codes = isLetter(node.code) ? [node.code, node.code ^ 0x20] : caseOrbit(node.code);
  const set = new Uint8Array(128);
  for (const code of codes) if (code < 128) set[code] = 1;
  return set;
}

function sizeOf(node: Node): number {
  if (node.type === 'repeat') return (sizeOf(node.item) + 1) * (node.max === Infinity ? node.min + 1 : node.max) + 1;
  return 'items' in node ? node.items.reduce((sum, item) => sum + sizeOf(item), 1) : 1;
}
