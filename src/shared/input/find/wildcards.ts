// Matches names against a shell pattern. fast-glob does the matching, one name deep, on a listing that it is handed.
// It reads some text as regex syntax and counts UTF-16 units, so pattern and names are first put in a form that it
// takes as a shell would.
import type { readdirSync } from 'node:fs';
import { deferred } from '../../base';

/** An escaped character, a class, a group such as @(a|b), a run of stars, or a sign that may mean something. */
const TOKEN =
  /\\(.)|\[([!^]?)((?:\[:\w+:\]|[^!^]|(?<=[!^])[!^])(?:\[:\w+:\]|[^\]])*)\]|([@+!?*])\(((?:[^()]|\([^()]*\))*)\)|\*+(?!\()|[^\w\u0080-\uffff]/gs;
/** What fast-glob does not take for one ordinary character. */
const AWKWARD = /[/\\\n\r\u2028\u2029\u{10000}-\u{10ffff}]/gu;
/** fast-glob knows these, but goes wrong when a pattern has more after one. */
const NAMED_CLASSES: Record<string, string> = {
  '[:alnum:]': '0-9A-Za-z',
  '[:alpha:]': 'A-Za-z',
  '[:ascii:]': '\\x01-\\x7f',
  '[:blank:]': '\\x20\\x09',
  '[:cntrl:]': '\\x01-\\x1f\\x7f',
  '[:digit:]': '0-9',
  '[:graph:]': '\\x21-\\x7e',
  '[:lower:]': 'a-z',
  '[:print:]': '\\x20-\\x7e',
  '[:punct:]': '\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e',
  '[:space:]': '\\x20\\x09-\\x0d',
  '[:upper:]': 'A-Z',
  '[:word:]': '0-9A-Za-z_',
  '[:xdigit:]': '0-9A-Fa-f',
};
const FIRST_SURROGATE = 0xd800;

export function hasWildcard(pattern: string): boolean {
  return /[*?]|\[.+\]|[@+!]\(.*\)/s.test(pattern);
}

/** The names that match, in their order. A leading dot and a slash are characters like any other. */
export function matchNames(pattern: string, names: string[], ignoresCase: boolean): string[] {
  if (pattern === '') return [];
  // No name holds half of a surrogate pair, so those are free to stand in for the awkward characters.
  const standIns = new Map<string, string>();
  const standIn = (character: string): string => {
    if (!standIns.has(character)) standIns.set(character, String.fromCharCode(FIRST_SURROGATE + standIns.size));
    return standIns.get(character) as string;
  };
  const narrowed = pattern.replace(/\\?./gsu, (text) => {
    const character = text.replace(/^\\(?=.)/s, '');
    return character.search(AWKWARD) === 0 ? standIn(character) : text;
  });
  const listing = names.map((name) => new ListingEntry(name.replace(AWKWARD, standIn), name));
  return deferred('fast-glob')
    .sync(`@(${translate(narrowed, false)})`, {
      fs: { readdirSync: (() => listing) as unknown as typeof readdirSync },
      caseSensitiveMatch: !ignoresCase,
      braceExpansion: false,
      dot: true,
      objectMode: true,
      unique: false,
    })
    .map(({ dirent }) => (dirent as unknown as ListingEntry).original);
}

function translate(pattern: string, inGroup: boolean): string {
  return pattern.replace(TOKEN, (token, escaped?: string, not?: string, members?: string, kind?: string, body = '') => {
    if (members) return `[${not ? '^' : ''}${members.replace(/\[:\w+:\]|\\?[^\w\u0080-\uffff-]/g, classMember)}]`;
    // To someone with a file "x (2).zst", the parentheses in *(2).zst are text.
    if ((kind === '*' || kind === '?') && !body.includes('|'))
      return translate(kind, false) + literal('(') + translate(body, false) + literal(')');
    if (kind === '?') return `@(${translate(body, true)}|)`;
    if (kind) return `${kind}(${translate(body, true)})`;
    if (token[0] === '*') return '*';
    if (token === '?') return '[^/]';
    return token === '|' && inGroup ? token : literal(escaped ?? token);
  });
}

function classMember(text: string): string {
  return text.length > 2 ? (NAMED_CLASSES[text] ?? '') : literal(text.slice(-1));
}

function literal(character: string): string {
  return character < '\x80' ? `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}` : character;
}

/** As much of a directory entry as fast-glob asks about. */
class ListingEntry {
  constructor(
    readonly name: string,
    readonly original: string,
  ) {}
  isFile(): boolean {
    return true;
  }
  isDirectory(): boolean {
    return false;
  }
  isSymbolicLink(): boolean {
    return false;
  }
}
