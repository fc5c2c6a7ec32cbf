// PGN (chess games) as a record format. It uses no index, since one game may lie in two frames.

import type { Speller } from '../../pattern';
import { gameFraming, MOVES, PgnRecord } from '../../record';
import { escapeRegex, flatPrefilters, type Surroundings } from './flat-prefilters';
import type { RecordFormat } from './format';
import { spellUnescaped } from './json-escapes';

/** Needles have no spaces, because a space in the moves may be a line break in the input. */
const spell: Speller = (code) => (code === 0x20 ? undefined : spellUnescaped(code));

const around = (name: string): Surroundings[] =>
  name === MOVES ? [] : [{ before: `\\[${escapeRegex(name)}[ \\t\\r]*"`, after: '"]' }];

export const pgnFormat: RecordFormat = {
  noun: 'PGN',
  framing: () => gameFraming,
  reader: (_, scope) => new PgnRecord(scope),
  prefilters: (demands, scope) => flatPrefilters(demands, { spell, around }, scope),
  bad: { noun: 'text', lack: 'no tags', remedy: 'a game begins with a line such as [Event "?"]' },
};
