// The code that `=`, `!=` and `in` share. Each of them looks a value up in a set, and among some periods of time.
import { anyOf, framesForPeriods, framesForValues } from '../../index';
import { isAscii, literal } from '../../pattern';
import {
  canonicalScalar,
  findOverlap,
  formatTime,
  type Interpreter,
  isJsonNumber,
  isNumeric,
  joinPeriods,
  type Key,
  type Period,
  type PeriodTest,
  type RecordReader,
  timeTest,
  timeUnitOf,
  type ValueTest,
} from '../../record';
import type { ConditionContext, Operator } from './operator';
import {
  buildValueSet,
  type ListedValue,
  membershipTest,
  textsOf,
  toValue,
  type Value,
  type ValueSet,
} from './value-set';

export interface Equality {
  set: ValueSet;
  /** The same values as `set` has, if there are at most FEW_VALUES of them. */
  shortList?: Value[];
  /** The dates and times among the values, joined and in order. They are not in `set`. */
  periods: Period[];
  /** Whether null is among the values, so that a record passes for lacking the field. */
  hasNull: boolean;
}

const FEW_VALUES = 64;
const ZERO = 0x30;
const PLAIN_NAME = /^(?!(?:null|true|false)$|\d{8}t)\w+$/i;
/** Matches how a date begins, unless it has unknown parts. Such a date is sought only as text. */
const MAY_BE_TIME = /^(?!.*(?:\?|xx|uu|[-/.]00\b(?!:)))(?:\d{1,4}[-/. \u5e74\ub144]|\d{8}t|[a-z]{3,9}[.,]? )/i;

export function equalityWith(listed: ListedValue[], key: Key, { fold, interpreter }: ConditionContext): Equality {
  // Most of a long list is plain names and ids, which one quick check tells from all the other cases.
  const others = listed.filter((value) => typeof value !== 'string' || !PLAIN_NAME.test(value));
  const times = new Map<ListedValue, Period>();
  const forms: string[] = [];
  let hasNull = false;
  for (const value of others) {
    const { text, quoted } = toValue(value);
    const period = quoted || !MAY_BE_TIME.test(text) ? undefined : periodOf(text, key, interpreter);
    if (period) times.set(value, period);
    else forms.push(...otherForms(text, quoted));
    hasNull ||= !quoted && (text === '' || text === 'null');
  }
  const values = times.size + forms.length === 0 ? listed : [...listed.filter((value) => !times.has(value)), ...forms];
  return {
    set: buildValueSet(values, fold),
    shortList: values.length <= FEW_VALUES ? values.map(toValue) : undefined,
    periods: joinPeriods([...times.values()]),
    hasNull,
  };
}

/** Returns a text with composed and with combining accents where those differ from it, and true for Python's True. */
function otherForms(text: string, quoted: boolean): string[] {
  if (!quoted && /^(?:True|TRUE|False|FALSE)$/.test(text)) return [text.toLowerCase()];
  return isAscii(text) ? [] : [text.normalize('NFC'), text.normalize('NFD')].filter((form) => form !== text);
}

/** A value that is written as a key such as day(t) writes it stays text, since an index may have that key's values. */
function periodOf(text: string, key: Key, interpreter: Interpreter): Period | undefined {
  const period = isNumeric(text) ? undefined : interpreter.timeOfText(text);
  const unit = timeUnitOf(key);
  const isKeysOwn = period && unit && formatTime(unit, period.start, interpreter.zone?.offsetAt(period.start)) === text;
  return isKeysOwn ? undefined : period;
}

export const EQUALITY_METHODS: Omit<Operator<Equality>, 'names' | 'syntax' | 'parse'> = {
  test({ set, shortList, periods }, record) {
    const isMember = membershipTest(set);
    const tests = [isMember];
    if (record.otherReadings && set.hasNonStrings) tests.push(otherReadingsTest(isMember, shortList, record));
    // Text that is nothing like a time differs from a date, so a field that is only sometimes a date gives no error.
    if (periods.length > 0) tests.push(timeTest(overlapTest(periods), record.interpreter, true));
    return tests.reduce((one, other) => (block, start, end) => one(block, start, end) || other(block, start, end));
  },
  passingRanges: ({ shortList, periods }) =>
    shortList?.length === 0 ? { of: 'times', edges: periods.flatMap(({ start, end }) => [start, end]) } : undefined,
  // Numbers and times have endless spellings (1, 1.0, 1e0), so a list with either gives no texts to look for.
  texts: ({ shortList, set, periods }) =>
    periods.length === 0 && shortList?.every(({ text, quoted }) => quoted || !isJsonNumber(text))
      ? shortList.map(({ text }) => literal(text, set.fold))
      : undefined,
  isWholeString: ({ shortList }) =>
    shortList?.every(({ text, quoted }) => quoted || canonicalScalar(text) === undefined) ?? false,
  stringSet: ({ set, periods }) => (periods.length === 0 ? set : undefined),
  frames({ set, shortList, periods, hasNull }, key, hasZone) {
    // `slots` has four to eight words for each value, so an eighth of its length estimates the number of values.
    const byValues = framesForValues(key, set.slots.length / 8, () => textsOf(set), set.fold, hasNull);
    if (periods.length === 0) return byValues;
    return anyOf([framesForPeriods(key, periods, hasZone), ...(shortList?.length === 0 ? [] : [byValues])]);
  },
};

/** In a table or a log every value is text, and also equals the number or keyword that it spells. */
function otherReadingsTest(isMember: ValueTest, shortList: Value[] | undefined, record: RecordReader): ValueTest {
  const doubles = shortList && new Set(shortList.map(({ text }) => Number(text)));
  return (block, start, end) => {
    // Plain numbers are the commonest values, and most are decided without a string.
    const number = block === record.source ? NaN : record.interpreter.plainNumber(block, start, end);
    if (doubles && !Number.isNaN(number) && !doubles.has(number)) return false;
    if (number > 0 && block[start + 1] !== ZERO) return isMember(block, start + 1, end - 1);
    const readings = record.otherReadings?.(block, start, end) ?? [];
    if (!readings.some((json) => isMember(Buffer.from(json), 0, json.length))) return false;
    return readings.length === 1 || record.interpreter.refuseAsNumber(block, start, end);
  };
}

function overlapTest(periods: Period[]): PeriodTest {
  return (time) => {
    const period = findOverlap(periods, time);
    if (!period) return false;
    return (period.start <= time.start && time.end <= period.end) || undefined;
  };
}
