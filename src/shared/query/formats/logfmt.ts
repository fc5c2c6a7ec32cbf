// logfmt as a record format. A line may also hold JSON, so every shortcut must pass a field that is found there.
import { anyOf, EVERY_FRAME } from '../../index';
import { LogfmtRecord } from '../../record';
import { soughtKeys } from '../query';
import { escapeRegex, flatFrames, flatPrefilters } from './flat-prefilters';
import type { RecordFormat } from './format';
import { jsonFormat } from './json';

export const logfmtFormat: RecordFormat = {
  noun: 'a log',
  reader: (query, scope) => new LogfmtRecord(scope, query.layout.isGuess ? soughtKeys(query) : undefined),
  prefilters: (demands, scope) =>
    flatPrefilters(
      demands,
      { holdsJson: true, around: (name) => ({ before: `${escapeRegex(name)}=`, after: ' ' }) },
      scope,
    ),
  frames: (condition, hasZone) =>
    anyOf([jsonFormat.frames?.(condition, hasZone) ?? EVERY_FRAME, flatFrames(condition)]),
  bad: {
    noun: 'line',
    lack: 'no key=value',
    remedy:
      'name their parts with --line-format or, if they continue the line before, name first lines with --record-start',
  },
};
