// Finds what the user meant by a path that no record has. It lists the paths that some example records do have, even
// inside strings that hold JSON, and offers the nearest. So every path that it offers leads to a value.

import { attempt, excerpt, nearest, shellWord } from '../../base';
import { type RecordReader, type Step, spellPath, type Trail } from '../../record';
import type { ByteWriter } from '../../simd';

const MAX_EXAMPLES = 48;
const MAX_PATHS = 2000;
const MAX_DEPTH = 12;
const MAX_ELEMENTS = 16;

interface KnownPath {
  trail: Trail;
  /** Set if this path lies inside a string that holds JSON text: the path of that string. */
  within?: Trail;
  /** Whether every value at this path is null or empty, so that other records might have anything inside it. */
  isEmpty: boolean;
}

interface PathAdvice {
  remedy: string;
  /** The path that is offered. */
  path?: string;
  /** Whether that has the typed keys, is a slip of the finger away from them, or is merely the nearest. */
  likeness: 'same' | 'typo' | 'near' | 'far';
  /** Set if the input is one array, whose elements are the records that were meant. */
  isOneArray?: boolean;
}

/** A few records that differ from each other, kept as text. */
export class Examples {
  private readonly texts: string[] = [];
  private readonly outlines = new Set<number>();
  private paths?: KnownPath[];

  constructor(private readonly out: ByteWriter) {}

  /** Keeps a record if its keys are new, or if `number` is a power of two, since records may differ further down. */
  offer(record: RecordReader, number: number): void {
    const outline = record.outline();
    if (this.texts.length === MAX_EXAMPLES || (this.outlines.has(outline) && (number & (number - 1)) !== 0)) return;
    this.outlines.add(outline);
    record.writeAsJson(this.out, 'placeholder');
    this.texts.push(this.out.take().toString());
  }

  /** Returns undefined if only short or empty values hide the path. `isDocument` says the input is one record. */
  advise(steps: Step[], isDocument: boolean): PathAdvice | undefined {
    this.paths ??= pathsIn(this.texts);
    const typed = steps.map((step) => (step.type === 'key' ? step.key : null));
    if (this.paths.some((known) => leadsTo(typed, known))) return undefined;
    const indexed = typed.map((key) => (/^\d+$/.test(key ?? '') ? null : key));
    if (this.paths.some((known) => leadsTo(indexed, known))) {
      const path = spellPath(typed).replace(/(?:^|\.)(\d+)(?=$|[.[])/g, '[$1]');
      return { remedy: `an index goes in brackets, as in '${path}'`, likeness: 'same' };
    }
    const endingInKey = this.paths.filter(({ trail }) => trail.at(-1) !== null);
    const { known, likeness } = nearestPath(keysOf(typed), endingInKey);
    if (!known) return { remedy: 'they have no keys, so write [0] for an element, or search with -e', likeness };
    const isSure = likeness !== 'far';
    const { trail, within } = known;
    const path = spellPath(trail);
    if (isSure && within) {
      const holder = spellPath(within);
      // In jq 1.6, an update is lost if a ? in it is not inside brackets.
      const command = `jq -c ${shellWord(`${jqPath(within)} |= ([fromjson?][0] // .)`)}`;
      const search = holder ? `--in-field ${shellWord(holder)}` : '-e';
      const remedy = `${holder || 'each record'} is a string, so search its text with ${search}, or write ${shellWord(path)} and add --pre ${shellWord(command)}`;
      return { remedy, likeness };
    }
    const list = trail.slice(0, trail.indexOf(null) + 1);
    if (isSure && isDocument && list.length > 0 && list.length < trail.length && steps[0].type === 'key') {
      const command = `jq -c ${shellWord(jqPath(list))}`;
      const remedy = `it is one document with the path '${excerpt(path)}', so to select from that array write ${shellWord(spellPath(trail.slice(list.length)))} and add --pre ${shellWord(command)}`;
      return { remedy, likeness, isOneArray: trail[0] === null };
    }
    const nearestKey = `the nearest key is '${excerpt(path, 200)}'`;
    return { remedy: isSure ? nearestKey : `${nearestKey}, and zjgrep --list-fields shows them all`, path, likeness };
  }
}

function leadsTo(typed: Trail, { trail, within, isEmpty }: KnownPath): boolean {
  return !within && (isEmpty || trail.length === typed.length) && trail.every((key, depth) => key === typed[depth]);
}

function jqPath(trail: Trail): string {
  return `.${spellPath(trail, /^[a-z_]\w*$/i)}`;
}

/** Compares only keys, so a path typed without its brackets is the nearest. Next is a path typed without its start. */
function nearestPath(typed: string, paths: KnownPath[]): { known?: KnownPath; likeness: PathAdvice['likeness'] } {
  const names = paths.map(({ trail }) => keysOf(trail));
  const exact = names.includes(typed) ? names.indexOf(typed) : names.findIndex((name) => name.endsWith(`.${typed}`));
  if (exact >= 0) return { known: paths[exact], likeness: 'same' };
  const best = nearest(typed, names);
  if (!best) return { likeness: 'far' };
  const { name, edits } = best;
  const { length } = typed.slice(typed.lastIndexOf('.') + 1);
  // Keys such as error and error_code, or ip4 and ip6, are more likely to be two keys than one that is misspelt.
  const isSibling = name.length > typed.length + edits || name.replace(/\d/g, '') === typed.replace(/\d/g, '');
  const isNear = edits <= 2 && edits < length / 2;
  const isTypo = isNear && !isSibling && edits <= Math.max(1, length / 5);
  return { known: paths[names.indexOf(name)], likeness: isTypo ? 'typo' : isNear ? 'near' : 'far' };
}

function keysOf(trail: Trail): string {
  return trail.filter((key) => key !== null).join('.');
}

/** Lists the paths that occur in these JSON texts, the shallowest first. */
function pathsIn(texts: string[]): KnownPath[] {
  const paths = new Map<string, KnownPath>();
  type Visit = KnownPath & { value: unknown };
  let level = texts.map((text): Visit => ({ trail: [], isEmpty: false, value: parseLeniently(text) }));
  for (let depth = 0; depth < MAX_DEPTH; depth++) {
    const next: Visit[] = [];
    for (const { trail, within, value } of level) {
      const holdsJson = !within && typeof value === 'string' && /^\s*[{[]/.test(value);
      for (const [key, item] of membersOf(holdsJson ? parseLeniently(value) : value)) {
        const child = { trail: [...trail, key], within: holdsJson ? trail : within, isEmpty: true, value: item };
        const name = JSON.stringify(child.trail);
        const known = paths.get(name) ?? child;
        known.isEmpty &&= typeof item === 'object' && membersOf(item).length === 0;
        if (paths.size < MAX_PATHS) paths.set(name, known);
        if (next.length < 8 * MAX_PATHS) next.push(child);
      }
    }
    level = next;
  }
  return [...paths.values()];
}

function membersOf(value: unknown): [string | null, unknown][] {
  if (Array.isArray(value)) return value.slice(0, MAX_ELEMENTS).map((item) => [null, item]);
  return typeof value === 'object' && value !== null ? Object.entries(value).slice(0, MAX_PATHS) : [];
}

/** Parses JSON, or returns undefined. NaN and Infinity become 0, which is harmless since only keys matter here. */
function parseLeniently(text: string): unknown {
  return attempt(() => JSON.parse(text.replace(/\b(?:NaN|Infinity)(?=\s*[,\]}])/g, '0')));
}
