// Turns the options about the inputs' format into that part of a query.

import { usageError } from '../base';
import { isAscii, matcherFor, type Patterns } from '../pattern';
import { columnsReadBy, type Query, readsFields } from '../query';
import { parseTemplate } from '../record';
import { givenNames, type Values } from './option';
import type { layoutOptions } from './tables';

/** If the query reads no key, and no format is named, the inputs are lines. */
export function layoutFrom(
  values: Values<typeof layoutOptions> & { findsRows?: boolean },
  query: Query,
  warn: (message: string) => void,
): Pick<Query, 'layout' | 'detection' | 'recordStart'> {
  const { inputFormat, lineFormat, delimiter, columns, noQuotes, recordStart } = values;
  if (inputFormat === 'lines' && readsFields(query))
    throw usageError('plain lines have no fields; leave out --input-format lines, or select with patterns alone');
  const format = inputFormat === 'csv' || inputFormat === 'tsv' ? inputFormat : undefined;
  const isTable = (format ?? delimiter ?? columns) !== undefined;
  const forTables = givenNames({ delimiter, columns, noQuotes });
  if (lineFormat !== undefined && (inputFormat || forTables))
    throw usageError(`--line-format is a format of its own; leave out ${inputFormat ? '--input-format' : forTables}`);
  if (forTables && inputFormat !== format)
    throw usageError(`--input-format ${inputFormat} is no table; leave it out, or leave out ${forTables}`);
  if (recordStart !== undefined && (isTable || inputFormat === 'pgn'))
    throw usageError('--record-start is for logs, since rows and games have their own ends; leave it out');
  const start: Patterns | undefined =
    recordStart === undefined ? undefined : { sources: [recordStart], fixed: false, fold: false, extent: 'anywhere' };
  // A bad pattern or template must be refused before any file is opened.
  if (start) matcherFor(start, warn);
  if (lineFormat !== undefined) {
    parseTemplate(lineFormat);
    return { layout: { format: 'template', template: lineFormat }, recordStart: start };
  }

  const columnsRead = columnsReadBy(query);
  const needsName = !isTable && !columnsRead;
  const findsRows = values.findsRows && query.clauses.length > 0 && !start;
  const detection = {
    needsName,
    format,
    delimiter: delimiter === undefined ? undefined : checkDelimiter(delimiter),
    columns: columns?.split(',').map((name) => name.trim()),
    noQuotes,
    ...(columnsRead ?? { names: [], hasPositions: false }),
  };
  return {
    layout: {
      format:
        inputFormat === 'csv' || inputFormat === 'tsv' || inputFormat === 'lines' ? 'log' : (inputFormat ?? 'log'),
    },
    detection: isTable || (!inputFormat && (columnsRead || findsRows)) ? detection : undefined,
    recordStart: start,
  };
}

function checkDelimiter(given: string): number {
  const text = /^(?:\\t|tab)$/i.test(given) ? '\t' : given;
  if (text.length !== 1 || !isAscii(text) || '"\r\n'.includes(text))
    throw usageError(
      `--delimiter takes one ASCII character other than a quote or a line end; write it as ';' or '\\t'`,
    );
  return text.charCodeAt(0);
}
