// Access logs as a record format, and the shortcuts that are sound for their lines.

import { allOf, anyOf, EVERY_FRAME, FRAMES_WITH_TEXT, type FrameQuery } from '../../index';
import { Action, needlesOf, type Patterns, type Prefilter } from '../../pattern';
import { ACCESS_FIELDS, ACCESS_TEMPLATE, AccessRecord, fieldNameOf, type Key } from '../../record';
import type { Condition, TestedCondition } from '../condition';
import { textsOf } from '../operators/value-set';
import { flatFrames, flatPrefilters } from './flat-prefilters';
import type { RecordFormat } from './format';
import { spellInTemplate, surroundingsIn } from './template';

/** Every line of an access log has this between its time and its request. */
export const BEFORE_REQUEST = '] "';
/** Printable ASCII, but for the quote and the backslash. */
const UNESCAPED_TEXT = /^[ !#-[\]-~]*$/;
/** A regex that can match no escaped character, unless by a wildcard, and asks for no edge of a word. */
const UNESCAPED_REGEX = /^(?:[\w .,:;/=?&%@|()^$*+-]|\\[./?d])*$/;

export function isAccessField({ steps, derived }: Key): boolean {
  return ACCESS_FIELDS.includes(fieldNameOf(derived?.steps ?? steps)?.text ?? '');
}

/** The dash that stands for no bytes is 0, which no search of the text would find. */
export function isByteCount({ steps }: Key): boolean {
  return fieldNameOf(steps)?.text === 'bytes';
}

/** Widens what the index's words say of a test of these keys, to pass each frame in which an access log may meet it. */
export function withAccessFrames(
  byWords: FrameQuery,
  keys: Key[],
  test: Condition['comparison'] | { patterns: Patterns },
): FrameQuery {
  if (!keys.some(isAccessField)) return byWords;
  const hasWords = (): boolean => {
    if (keys.some(isByteCount)) return false;
    if ('set' in test) return test.periods.length === 0 && textsOf(test.set).every((text) => UNESCAPED_TEXT.test(text));
    if (!('patterns' in test) || test.patterns.extent === 'word') return false;
    return test.patterns.sources.every((source) => UNESCAPED_REGEX.test(source));
  };
  const make = (): FrameQuery => (hasWords() ? anyOf([]) : EVERY_FRAME);
  return anyOf([byWords, allOf([FRAMES_WITH_TEXT, { type: 'later', make }])]);
}

/**
 * A status is three digits or a dash. Testing them all shows what can follow the request in a line that passes.
 * Lines that have one of the `others` pass too.
 */
export function statusPrefilters({ path, mayPass }: TestedCondition, others: string[] = []): Prefilter[] {
  if (fieldNameOf(path.steps)?.text !== 'status') return [];
  const statuses = ['-', ...Array.from({ length: 1000 }, (_, code) => `${code}`.padStart(3, '0'))];
  const passes = (json: string): boolean => mayPass(Buffer.from(json), 0, json.length);
  const passing = statuses.filter((status) => passes(`"${status}"`) || (status >= '1' && passes(status)));
  const firsts = new Set([' ', ...passing].map((status) => status.charCodeAt(0)));
  // Each needle slows the scan, so two digits that differ only in their last bit share one, with that bit masked.
  const units = Array.from(firsts, (byte) => (firsts.has(byte ^ 1) ? (1 << 8) | byte | 1 : byte));
  const literals = new Set(units.map((unit) => `" ${String.fromCharCode(unit)}`));
  return [{ needles: needlesOf([...literals, ...others], Action.doubt) }];
}

export const accessFormat: RecordFormat = {
  noun: 'an access log',
  reader: (_, scope) => new AccessRecord(scope),
  prefilters(demands, scope, { beyondAscii }) {
    const syntax = {
      spell: spellInTemplate,
      escapes: beyondAscii ? ['\\x'] : [],
      isRewritten: isByteCount,
      around: surroundingsIn(ACCESS_TEMPLATE),
    };
    return [...flatPrefilters(demands, syntax, scope), ...demands.conditions.flatMap((each) => statusPrefilters(each))];
  },
  frames: flatFrames,
  hasAccessLines: true,
  bad: {
    noun: 'line',
    lack: 'text that does not fit the common or the combined format',
    remedy: 'name the parts of such lines with --line-format',
    isQuoted: true,
  },
};
