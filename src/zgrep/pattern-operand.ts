// Decides whether the first operand is the pattern or a file.
import { withoutSecrets } from '../shared/base';
import { Extension } from '../shared/codec';
import {
  exists,
  expandOperands,
  isCompressedFile,
  isUrl,
  looksLikeDataFile,
  refuseHeaderOperand,
  refusePatternOperand,
  statOf,
} from '../shared/input';
import { hasQuery, type Values } from '../shared/options';
import type { options } from './command';

/** The options that make sense for every record, so that users leave the pattern out. */
const NEED_NO_PATTERN = ['fields', 'countBy'] as const;

/** Undefined if a pattern is needed and there is none. */
export function splitOperands(
  values: Values<typeof options>,
  operands: string[],
  warn: (message: string) => void,
): { pattern?: string; files: string[] } | undefined {
  if (hasQuery(values) || values.listFields) return { files: operands };
  const [pattern, ...files] = operands;
  const needsNone = NEED_NO_PATTERN.some((key) => values[key]);
  if (pattern === undefined) return needsNone ? { files } : undefined;
  const name = withoutSecrets(pattern);
  const warned = (remedy: string): { pattern: string; files: string[] } => {
    warn(`${name} is taken as the pattern; ${remedy}`);
    return { pattern, files };
  };
  if (needsNone && isUrl(pattern)) {
    // A search of local logs for an address must not connect to it.
    if (Extension.compressed.test(name) && files.every(isUrl)) return { files: operands };
    if (files.every(isUrl)) return warned(`for every record, put '' before it`);
  } else if (needsNone) {
    // Only an operand with a folder or an extension is tried as a glob, since .* is a pattern.
    const [path] =
      /\/|\\\*|\*\.\w/.test(pattern) || Extension.readable.test(pattern) ? expandOperands([pattern]) : [pattern];
    const stats = statOf(path);
    // Before other operands, `.` is the pattern for every line.
    const isFolder = values.recursive && stats?.kind === 'directory' && (pattern !== '.' || files.length === 0);
    if (isFolder || isCompressedFile(path) || (stats?.kind === 'file' && looksLikeDataFile(path)))
      return { files: operands };
    if (stats && (stats.kind !== 'directory' || files.length === 0))
      return warned(`for every record, put '' before it`);
  }
  if (looksLikeDataFile(name))
    return warned('if it is a file, check its name and what comes before it, and otherwise put -e before it');
  return { pattern, files };
}

/** With -s the user expects files to be missing, so a missing first operand is then no sign of a pattern. */
export function refuseStrayOperands(
  values: Values<typeof options>,
  pattern: string | undefined,
  paths: string[],
): void {
  const [first = '-'] = paths;
  // A header that stands before the pattern takes its place, and the pattern becomes a missing file.
  const mayBeShifted = pattern !== undefined && paths.some(isUrl) && !isUrl(first) && !exists(first);
  refuseHeaderOperand(mayBeShifted ? [pattern, ...paths] : paths);
  if (hasQuery(values) && !(values.pattern ?? values.file) && !values.noMessages) refusePatternOperand(first);
}
