// Notices a date that is compared as text or as a number with times that are written in another way, such as
// t=2024-03-02 or t>=2023 on epoch seconds, and a date that stands for its first instant where its last was meant.
// The advice spells out the range of dates that was meant.

import { excerpt, shellWord } from '../../base';
import { isNumeric, timeOfText } from '../../record';
import type { Condition } from '../condition';

/** Any number can be read as an epoch. A column is taken for times only if all its values fall between these dates. */
const LIKELY_EPOCHS = [Date.UTC(1990, 0), Date.UTC(2100, 0)];
/** The placeholders that a column of times has for "no time": false, a text with no digits, 0 or -1. */
const NO_TIME_YET = /^(?:[^1-9]*|-1)$/;
/** Matches a date that is only digits: 2024, 202403, 20240302 or 20240302103000. */
const COMPACT_DATE = /^((?:19|20)\d\d)(?:(\d\d)(?:(\d\d)(\d{6})?)?)?$/;
/** Matches a spreadsheet's day number, which counts from 1899, for the years from 1954 to 2064. */
const SERIAL_DAY = /^[2-5]\d{4}(?:\.\d+)?$/;
const SERIAL_1970 = 25_569;
const DAY = 864e5;
/** The length in seconds of the period that each shape of time names. A date without a time of day names a day. */
const PERIOD_SECONDS: [RegExp, number][] = [
  [/\d:\d\d:\d|T\d{6}|^[\d.]+$/i, 1],
  [/\d:\d\d|T\d{4}/i, 60],
  [/T\d\d$/i, 3600],
];
/** What the keys such as day(t) give. */
const UNIT_SHAPES = Object.entries({ year: /^\d{4}$/, month: /^\d{4}-\d\d$/, day: /^\d{4}-\d\d-\d\d$/ });

/** Returns a warning with its remedy, or undefined. `sampled` has the texts of values from that many `records`. */
export function adviseOnDates(
  condition: Condition,
  option: string,
  sampled: string[],
  records: number,
): string | undefined {
  const values = sampled.filter((value) => !NO_TIME_YET.test(value));
  const { path, operator, comparison, negated } = condition;
  const listed = ('set' in comparison && comparison.shortList?.map(({ text }) => text)) || [];
  const operand = comparison.type === 'order' ? comparison.bound : listed[0];
  const period = operand && values.length > 0 && periodOf(operand);
  if (!period) return undefined;
  const spell = (flag: string, sign: string, bound: string): string => `${flag} ${shellWord(path.text + sign + bound)}`;
  const [start, end] = period.map(isoText);
  // With these two operators the bound that is meant is the period's start, and with the other two its end.
  const includesStart = operator === '>=' || operator === '<';
  const [relation, wanted] = [operator[0] === '>' ? '>=' : '<', period[includesStart ? 0 : 1]];
  const example = `${path.text} has values such as ${excerpt(values[0], 40)}`;

  if (comparison.type === 'order' && !isNumeric(operand)) {
    if (values.every((value) => SERIAL_DAY.test(value)))
      return `${example}, which as a time is in 1970; if those are a spreadsheet's days, write ${spell(option, relation, `${wanted / DAY + SERIAL_1970}`)}`;
    if (values.every((value) => COMPACT_DATE.test(value) && periodOf(value))) {
      const digits = new Date(includesStart ? wanted : wanted - 1)
        .toISOString()
        .replace(/\D/g, '')
        .slice(0, values[0].length);
      return `${example}, which as a time is an epoch; write ${spell(option, operator, digits)}`;
    }
    const isOneTime = values.length === 1 && records > 1;
    const finer = !includesStart && values.find((value) => isFinerThan(period, value, isOneTime));
    if (!finer) return undefined;
    const unit = period[1] - period[0] > DAY ? 'month' : 'day';
    return `${path.text} has times such as ${excerpt(finer, 40)}, and ${operand} stands for its first instant, so the rest of that ${unit} counts as later; write ${spell(option, relation, isoText(wanted))}`;
  }
  const isTimeInOtherNotation = (value: string): boolean =>
    isLikelyTime(value) && !COMPACT_DATE.test(value) && notationOf(value) !== notationOf(operand);
  if (!values.every(isTimeInOtherNotation)) return undefined;
  const cause = `${example}, which is a time, but ${operand} is compared as ${comparison.type === 'order' ? 'a number' : 'it is written'}`;
  if (comparison.type === 'order') return `${cause}; write ${spell(option, relation, isoText(wanted))}`;
  if (listed.length > 1) {
    const [unit] = UNIT_SHAPES.find(([, shape]) => listed.every((text) => shape.test(text))) ?? [];
    const byUnit = unit && `write ${option} ${shellWord(`${unit}(${path.text}) in ${listed.join()}`)}`;
    return `${cause}; ${byUnit ?? 'test each date as a range, with >= and <'}`;
  }
  const range =
    negated === (operator === '!=')
      ? [spell('--where', '>=', start), spell('--where', '<', end)]
      : [spell('--where-any', '<', start), spell('--where-any', '>=', end)];
  return `${cause}; for a range of dates write ${range.join(' ')}`;
}

/** Returns the start and end of the year, month, day, hour, minute or second that a text names. */
function periodOf(text: string): [number, number] | undefined {
  const [, year, month, day, clock] = COMPACT_DATE.exec(text) ?? [];
  const date = year ? [year, month ?? '01', ...(day ? [day] : [])].join('-') + (clock ? `T${clock}` : '') : text;
  if (!isLikelyTime(date)) return undefined;
  const start = timeOfText(date);
  const end = new Date(start);
  if (/^\d{4}[-/]\d\d$|^\p{L}+\W+\d{4}$/u.test(date)) end.setUTCMonth(end.getUTCMonth() + (year && !month ? 12 : 1));
  else end.setTime(start + 1000 * (PERIOD_SECONDS.find(([shape]) => shape.test(date))?.[1] ?? 86_400));
  return [start, end.getTime()];
}

/**
 * Whether a period is a day or a month, and a time is not at the start of one. If the whole sample has this one time,
 * as the start of a month's dump may, it is enough that its notation is finer.
 */
function isFinerThan([start, end]: [number, number], text: string, isOneTime: boolean): boolean {
  const time = timeOfText(text);
  if (end - start < DAY || Number.isNaN(time)) return false;
  const [from, to] = (isOneTime && periodOf(text)) || [start, end];
  if (2 * (to - from) < end - start) return true;
  return (time - start) % DAY !== 0 || (end - start > DAY && new Date(time).getUTCDate() !== 1);
}

function isLikelyTime(text: string): boolean {
  const time = timeOfText(text);
  return isNumeric(text) ? time >= LIKELY_EPOCHS[0] && time < LIKELY_EPOCHS[1] : !Number.isNaN(time);
}

/** Returns a label that times in the same notation share. An epoch has three more digits for each finer unit. */
function notationOf(text: string): string {
  if (!isNumeric(text)) return text.replace(/\d+/g, '0').replace(/[a-z]{2,}/gi, 'a');
  return COMPACT_DATE.test(text) ? 'digits' : `epoch ${Math.floor(Math.log10(Number(text)) / 3 + 1 / 3)}`;
}

function isoText(time: number): string {
  return new Date(time).toISOString().replace(/T00:00:00\.000Z|\.000/, '');
}
