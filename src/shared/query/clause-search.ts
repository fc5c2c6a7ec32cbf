// Finds the records whose lines meet all the clauses of a query: its patterns, each --and, and --not.

import { matcherFor } from '../pattern';
import type { Lines, Scope } from '../simd';
import type { Found, LineSearch } from './filter';
import { type Clause, isRequired } from './query';
import { complement, countLines, intersection, widenToRecords } from './ranges';
import { textSearch } from './text-search';

export class ClauseSearch {
  private readonly searches: LineSearch[];

  constructor(
    private readonly clauses: Clause[],
    isRaw: boolean,
    scope: Scope,
    forced?: number,
  ) {
    this.searches = clauses.map((clause) => textSearch(matcherFor(clause), isRaw, scope, forced));
  }

  /** As `find`, with the number of lines. That is of use only where each line is a record. */
  findAndCount(records: Lines): Found {
    if (this.clauses.length === 1 && isRequired(this.clauses[0])) {
      const { ranges, count } = this.searches[0].find(records.lines);
      return { ranges: widenToRecords(ranges, records), count };
    }
    const ranges = this.find(records);
    return { ranges, count: countLines(ranges, records.lines) };
  }

  /** A `filter` narrows the result further. It runs before --not, whose lists are often long and rule out little. */
  find(records: Lines, filter?: LineSearch): Int32Array {
    const { clauses, searches } = this;
    const { lines, block } = records;
    let ranges: Int32Array = Int32Array.of(0, block.length);
    const narrow = (search: LineSearch, isWanted: boolean): void => {
      if (ranges.length === 0) return;
      const found = widenToRecords(search.find(lines, ranges).ranges, records);
      ranges = intersection(ranges, isWanted ? found : complement(found, block.length));
    };
    for (const [index, search] of searches.entries()) if (isRequired(clauses[index])) narrow(search, true);
    if (filter) narrow(filter, true);
    for (const [index, search] of searches.entries()) if (!isRequired(clauses[index])) narrow(search, false);
    return ranges;
  }

  /**
   * Returns the records whose verdict would be open if they were not UTF-8. For those, a clause beyond ASCII has no match,
   * though it might in another encoding, and no other clause rules them out.
   */
  findOpen(records: Lines): Int32Array {
    const { length } = records.block;
    let possible: Int32Array = Int32Array.of(0, length);
    let matched = possible;
    for (const [index, clause] of this.clauses.entries()) {
      const found = widenToRecords(this.searches[index].find(records.lines).ranges, records);
      if (clause.beyondAscii) matched = intersection(matched, found);
      if (!isRequired(clause)) possible = intersection(possible, complement(found, length));
      else if (!clause.beyondAscii) possible = intersection(possible, found);
    }
    return intersection(possible, complement(matched, length));
  }

  /** Says how the last block was searched. It is empty if there are no clauses. */
  describe(): string {
    const lead = ({ role }: Clause): string => (role === 'main' ? '' : `for --${role}, `);
    return this.clauses.map((clause, index) => lead(clause) + this.searches[index].describe()).join('; ');
  }
}
