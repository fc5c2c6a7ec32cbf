// Notices operands that are given where a file belongs, and were meant as something else.

import { usageError, withoutSecrets } from '../base';
import { looksLikeDataFile } from './find/compressed';
import { exists } from './find/stats';
import { STDIN } from './input';
import { isUrl } from './url';

export const HEADER_REMEDY = "to send a header with URLs, write --http-header 'Name: value'";

/**
 * curl's -H and --header take a header, and ours take no value. The header would be a missing file, and its key would
 * be shown as that file's name.
 */
export function refuseHeaderOperand(operands: string[]): void {
  for (const operand of operands) {
    const name = /^([\w-]{2,}):(?![\\/])/.exec(operand)?.[1];
    if (!name || exists(operand)) continue;
    const hasSpace = operand[name.length + 1] === ' ';
    const mayHoldKey = /auth|cookie|key|token|secret/i.test(name) && (hasSpace || !looksLikeDataFile(operand));
    if (mayHoldKey || (hasSpace && operands.some(isUrl)))
      throw usageError(`an operand begins "${name}:" and is no file; ${HEADER_REMEDY}`);
  }
}

/** Refuses a word that is no file and most likely a pattern, since the run would go on without that pattern. */
export function refusePatternOperand(operand: string): void {
  if (operand === STDIN || exists(operand) || looksLikePath(operand)) return;
  throw usageError(
    `${withoutSecrets(operand)}: no such file or directory; check the path, or write -e before a pattern`,
  );
}

/** A backslash alone does not make a path, since regexes have them too. */
function looksLikePath(operand: string): boolean {
  const isWindowsPath = /^([a-z]:\\|\\\\)/i.test(operand) || (operand.includes('\\') && exists(operand.split('\\')[0]));
  return operand.includes('/') || looksLikeDataFile(operand) || isWindowsPath;
}
