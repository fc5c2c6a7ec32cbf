// Conditions that could be read as they stand, but that nobody means in that way.

import { excerpt, shellWord, usageError } from '../base';

interface Mistake {
  /** Matches the operator and all that follows it. */
  shape: RegExp;
  problem: string;
  /** Returns what was probably meant, from the key and the rest as they were typed. */
  mend(key: string, rest: string, isWhereNot: boolean): string;
}

const JOINT = / (?:and|or|&&|\|\|) (?=[\w.@[\]-]+(?: ?[=!<>~]| in | exists$))/i;
const RESPELLED: Record<string, string> = {
  '=>': '>=',
  '==>': '>=',
  '=<': '<=',
  '=~': '~',
  '~=': '~',
  '!=~': '!~',
  '!~=': '!~',
};

const MISTAKES: Mistake[] = [
  {
    shape: /^\s*(?:(?:==|!=|=(?!=))[=<>~]|!?~=)/,
    problem: 'that is no operator',
    mend: (key, rest) =>
      shellWord(key + rest.replace(/[!=<>~]+/, (signs) => RESPELLED[signs] ?? signs.replace(/=.*/, '='))),
  },
  {
    shape: new RegExp(`^\\s*(?:==?|!=|in|!?~)[^"]*${JOINT.source}`, 'i'),
    problem: 'each condition needs its own option',
    mend(key, rest, isWhereNot) {
      const isOr = /or|\|/i.test(JOINT.exec(rest)?.[0] ?? '');
      const option = !isOr ? '--where' : isWhereNot ? '--where-not' : '--where-any';
      const parts = (key + rest).split(JOINT).map((part) => `${option} ${shellWord(withDoubleQuotes(part))}`);
      return [...(isWhereNot && !isOr ? ['-v'] : []), ...parts].join(' ');
    },
  },
  {
    shape: /^\s*in\s*[([].*[)\]]$/s,
    problem: 'a list has no brackets',
    mend: (key, rest) => shellWord(`${key} in ${withDoubleQuotes(rest.replace(/^\s*in\s*.\s*|\s*.$/gs, ''))}`),
  },
  {
    shape: /^\s*(?:==?|!=|in)\s*'.*'$/s,
    problem: 'single quotes do not quote a value',
    mend: (key, rest) => shellWord(key + withDoubleQuotes(rest)),
  },
];

/** Throws if a condition has one of those shapes. `rest` is all that follows the key. */
export function refuseMistake(key: string, rest: string, isWhereNot: boolean): void {
  const mistake = MISTAKES.find(({ shape }) => shape.test(rest));
  if (!mistake) return;
  const remedy = `write ${mistake.mend(key, rest, isWhereNot)}, or put the value in double quotes to have it as typed`;
  throw usageError(`condition '${excerpt(key + rest)}': ${mistake.problem}; ${remedy}`);
}

/** Quotes are left out where a value needs none, since in double quotes 62 would not equal the number. */
function withDoubleQuotes(values: string): string {
  return values.replace(/'([^']*)'/g, (_, text: string) => (/^[\w.:-]+$/.test(text) ? text : JSON.stringify(text)));
}
