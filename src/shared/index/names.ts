// The names under which an index stores keys.

import type { Key, Step } from '../record';

/** The one spelling under which a key is stored. It is itself a KEY. */
export function nameOf({ text, steps, derived }: Key): string {
  if (derived) return text;
  const isJoined = (step?: Step): boolean => step?.type === 'key' && step.dotted.length > 0;
  const spell = (step: Step, index: number): string => {
    if (step.type !== 'key') return step.type === 'each' ? '[]' : `[${step.index}]`;
    return isJoined(step) || isJoined(steps[index - 1]) ? `.${step.key}` : nameOfMember(step.key);
  };
  return steps.map(spell).join('');
}

export function isTopLevel({ steps, derived }: Key): boolean {
  return !derived && steps.length === 1 && steps[0].type === 'key';
}

/** Whether a stored name is that of a key such as day(t). Every other name begins with a dot or a bracket. */
export function isDerived(name: string): boolean {
  return !/^[.[]/.test(name);
}

export function nameOfMember(key: string): string {
  return `[${JSON.stringify(key)}]`;
}

/** A stored name in its usual spelling, as a user would type it. */
export function asTyped(name: string): string {
  return name.replace(/^\["([\p{L}\p{N}_$@-]+)"\](?=$|\[)/u, '$1').replace(/^\./, '');
}
