// Moves each input's output from the output directory itself into the tree of values.

import { relative as relativePath, sep } from 'node:path';
import { usageError } from '../shared/base';
import type { InputFile } from '../shared/input';
import type { Pair } from './outputs';
import { SplitFiles } from './store/split-files';
import { PARTIAL } from './store/stored-output';
import type { Tree } from './store/tree';

/** Leaves out, telling `onLeftOut`, each file that was only found and is a part of another input's output. */
export function splitPairs(
  pairs: Pair[],
  tree: Tree,
  onLeftOut: (file: InputFile, maker: InputFile) => void,
  warn: (message: string) => void,
): Pair[] {
  const contents = tree.contents();
  const within = (path: string): string => relativePath(tree.directory, path);
  const other = tree.fileOfOtherSplit(pairs.map(({ output }) => within(output)));
  if (other)
    warn(
      `${other} is from a split by other keys, so its records will be there twice; remove that split, or change --output`,
    );
  const makers = new Map(pairs.flatMap((pair) => ['', PARTIAL].map((ending) => [within(pair.output) + ending, pair])));
  return pairs.flatMap((pair) => {
    const steps = within(pair.path).split(sep);
    const isInTree = tree.columns.every((column, depth) => steps[depth]?.startsWith(`${column}=`));
    const maker = isInTree ? makers.get(steps.slice(tree.columns.length).join(sep)) : undefined;
    if (maker && pair.named)
      throw usageError(
        `${pair.path}: is an input, and also an output of ${maker.path}; leave it out, or change --output or --suffix`,
      );
    if (maker) {
      onLeftOut(pair, maker);
      return [];
    }
    const split = new SplitFiles(tree, within(pair.output), contents);
    return { ...pair, output: split.path, outputExists: split.files > 0, split };
  });
}
