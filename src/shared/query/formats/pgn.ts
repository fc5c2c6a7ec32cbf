// PGN as a record format. An index is of no use, since a game may lie in two frames.

import type { Speller } from '../../pattern';
import { framingByStarts, GAME_STARTS, MOVES, PgnRecord } from '../../record';
import { flatPrefilters } from './flat-prefilters';
import type { RecordFormat } from './format';
import { spellUnescaped } from './json';

/** A space in the moves may be a line break. */
const spell: Speller = (code) => (code === 0x20 ? undefined : spellUnescaped(code));

const keyRegex = (name: string): string | undefined => (name === MOVES ? undefined : `\\[${name}[ \\t\\r]*"`);

export const pgnFormat: RecordFormat = {
  framing: () => framingByStarts(GAME_STARTS),
  reader: (_, scope) => new PgnRecord(scope),
  prefilters: (demands, scope) => flatPrefilters(demands, { spell, keyRegex }, scope),
  bad: { noun: 'text', lack: 'no tags', remedy: 'a game begins with a line such as [Event "?"]' },
};
