// Finds a table whose columns are declared in a comment, as in Zeek's logs, the W3C log format and VCF.

import { LF, textEnd } from '../../simd';
import { DELIMITERS } from '../flat/cells';
import { declarationAt, HASH, isComment } from '../flat/comments';
import { conventionsOf } from '../flat/declared';
import { TAB } from '../json/tokens';
import { countNamed, type FoundTable, givenDelimiter, readRows, shareWithCells, type TableHints } from './dialect';

/** The table's header is all its leading comments, so that the header and some rows are again a file of that format. */
export function declaredTable(lines: Buffer, hints: TableHints): FoundTable | undefined {
  let declaration: string | undefined;
  let end = 0;
  for (let start = 0; start < lines.length; start = end) {
    const lineEnd = lines.indexOf(LF, start) + 1;
    const isEmpty = textEnd(lines, start, lineEnd) === start;
    if (!isEmpty && (lines[start] !== HASH || (declaration && !isComment(lines, start)))) break;
    declaration = declarationAt(lines, start) ?? declaration;
    end = lineEnd;
  }
  if (!declaration) return undefined;

  // The rows need not have the declaration's delimiter: CloudFront has spaces between names and tabs between cells.
  const separator = DELIMITERS.find((each) => declaration.includes(String.fromCharCode(each)));
  const columns = declaration.split(separator ? String.fromCharCode(separator) : / +/).map((name) => name.trim());
  const given = givenDelimiter(hints);
  const delimiters = given === undefined ? new Set([separator ?? TAB, TAB, 0x20, ...DELIMITERS]) : [given];
  const readings = [...delimiters].map((delimiter) => {
    // None of these formats quotes a cell between tabs.
    const noQuotes = hints.noQuotes || (delimiter === TAB && hints.format !== 'csv');
    const { table, rows: all } = readRows(lines, end, delimiter, { ...hints, noQuotes });
    // The rows below other columns say nothing of these.
    const other = all.findIndex(({ start }) => (declarationAt(lines, start) ?? declaration) !== declaration);
    const rows = all.slice(0, other < 0 ? undefined : other).filter(({ start }) => !isComment(lines, start));
    return { table, rows, regularity: shareWithCells(columns.length, rows) };
  });
  const { table, rows, regularity } = readings.reduce((best, each) =>
    each.regularity > best.regularity ? each : best,
  );
  // An ordinary comment may look like a declaration, so reject it if the rows do not fit it or have their own header.
  if (rows.length > 0 && regularity < 0.5) return undefined;
  if (rows.length > 0 && countNamed(rows[0].cells(), [...new Set([...columns, ...hints.names])]) > 1) return undefined;
  if (columns.length === 1 && !lines.includes('#fields\t')) return undefined;
  const declared = { ...table, columns, hasHeader: true, declaration };
  return {
    table: { ...declared, conventions: conventionsOf(lines.toString('latin1', 0, end), declared) },
    header: { start: 0, end },
    rows,
    namedCount: countNamed(columns, hints.names),
    fit: regularity,
    doubts: [],
  };
}
