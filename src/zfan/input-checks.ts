// Looks at what the operands led to for signs that the user meant something else.
import { basename, extname, resolve } from 'node:path';
import { formatCount, plural, usageError } from '../shared/base';
import { Extension } from '../shared/codec';
import { exists, type Findings, isCompressedFile, looksLikeDataFile } from '../shared/input';
import { PARTIAL } from './store/stored-output';
import { isTemporary } from './store/temporaries';

/**
 * For a run with no query. `zfan dumps bitcoin` is a habit from grep. Going on would unpack every input whole, into
 * outputs that the corrected command then skips.
 */
export function refusePatternOperand({ absent }: Findings): void {
  const word = absent.find((operand) => !looksLikePath(operand));
  if (word !== undefined)
    throw usageError(`${word}: no such file or directory; check the path, or write -e before a pattern`);
}

/** A backslash alone does not make a path, since regexes have them too. */
function looksLikePath(operand: string): boolean {
  const isWindowsPath = /^([a-z]:\\|\\\\)/i.test(operand) || (operand.includes('\\') && exists(operand.split('\\')[0]));
  return operand.includes('/') || looksLikeDataFile(operand) || isWindowsPath;
}

/** Warnings of lines that would be missed, or would come twice. */
export function inputWarnings({ files, unasked, twins, absentFolders }: Findings, suffix: string): string[] {
  const warnings: string[] = [];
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
    warnings.push(
      `passed over ${plural(compressed.length, 'compressed file')} not named .zst, such as ${compressed[0]}; choose files as in --include '*.zst' --include '${glob}', or leave them out with --exclude`,
    );
  }
  if (absentFolders.length > 0)
    warnings.push(
      `a glob names ${plural(absentFolders.length, 'missing folder')}, such as ${absentFolders[0]}; check its braces`,
    );
  if (twins.length > 0) {
    const more = twins.length > 1 ? ` (and so for ${formatCount(twins.length - 1)} more)` : '';
    warnings.push(
      `${twins[0].join(' and ')} are the same file, which is read twice${more}; give only one of its paths`,
    );
  }
  return warnings;
}
