// Under --fields, the output of a .csv, .tsv or .pgn is named .jsonl, and an earlier release kept the input's extension.
// Such an output keeps its name. A second one beside it would hold the same records again.

import { join, relative, resolve } from 'node:path';
import { stream } from '../shared/engine';
import { type InputFile, inputOf, lookUp, openSource } from '../shared/input';
import { planFrom } from '../shared/options';
import { parseKeys } from '../shared/record';
import type { FanValues } from './options';
import { type Naming, outputName, type Pair, pairUp, TABLE_EXTENSION } from './outputs';
import type { Tree } from './store/tree';

/** Enough for the line that --header passes, and the start of the next. */
const OPENING_BYTES = 64 * 1024;

/** The paths of the inputs whose output is there under its former name. `tree` is for --split-by. */
export async function withFormerNames(
  files: InputFile[],
  names: Naming,
  values: FanValues,
  tree: Tree | undefined,
  warn: (message: string) => void,
): Promise<Set<string>> {
  const former = { ...names, notJson: undefined };
  const isRenamed = ({ relative }: InputFile): boolean => outputName(relative, names) !== outputName(relative, former);
  const renamed = names.notJson === TABLE_EXTENSION ? files.filter(isRenamed) : [];
  const contents = renamed.length > 0 ? tree?.contents() : undefined;
  const fileOf = ({ output, outputExists }: Pair): string | undefined => {
    if (!tree) return outputExists ? output : undefined;
    const name = relative(tree.directory, output);
    const folder = contents?.get(name)?.[0];
    return folder && join(folder, name);
  };
  const filesUnder = (naming: Naming): Map<string, string | undefined> =>
    new Map(pairUp(renamed, naming, false, () => {}).map((pair) => [pair.path, fileOf(pair)]));
  const present = filesUnder(names);
  const paths = new Set<string>();
  for (const [path, file] of filesUnder(former)) {
    if (!file || resolve(file) === resolve(path) || !(await holdsFields(file, values))) continue;
    const twin = present.get(path);
    if (twin) warn(`${file} is an earlier release's name for ${twin}, so its records are there twice; remove it`);
    else paths.add(path);
  }
  return paths;
}

/** Tells JSON Lines of these fields from the rows that a run without --fields writes under the same name. */
async function holdsFields(path: string, { fields = [], header, outputDict }: FanValues): Promise<boolean> {
  const host = { warn() {} };
  const plan = planFrom({ bytes: OPENING_BYTES, dict: outputDict, threads: 1 }, host);
  const input = inputOf(lookUp(path));
  let text = '';
  try {
    for await (const { bytes } of stream(plan, openSource(input, 'waiting'), input, host)) text += bytes.toString();
  } catch {
    return false;
  }
  const opening = `{${JSON.stringify(parseKeys(fields)[0].text)}:`;
  return text.split('\n', header ? 2 : 1).some((line) => line.startsWith(opening));
}
