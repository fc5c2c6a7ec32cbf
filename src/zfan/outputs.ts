// Names each input's output, and makes sure before any work that no output would overwrite another, or an input.

import { readdirSync } from 'node:fs';
import { join, relative as relativePath, sep } from 'node:path';
import { usageError } from '../shared/base';
import { Extension } from '../shared/codec';
import { exists, type InputFile, PLATFORM, STDIN, statOf } from '../shared/input';
import { findCollision, fold, type SameName } from './collisions';
import type { FanValues } from './options';
import { SplitFiles } from './store/split-files';
import { PARTIAL, SingleFile, type StoredOutput } from './store/stored-output';
import type { Tree } from './store/tree';

export const STDOUT = '-';
const JSON_EXTENSION = /^\.(jsonl?|ndjson)$/i;
const OTHER_FORMAT_EXTENSION = /^\.([ct]sv|pgn|vcf|log|txt)$/i;

export interface Naming {
  directory: string;
  suffix: string;
  /** Empty for the input's own. */
  extension: string;
  /** Set if the outputs are made of fields. It is `converted` if an option says that the inputs are not JSON. */
  fields?: 'converted' | 'any';
  compressed: boolean;
  /** What an input's name loses: the extension of a format that is unpacked. */
  packed: RegExp;
}

export interface Pair extends InputFile {
  /** A path, a glob for the files of a split, or STDOUT. */
  output: string;
  /** Missing for STDOUT. */
  stored?: StoredOutput;
}

type Remark = (message: string, subject: string) => void;

export function naming(values: FanValues, directory: string, compressed: boolean, platform = PLATFORM): Naming {
  const { suffix = '_filtered', fileExtension = '', format = 'jsonl', inputFormat } = values;
  const isNamed = (inputFormat ?? values.lineFormat ?? values.delimiter ?? values.columns) !== undefined;
  const [sign] = platform.notInName.exec(suffix + fileExtension) ?? [];
  if (sign)
    throw usageError(
      `${suffix.includes(sign) ? '--suffix' : '--file-extension'} cannot hold ${sign === '/' ? 'a slash' : sign}; choose the folder with --output`,
    );
  const extension = fileExtension.replace(/^\./, '') || { jsonl: '', csv: 'csv', text: 'txt' }[format];
  const [packing] = Extension.packed.exec(extension ? `.${extension}` : suffix) ?? [];
  if (packing && !(compressed && Extension.zstd.test(packing)))
    throw usageError(
      `the outputs would be named ${packing} without being that; leave it out, and compress with --zstd`,
    );
  return {
    directory,
    suffix,
    extension,
    fields: values.fields && (isNamed && inputFormat !== 'json' ? 'converted' : 'any'),
    compressed,
    packed: values.pre ? Extension.packed : Extension.readable,
  };
}

/**
 * Leaves out, with a remark, each file that was only found and is another input's output.
 * With `writes`, refuses any other output that is an input.
 */
export function pairUp(files: InputFile[], names: Naming, writes: boolean, remark: Remark): Pair[] {
  const folders = new Map<string, OutputFolder>();
  const makers = new Map<bigint | string, Pair>();
  const noteExisting = (pair: Pair, path: string): void => {
    const identity = statOf(path)?.identity;
    if (identity === undefined) return;
    if (identity !== pair.stats?.identity) makers.set(identity, pair);
    else if (writes)
      throw usageError(`${pair.path}: its output would be the input itself; change --output or --suffix`);
  };
  const pairs = files.map(({ path, relative, named, stats, remote }) => {
    const pair: Pair = { path, relative, named, stats, remote, output: STDOUT, stored: undefined };
    if (names.directory === STDOUT || path === STDIN) return pair;
    const cut = relative.lastIndexOf(sep) + 1;
    const below = relative.slice(0, cut);
    const folder = folders.get(below) ?? outputFolder(join(names.directory, below, sep));
    folders.set(below, folder);
    const name = outputName(relative.slice(cut), names);
    pair.output = folder.prefix === '' && name === STDOUT ? `./${name}` : folder.prefix + name;
    pair.stored = new SingleFile(pair.output, Number(folder.mayHold(name) && exists(pair.output)));
    if (pair.stored.files > 0) noteExisting(pair, pair.output);
    if (folder.mayHold(name + PARTIAL)) noteExisting(pair, pair.output + PARTIAL);
    return pair;
  });
  if (makers.size === 0) return pairs;
  return pairs.filter((pair) => {
    const maker = pair.stats && makers.get(pair.stats.identity);
    if (!maker || (pair.named && !writes)) return true;
    leaveOut(pair, maker, 'the', remark);
    return false;
  });
}

