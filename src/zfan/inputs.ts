// Gathers zfan's inputs from its operands and --files-from, and looks for signs that the user meant something else.

import { existsSync } from 'node:fs';
import { basename, extname, resolve } from 'node:path';
import { concerning, formatCount, plural, usageError } from '../shared/base';
import { decodeText, Extension } from '../shared/codec';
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
  const finder = new InputFinder(values, platform, nameUrl, merges);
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
export function warnOfInputs(findings: Findings, suffix: string, warn: (message: string) => void): void {
  const { files, unasked, twins } = findings;
  // An earlier run in place may have left an output beside each input, and those need not be opened.
  const isOurs = (name: string): boolean =>
    isTemporary(name) ||
    name.endsWith(PARTIAL) ||
    (suffix !== '' && name.includes(suffix) && !Extension.compressed.test(name));
  let compressed = unasked.filter((path) => !isOurs(basename(path)) && isCompressedFile(path));
  if (compressed.length > 0) {
    const read = new Set(files.map(({ path }) => resolve(path)));
    compressed = [...new Set(compressed)].filter((path) => !read.has(resolve(path)));
  }
  if (compressed.length > 0) {
    const glob = `*${extname(compressed[0])}`;
    warn(
      `passed over ${plural(compressed.length, 'compressed file')} not named .zst, such as ${compressed[0]}; choose files as in --include '*.zst' --include '${glob}', or leave them out with --exclude`,
    );
  }
  if (twins.length > 0) {
    const more = twins.length > 1 ? ` (and so for ${formatCount(twins.length - 1)} more)` : '';
    warn(`${twins[0].join(' and ')} are the same file, which is read twice${more}; give only one of its paths`);
  }
}
