// Decides whether the first operand is the pattern or a file.
import { withoutSecrets } from '../shared/base';
import { Extension } from '../shared/codec';
import {
  exists,
  expandOperands,
  isUrl,
  looksLikeDataFile,
  refuseHeaderOperand,
  refusePatternOperand,
  STDIN,
} from '../shared/input';
import { hasQuery, narrows, type Values } from '../shared/options';
import type { options } from './command';

/** Undefined if a pattern is needed and there is none. */
export function splitOperands(
  values: Values<typeof options>,
  operands: string[],
  warn: (message: string) => void,
): { pattern?: string; files: string[] } | undefined {
  if (hasQuery(values) || values.listFields) return { files: operands };
  const [pattern, ...files] = operands;
  // These options make sense for every record, so users may leave the pattern out.
  const needsNone = narrows(values) || (values.fields ?? values.countBy) !== undefined;
  if (pattern === undefined) return needsNone ? { files } : undefined;
  if (needsNone && isInput(pattern, Boolean(values.recursive) && files.length === 0)) return { files: operands };
  const name = withoutSecrets(pattern);
  if (looksLikeDataFile(name))
    warn(
      `${name} is taken as the pattern; if it is a file, check its name and what comes before it, and otherwise put -e before it`,
    );
  return { pattern, files };
}

/** `.` always exists, and is the usual pattern for every line. So it is a folder only as the one operand of -r. */
function isInput(operand: string, isOnlyFolder: boolean): boolean {
  if (operand === '.') return isOnlyFolder;
  if (operand === STDIN || isUrl(operand)) return true;
  // Only an operand with a folder or an extension is tried as a glob, since .* is a pattern.
  const mayBeGlob = /\/|\\\*|\*\.\w/.test(operand) || Extension.readable.test(operand);
  return exists(mayBeGlob ? expandOperands([operand])[0] : operand);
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
