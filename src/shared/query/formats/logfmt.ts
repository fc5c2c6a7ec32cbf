// logfmt as a record format. A line may also hold JSON, so every shortcut must pass a field that is found there.
import { anyOf, EVERY_FRAME, framesForPattern } from '../../index';
import { LogfmtRecord } from '../../record';
import { soughtKeys } from '../query';
import { flatPrefilters, flatTextsOf } from './flat-prefilters';
import type { RecordFormat } from './format';
import { jsonFormat } from './json';

export const logfmtFormat: RecordFormat = {
  reader: (query, scope) => new LogfmtRecord(scope, query.layout.isGuess ? soughtKeys(query) : undefined),
  prefilters: (demands, scope) => flatPrefilters(demands, { holdsJson: true, keyRegex: (name) => `${name}="?` }, scope),
  // This is sound because an index has each line's words both raw and with JSON's escapes, which logfmt shares, undone.
  frames(condition) {
    const texts = flatTextsOf(condition);
    // `=` and `in` match a whole value, and the bytes around a value end its words just as quotes would.
    const around = 'set' in condition.comparison ? '"' : undefined;
    const asJson = jsonFormat.frames?.(condition) ?? EVERY_FRAME;
    return texts ? anyOf([asJson, ...texts.map((text) => framesForPattern(text, around))]) : EVERY_FRAME;
  },
  bad: {
    noun: 'line',
    lack: 'no key=value',
    remedy: 'if those continue the line before, name first lines with --record-start',
  },
};
