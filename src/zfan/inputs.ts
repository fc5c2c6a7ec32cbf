// Gathers zfan's inputs from its operands and from the list of --files-from.
import { existsSync } from 'node:fs';
import { concerning, usageError } from '../shared/base';
import { decodeText } from '../shared/codec';
import { type Findings, InputFinder, PLATFORM, readWhole } from '../shared/input';
import type { FanValues } from './options';
import { keepApart, nameUrl } from './urls';

export function findInputs(values: FanValues, platform = PLATFORM): Findings {
  const { input, filesFrom, null: nul = false } = values;
  const listed = filesFrom === undefined ? [] : concerning(filesFrom, () => readFileList(filesFrom, nul));
  const finder = new InputFinder(values, platform, nameUrl);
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