/** Moves each output into the tree of --split-by, and leaves out each found file that is a part of one. */
export function splitPairs(pairs: Pair[], tree: Tree, writes: boolean, remark: Remark): Pair[] {
  const contents = tree.contents();
  const within = (path: string): string => relativePath(tree.directory, path);
  const other = writes && tree.otherSplit(pairs.map(({ output }) => within(output)));
  if (other)
    throw usageError(`${other}: is from a split by other keys; remove that split, or give --output another folder`);
  const makers = new Map(pairs.flatMap((pair) => ['', PARTIAL].map((ending) => [within(pair.output) + ending, pair])));
  return pairs.flatMap((pair) => {
    const steps = within(pair.path).split(sep);
    const isInTree = tree.columns.every((column, depth) => steps[depth]?.startsWith(`${column}=`));
    const maker = isInTree ? makers.get(steps.slice(tree.columns.length).join(sep)) : undefined;
    if (maker) {
      leaveOut(pair, maker, 'an', remark);
      return [];
    }
    const stored = new SplitFiles(tree, within(pair.output), contents);
    return { ...pair, output: stored.path, stored };
  });
}

/** Handles an input that is `maker`'s output, or one file of it. It is refused if the user named it. */
function leaveOut(file: Pair, maker: Pair, article: 'the' | 'an', remark: Remark): void {
  if (file.named)
    throw usageError(
      `${file.path}: is an input, and also ${article} output of ${maker.path}; leave it out, or change --output or --suffix`,
    );
  remark(`left out, since it is the output of ${maker.path}`, file.path);
}

/** Refuses two outputs that would be one file, and an output that would be the report. */
export function refuseCollisions(pairs: Pair[], report: string | undefined, sameName?: SameName): void {
  const written = pairs.filter(({ output }) => output !== STDOUT);
  const paths = written.map(({ output }) => output);
  const collision = findCollision(report === undefined ? paths : [...paths, report], sameName);
  if (!collision) return;
  const [one, other] = collision.map((index) => written[index]);
  if (!other) throw reportClash(one.output);
  const place = one.output === other.output ? one.output : `${one.output}, which on this disk is also ${other.output}`;
  const remedy =
    one.remote || other.remote
      ? 'give each a run with its own --suffix, or use --output -'
      : 'rename one, or mirror their folders by giving a common directory with -r';
  throw usageError(`${one.path} and ${other.path} would both be written to ${place}; ${remedy}`);
}

export function reportClash(output: string): Error {
  return usageError(`${output}: is the report, and an output too; give --report another file`);
}

function outputName(input: string, { suffix, extension, fields, compressed, packed }: Naming): string {
  // A name's first character is never part of an extension.
  const inner = input.slice(0, 1) + input.slice(1).replace(packed, '');
  const dot = inner.lastIndexOf('.');
  const stem = dot > 0 && inner !== '..' ? dot : inner.length;
  const own = fields ? jsonExtension(inner.slice(stem), fields === 'converted') : inner.slice(stem);
  return inner.slice(0, stem) + suffix + (extension ? `.${extension}` : own) + (compressed ? '.zst' : '');
}

/** An ending that names no format stays before the new one, since it tells app.log.1 from app.log.2. */
function jsonExtension(own: string, isConverted: boolean): string {
  if (isConverted || OTHER_FORMAT_EXTENSION.test(own)) return '.jsonl';
  return own === '' || JSON_EXTENSION.test(own) ? own : `${own}.jsonl`;
}

interface OutputFolder {
  prefix: string;
  /** False if the name is surely not there, which saves a stat. */
  mayHold(name: string): boolean;
}

function outputFolder(path: string): OutputFolder {
  const prefix = path === `.${sep}` ? '' : path;
  try {
    const present = new Set(readdirSync(path).map(fold));
    return { prefix, mayHold: (name) => present.size > 0 && present.has(fold(name)) };
  } catch (error) {
    return { prefix, mayHold: () => (error as NodeJS.ErrnoException).code !== 'ENOENT' };
  }
}
