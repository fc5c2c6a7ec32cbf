// Reads numbers as people write them: with padding, with marks between groups of digits, or with a decimal comma.

import { isNumeric } from './decimal';
import { COMMA, SEMICOLON } from './json/tokens';

/** Such as 1 250,50 or 1'250.50. These marks only ever separate groups. */
const SPACED = /^[-+]?[1-9]\d{0,2}(?:[ '\u00a0\u2009\u2019\u202f]\d{3})+(?:[.,]\d+)?$/;
/** Such as 1,250.50, or India's 1,25,000. */
const WITH_GROUP_COMMAS = /^[-+]?[1-9](?:\d{0,2}(?:,\d{3})+|\d?(?:,\d\d)+,\d{3})(?:\.\d+)?$/;
/** Such as 1.250,50 or 1,5 or 1.250. */
const WITH_DECIMAL_COMMA = /^[-+]?(?:[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?|\d+,\d+(?:e[-+]?\d+)?)$/i;

/**
 * Returns each plain decimal that a text may mean: none, one or two. In a table, the delimiter tells which mark is the
 * decimal one. A table has semicolons because its commas are decimal, but some programs write a point there all the same.
 */
export function readingsOfNumber(spelling: string, delimiter?: number): string[] {
  const text = spelling.trim().replace(/^\u2212/, '-');
  if (SPACED.test(text)) return [text.replace(/[^-+\d.,]/g, '').replace(',', '.')];
  const withPoint = isNumeric(text) || WITH_GROUP_COMMAS.test(text) ? [text.replaceAll(',', '')] : [];
  if (!WITH_DECIMAL_COMMA.test(text)) return withPoint;
  const withComma = text.replaceAll('.', '').replace(',', '.');
  if (!text.includes(',')) return delimiter === SEMICOLON ? [...withPoint, withComma] : withPoint;
  if (delimiter === SEMICOLON || text.includes('.')) return [withComma];
  return delimiter === COMMA ? withPoint : [...withPoint, withComma];
}
