// The default format, in which each line by itself is JSON, key=value or a line of an access log. Under
// --input-format logfmt, a line is never the last of those. A shortcut must pass a wanted line of any kind.

import { Action, needlesOf, type Prefilter } from '../../pattern';
import { ACCESS_TEMPLATE, fieldNameOf, isPairKey, LogRecord } from '../../record';
import { soughtKeys } from '../query';
import { BEFORE_REQUEST, isAccessField, isByteCount, statusPrefilters } from './access';
import { escapeRegex, flatPrefilters, type Surroundings } from './flat-prefilters';
import { keysOf, type RecordFormat } from './format';
import { jsonFormat } from './json';
import { surroundingsIn } from './template';

const prefilters: RecordFormat['prefilters'] = (demands, scope, query) => {
  const keys = keysOf(demands);
  const mayBeAccess = query.layout.format === 'log' && keys.some(isAccessField);
  const signsOfAccess = mayBeAccess ? [BEFORE_REQUEST] : [];
  const names = keys.map(({ steps }) => Buffer.from(fieldNameOf(steps)?.text ?? '').toString('latin1'));
  const signsOfPairs = [...new Set(names.filter(isPairKey))].map((name) => `${name}=`);

  // Each prefilter is selective for one kind of line, and passes the lines of the other kinds that may have the key.
  const forJson = jsonFormat.prefilters(demands, scope, query).map(
    (prefilter): Prefilter => ({
      ...prefilter,
      needles: [...(prefilter.needles ?? []), ...needlesOf([...signsOfPairs, ...signsOfAccess], Action.doubt)],
    }),
  );
  const inAccessLine = mayBeAccess ? surroundingsIn(ACCESS_TEMPLATE) : () => [];
  const around = (name: string): Surroundings[] => [
    { before: `${escapeRegex(name)}=`, after: ' ', others: signsOfAccess },
    ...inAccessLine(name).map((each) => ({ ...each, others: [`${name}=`] })),
  ];
  const escapes = mayBeAccess && query.beyondAscii ? ['\\x'] : [];
  const syntax = { holdsJson: true, escapes, around, isRewritten: mayBeAccess ? isByteCount : undefined };
  const forStatus = mayBeAccess ? demands.conditions.flatMap((each) => statusPrefilters(each, ['status', '\\u'])) : [];
  return [...forJson, ...flatPrefilters(demands, syntax, scope), ...forStatus];
};

export const logfmtFormat: RecordFormat = {
  noun: 'JSON or key=value',
  reader: (_, scope, exact) => new LogRecord(scope, exact),
  prefilters,
  // A frame with any line of pairs has no ranges, and what is then asked of its words holds for pairs too.
  frames: jsonFormat.frames,
  holdsJson: true,
  bad: {
    noun: 'line',
    lack: 'no key=value and no valid JSON',
    remedy:
      'name their parts with --line-format or, if they continue the line before, name first lines with --record-start',
  },
};

export const logFormat: RecordFormat = {
  ...logfmtFormat,
  noun: 'JSON, key=value or an access log, line by line',
  reader: (query, scope, exact) => new LogRecord(scope, exact, soughtKeys(query)),
  hasAccessLines: true,
};
