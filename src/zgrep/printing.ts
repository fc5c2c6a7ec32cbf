// What grep's flags ask to be printed.

import { usageError } from '../shared/base';
import { type JobResult, wasRead } from '../shared/engine';
import { fieldStyle, longName, type Values } from '../shared/options';
import { type GrepStyle, namePrefix, type Style } from '../shared/output';
import type { options } from './command';

/** The first of these that is given wins. */
const MODES = ['quiet', 'filesWithMatches', 'filesWithoutMatch', 'count'] as const;
const NEED_LINES = ['lineNumber', 'byteOffset', 'onlyMatching', 'afterContext', 'beforeContext', 'context'] as const;

type Mode = (typeof MODES)[number] | 'lines';

interface Printing {
  mode: Mode;
  style: Style;
  grepStyle: GrepStyle;
}

export function choosePrinting(values: Values<typeof options>, fileCount: number, toTerminal: boolean): Printing {
  const mode = MODES.find((name) => values[name]) ?? 'lines';
  const before = values.beforeContext ?? values.context;
  const after = values.afterContext ?? values.context;
  const autoColor = toTerminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  // Records that were selected by field mostly go on to a tool that parses them, which a name before each would break.
  const printsRecords = mode === 'lines' && (values.where ?? values.whereNot ?? values.whereAny ?? values.inField);
  const grepStyle: GrepStyle = {
    withName: values.withFilename ?? (fileCount > 1 && !printsRecords),
    nullAfterName: values.null ?? false,
    lineNumbers: values.lineNumber ?? false,
    byteOffsets: values.byteOffset ?? false,
    onlyMatching: values.onlyMatching ?? false,
    color: values.color === 'always' || (values.color !== 'never' && autoColor),
    toTerminal,
    context: (before ?? after) === undefined ? undefined : { before: before ?? 0, after: after ?? 0 },
  };
  const fields = fieldStyle(values, toTerminal);
  const clash = NEED_LINES.find((name) => values[name]);
  const option = values.fields ? '--fields' : values.countBy ? '--count-by' : '--list-fields';
  if (fields && clash) throw usageError(`--${longName(clash)} prints lines and ${option} does not; leave one out`);
  if (fields && !values.fields && mode !== 'lines' && mode !== 'quiet')
    throw usageError(`--${longName(mode)} prints a line for each file and ${option} one table; leave one out`);
  if (values.onlyMatching && !(values.pattern ?? values.file))
    throw usageError('-o needs a pattern; give one with -e, or use --fields to print a field');
  const isDecorated = grepStyle.withName || grepStyle.color || clash || grepStyle.context;
  return { mode, grepStyle, style: fields ?? (isDecorated ? { type: 'grep', ...grepStyle } : { type: 'lines' }) };
}

/** What -c, -l or -L prints for a file. */
export function summaryLine(mode: Mode, name: string, result: JobResult, style: GrepStyle): string {
  const { selected, failure } = result;
  if (mode === 'count' && wasRead(result)) return `${style.withName ? namePrefix(name, ':', style) : ''}${selected}\n`;
  // A file that failed may have a match in the part that was not read.
  const isListed = selected > 0 ? mode === 'filesWithMatches' : mode === 'filesWithoutMatch' && !failure;
  return isListed ? namePrefix(name, '\n', style) : '';
}
