// logfmt as a record format. Its lines may hold JSON too, so each shortcut also allows for that.
import { anyOf, EVERY_FRAME, framesForPattern } from '../../index';
import { LogfmtRecord } from '../../record';
import { soughtKeys } from '../query';
import { flatPrefilters, flatTextsOf } from './flat-prefilters';
import type { RecordFormat } from './format';
import { jsonFormat } from './json';

export const logfmtFormat: RecordFormat = {
  reader: (query, scope) => new LogfmtRecord(scope, query.layout.isGuess ? soughtKeys(query) : undefined),
  prefilters: (demands, scope) => flatPrefilters(demands, { holdsJson: true, keyRegex: (name) => `${name}="?` }, scope),
  // An index has the words of each line both as they stand and with JSON's escapes undone, which are those of logfmt.
  frames(condition) {
    const texts = flatTextsOf(condition);
    // What stands around a whole value ends its words as a quote does.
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
