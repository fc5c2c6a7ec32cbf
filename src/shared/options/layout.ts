// Turns the options about the inputs' format into that part of a query.

import { usageError } from '../base';
import { isAscii, matcherFor, type Patterns } from '../pattern';
import { namesOf, type Query } from '../query';
import type { Key } from '../record';
import type { Values } from './option';
import type { layoutOptions } from './tables';

/** `keys` are all that the query reads. With none, and no format named, the inputs are lines. */
export function layoutFrom(
  { inputFormat, delimiter, columns, noQuotes, recordStart }: Values<typeof layoutOptions>,
  keys: Key[],
  warn: (message: string) => void,
): Pick<Query, 'layout' | 'detection' | 'recordStart'> {
  const format = inputFormat === 'csv' || inputFormat === 'tsv' ? inputFormat : undefined;
  const isTable = (format ?? delimiter ?? columns) !== undefined;
  if ((isTable || noQuotes) && inputFormat !== format)
    throw usageError(`--delimiter, --columns and --no-quotes are for tables, not for ${inputFormat}; leave one out`);
  if (recordStart !== undefined && (isTable || inputFormat === 'pgn'))
    throw usageError('--record-start is for logs, since rows and games have their own ends; leave it out');
  const start: Patterns | undefined =
    recordStart === undefined ? undefined : { sources: [recordStart], fixed: false, fold: false, extent: 'anywhere' };
  // A bad pattern must be refused before any file is opened.
  if (start) matcherFor(start, warn);

  const fields = namesOf(keys);
  const detection = {
    format,
    delimiter: delimiter === undefined ? undefined : checkDelimiter(delimiter),
    columns: columns?.split(',').map((name) => name.trim()),
    noQuotes,
    names: [...new Set(fields.flatMap((field) => field.text || []))],
    hasPositions: fields.some((field) => field.position !== undefined),
  };
  return {
    layout: { format: inputFormat === 'logfmt' || inputFormat === 'pgn' ? inputFormat : 'json' },
    detection: isTable || (!inputFormat && keys.length > 0) ? detection : undefined,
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
