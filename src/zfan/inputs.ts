// Gathers zfan's inputs from its operands and --files-from, and looks for signs that the user meant something else.

import { existsSync } from 'node:fs';
import { concerning, formatCount, plural, usageError } from '../shared/base';
import { decodeText } from '../shared/codec';
import {
  type Findings,
  InputFinder,
  isCompressedFile,
  PLATFORM,
  readWhole,
  refuseHeaderOperand,
  refusePatternOperand,
} from '../shared/input';
import { hasQuery } from '../shared/options';
import type { FanValues } from './options';
import { STDOUT } from './outputs';
import { PARTIAL } from './store/stored-output';
import { isTemporary } from './store/temporaries';
import { keepApart, nameUrl } from './urls';

export function findInputs(values: FanValues, platform = PLATFORM): Findings {
  const { input, filesFrom, null: nul = false } = values;
  const listed = filesFrom === undefined ? [] : concerning(filesFrom, () => readFileList(filesFrom, nul));
  refuseHeaderOperand(input ?? []);
  const merges = values.output === STDOUT || (values.countBy ?? values.splitBy) !== undefined;
  const isWanted = (path: string): boolean => !isTemporary(path) && !path.endsWith(PARTIAL) && isCompressedFile(path);
  const finder = new InputFinder(values, platform, nameUrl, merges, isWanted);
  for (const operand of input ?? (filesFrom === undefined ? ['./'] : []))
    finder.addOperand(operand, withSlashes(operand));
  for (const path of listed) finder.add(path, false);
  keepApart(finder.findings.files);
  return finder.findings;
}

/** Configs written on Windows have backslashes. */
export function withSlashes(path: string): string {
  return !path.includes('\\') || existsSync(path) ? path : path.replaceAll('\\', '/');
}

function readFileList(path: string, nulSeparated: boolean): string[] {
  const bytes = readWhole(path);
  const text = nulSeparated ? bytes.toString() : decodeText(bytes);
  if (!nulSeparated && text.includes('\0')) throw usageError('its names end in NUL; pass -0');
  return text.split(nulSeparated ? '\0' : /\r?\n/).filter((name) => name !== '');
}

/**
 * `zfan dumps bitcoin` is a habit from grep. Going on would write too many lines, into outputs that the corrected
 * command then skips. In a run that has conditions, only the first operand is suspected.
 */
export function refuseMissingPattern(values: FanValues, { absent }: Findings): void {
  if (values.pattern ?? values.file) return;
  for (const operand of absent) if (!hasQuery(values) || operand === values.input?.[0]) refusePatternOperand(operand);
}

/** Warns of lines that would be missed, or would come twice. */
export function warnOfInputs({ archives, twins }: Findings, warn: (message: string) => void): void {
  if (archives.length > 0)
    warn(
      `passed over ${plural(archives.length, 'archive')}, such as ${archives[0]}; unpack such files, or leave them out with --exclude`,
    );
  if (twins.length > 0) {
    const more = twins.length > 1 ? ` (and so for ${formatCount(twins.length - 1)} more)` : '';
    warn(`${twins[0].join(' and ')} are the same file, which is read twice${more}; give only one of its paths`);
  }
}
