// The file operands of zjcat and zjgrep, as a Unix shell would have passed them. On Windows the program gets a glob
// as it was typed, and has to expand it.
import { sep } from 'node:path';
import { concerning } from '../base';
import { expandBraces } from './find/braces';
import { expandGlob, isGlob } from './find/glob';
import { PLATFORM } from './find/platform';
import { isUrl } from './url';

/** A glob with no match stays as it is, and so does a folder that could not be read: opening them tells the user. */
export function expandOperands(operands: string[], platform = PLATFORM): string[] {
  if (platform.expandsGlobs) return operands;
  return operands.flatMap((operand) => {
    if (isUrl(operand)) return concerning(operand, () => expandBraces(operand));
    if (!isGlob(operand)) return operand;
    const unreadable: string[] = [];
    const spell = (root: string): string => root.replaceAll('/', sep);
    const matches = concerning(operand, () =>
      expandGlob(operand.replaceAll('\\', '/'), spell, platform, (path) => unreadable.push(path)),
    );
    const paths = [...matches.map(({ folder, name }) => folder.prefix + name), ...unreadable];
    return paths.length > 0 ? [...new Set(paths)] : operand;
  });
}
