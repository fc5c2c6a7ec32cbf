// Finds the lines whose text matches some patterns. record/json/text.ts says what the text of a line is.
//
// Decoding every line would cost far more than a scan. So the raw bytes are scanned, with guards for the escapes that
// could hide a match, and the kernels settle each line whose verdict rests on no escape. Only the lines that are left
// are decoded. Where that would be most of them, all are decoded at once.

import {
  Action,
  FEW_TEXTS,
  type LineMatcher,
  lineMatchersFor,
  literalSets,
  type Matcher,
  needlesOf,
  type Prefilter,
} from '../pattern';
import { BACKSLASH, TextWriter } from '../record';
import { Lines, NO_BYTES, type Scope, textEnd } from '../simd';
import { decodedSearch } from './decoded-search';
import { Filter, type Found, type LineSearch, PLAIN_PRICES, unite, type Verify } from './filter';
import { guard, guardNeedles, hasEscapes, spellEscaped } from './formats/json-escapes';
import { Ranges } from './ranges';

/** Up to this share of a block, to search a copy of some lines is faster than to search the block. */
const SMALL_SHARE = 1 / 4;
/** Roughly the processor cycles that it takes to check and decode a byte of JSON. */
const DECODING_COST = 4;

/** With `isRaw`, the patterns see the bytes of every line as they are. */
export function textSearch(matcher: Matcher, isRaw: boolean, scope: Scope, forced?: number): LineSearch {
  const searches = (isRaw ? [matcher] : matcher.split()).flatMap((part) =>
    lineMatchersFor(part, scope).map((each) => searchFor(part, each, isRaw || part.spellsEscapes, scope, forced)),
  );
  return {
    find: (lines, within) =>
      unite(
        searches.map((search) => search.find(lines, within)),
        lines,
      ),
    describe: () => searches.map((search) => search.describe()).join('; and ') || 'none, since the list is empty',
  };
}

function searchFor(
  matcher: Matcher,
  lineMatcher: LineMatcher,
  isRaw: boolean,
  scope: Scope,
  forced?: number,
): LineSearch {
  const { finder, prefilters } = lineMatcher;
  const test: Verify = (block, start, end) => finder.test(block, start, textEnd(block, start, end));
  const rawSearch = (): LineSearch => lazily(prefilters, () => new Filter(prefilters(), test, scope, forced));
  const raw = rawSearch();
  if (isRaw) return raw;
  // Decoded lines have a filter of their own, since they are no fair sample of the input. Their block has vertical tabs
  // for line breaks, so patterns that can tell the two apart must do without it.
  const decoded = matcher.tellsLineBreaks ? undefined : lazily(prefilters, () => decodedSearch(rawSearch(), scope));
  const guarded = lazily(
    prefilters,
    () => new GuardedSearch(guardedPrefilters(matcher, lineMatcher), test, decoded, scope, forced),
  );
  let last = raw;
  return {
    find(lines, within) {
      const isFew = within && bytesIn(within) < SMALL_SHARE * lines.block.length;
      last = (isFew && decoded) || (lines.block.includes(BACKSLASH) ? guarded : raw);
      return last.find(lines, within);
    },
    describe: () => last.describe(),
  };
}

/** Returns a search that is made when it is first used, and again whenever the prefilters change. */
function lazily(prefilters: () => Prefilter[], make: () => LineSearch): LineSearch {
  let current: Prefilter[] | undefined;
  let search: LineSearch | undefined;
  return {
    find(lines, within) {
      if (!search || prefilters() !== current) search = make();
      current = prefilters();
      return search.find(lines, within);
    },
    describe: () => search?.describe() ?? 'none, since no line was left to test',
  };
}

function guardedPrefilters(matcher: Matcher, { alternatives, prefilters }: LineMatcher): Prefilter[] {
  const isList = alternatives.length > FEW_TEXTS;
  // The escapes of a long list's needles look too much alike for a scan.
  const sets = isList ? [] : literalSets(matcher.nodes(alternatives), spellEscaped);
  const escaped = sets.filter(hasEscapes).map((set): Prefilter => ({ needles: needlesOf(set, Action.doubt) }));
  return [...prefilters(), ...escaped].flatMap((prefilter) => {
    const { needles, automata } = prefilter;
    const literals = needles?.map(({ literal }) => literal);
    if (literals) return guardNeedles(prefilter, literals);
    // A long list's automaton is slow to build, and is often never needed.
    const alphabet = isList ? undefined : automata?.()[0].program.alphabet;
    // The lane scan also competes without guards. It then stands for decoding all the lines.
    return [guard(prefilter, (code) => alphabet?.concerns(code) ?? true), prefilter];
  });
}

class GuardedSearch implements LineSearch {
  private readonly filter: Filter;
  private readonly texts: TextWriter;
  private lines = new Lines(NO_BYTES);
  /** The offsets of the lines that the filter has left for `decoded`. */
  private readonly doubts: number[] = [];
  private last: LineSearch;

  /** Without `decoded`, each line is decoded and tested by itself, and so can keep its line breaks. */
  constructor(
    prefilters: Prefilter[],
    private readonly test: Verify,
    private readonly decoded: LineSearch | undefined,
    scope: Scope,
    forced?: number,
  ) {
    const usable = prefilters.filter(({ guards }) => guards ?? decoded);
    this.filter = this.last = new Filter(usable, this.verify, scope, forced, {
      ...PLAIN_PRICES,
      surcharge: costOfDecoding,
    });
    this.texts = new TextWriter(scope);
  }

  find(lines: Lines): Found {
    const { filter, decoded, doubts } = this;
    const prefilter = filter.prefilterFor(lines);
    this.last = (!prefilter?.guards && decoded) || filter;
    if (this.last === decoded) return decoded.find(lines);
    this.lines = lines;
    doubts.length = 0;
    const settled = filter.findWith(prefilter, lines);
    if (!decoded || doubts.length === 0) return settled;
    const ranges = new Ranges();
    for (const start of Int32Array.from(doubts).sort()) ranges.add(start, lines.endOf(start));
    return unite([settled, decoded.find(lines, ranges.view())], lines);
  }

  describe(): string {
    return this.last.describe();
  }

  private readonly verify: Verify = (block, start, end) => {
    const { texts } = this;
    if (this.lines.find(BACKSLASH, start, end) === end) return this.test(block, start, end);
    if (this.decoded) {
      this.doubts.push(start);
      return false;
    }
    texts.length = 0;
    texts.line(block, start, end, 'jsonText');
    return this.test(texts.buffer, 0, texts.length);
  };
}

function costOfDecoding(lines: Lines, limit: number): number {
  let bytes = 0;
  lines.each([0, limit], (start, end) => {
    if (lines.find(BACKSLASH, start, end) < end) bytes += end - start;
  });
  return DECODING_COST * bytes;
}

function bytesIn(ranges: Int32Array): number {
  return ranges.reduce((sum, offset, index) => (index % 2 === 0 ? sum - offset : sum + offset), 0);
}
