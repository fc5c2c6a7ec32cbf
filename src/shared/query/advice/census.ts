// The census of one input's sampled records: what they have at each path of the query, and how they fare under each
// condition. Every warning about a query is derived from it, and so is the explanation of a run that selects nothing.

import { excerpt, formatCount, plural } from '../../base';
import { matcherFor } from '../../pattern';
import { KeyReader, type RecordReader } from '../../record';
import { type Scope, textEnd } from '../../simd';
import { type Condition, withTest } from '../condition';
import { stringTest } from '../operators/operators';
import type { Query } from '../query';
import { Facts } from './facts';
import { Examples } from './paths';
import { subjectsOf } from './subjects';

const SHOWN_VALUES = 3;
const KEPT_BYTES = 200;

/** Of some records, how many `a!=x` or `a!~x` treats otherwise than `--where-not` with `=` or `~` would. */
export interface Dissent {
  records: number;
  differing: number;
}

export class Census {
  records = 0;
  readonly facts: Facts[];
  readonly examples = new Examples();
  /** One for each condition. Making a test takes time, so there are none unless a count is wanted. */
  private readonly tallies;
  private readonly fitsPattern?: (block: Buffer, start: number, end: number) => boolean;

  constructor(
    private readonly query: Query,
    private readonly record: RecordReader,
    scope: Scope,
    private readonly explains: boolean,
  ) {
    const { conditions, alternatives, patterns, inFields, layout } = query;
    const subjects = subjectsOf(query);
    this.facts = subjects.map((subject) => new Facts(subject, record, layout.format === 'csv'));
    const hasOpposite = subjects.some(({ opposite }) => opposite);
    this.tallies = (explains || hasOpposite ? [...conditions, ...alternatives] : []).map((condition) => {
      const { opposite } = subjects.find((subject) => subject.condition === condition) ?? {};
      return {
        condition,
        isMet: withTest(condition, record, scope).isMet,
        isOppositeMet: opposite && withTest(opposite, record, scope).isMet,
        keys: explains ? new KeyReader(condition.path, scope) : undefined,
        passes: false,
        passed: 0,
        lacking: 0,
        values: new Set<string>(),
        inAll: { records: 0, differing: 0 },
        inOtherwiseSelected: { records: 0, differing: 0 },
      };
    });
    if (!hasOpposite || !patterns) return;
    const [finder, fieldTest] = [matcherFor(patterns).finder(scope), stringTest(matcherFor(patterns), false, scope)];
    this.fitsPattern =
      inFields.length > 0
        ? () => inFields.some(({ steps }) => record.some(steps, fieldTest))
        : (block, start, end) => finder.test(block, start, textEnd(block, start, end));
  }

  /** Counts the record that the reader has open, which is the given part of `block`. */
  read(block: Buffer, start: number, end: number, checksText: boolean): void {
    const { record, tallies } = this;
    for (const facts of this.facts) facts.read(checksText);
    if (this.facts.some(({ hasPath }) => !hasPath)) this.examples.offer(record, this.records);
    this.records++;
    for (const tally of tallies) {
      const { condition, isMet, keys, values } = tally;
      const hasPath = keys?.some(record, (bytes, from, to) => {
        if (values.size < SHOWN_VALUES)
          values.add(excerpt(bytes.toString('utf8', from, Math.min(to, from + KEPT_BYTES)), 40));
        return true;
      });
      if (!hasPath) tally.lacking++;
      tally.passes = isMet() !== condition.negated;
      if (tally.passes) tally.passed++;
    }
    for (const { condition, passes, isOppositeMet, inAll, inOtherwiseSelected } of tallies) {
      if (!isOppositeMet) continue;
      const differs = passes === isOppositeMet();
      const isWanted = this.passesAllBut(condition) && (this.fitsPattern?.(block, start, end) ?? true);
      for (const dissent of isWanted ? [inAll, inOtherwiseSelected] : [inAll]) {
        dissent.records++;
        if (differs) dissent.differing++;
      }
    }
  }

  /** Returns the count among the records that the rest of the query selects or, if the sample has none, among all. */
  dissentOn(condition: Condition | undefined): Dissent | undefined {
    const tally = this.tallies.find((each) => each.condition === condition && each.isOppositeMet);
    return tally?.inOtherwiseSelected.records ? tally.inOtherwiseSelected : tally?.inAll;
  }

  /** Returns a sentence for each condition, saying how many records passed it and how many lacked its path. */
  explanation(): string[] {
    return (this.explains && this.records > 0 ? this.tallies : []).map(({ condition, passed, lacking, values }) => {
      const { text, path, negated } = condition;
      const counts = `${formatCount(passed)} of the first ${plural(this.records, 'record')} passed, and ${formatCount(lacking)} had no ${path.text}`;
      return `${negated ? 'not ' : ''}${excerpt(text)}: ${counts}${values.size > 0 ? `; values include ${[...values].join(', ')}` : ''}`;
    });
  }

  /** Another `!=` holds here in either of its readings. Otherwise two of them would hide each other's effect. */
  private passesAllBut(excepted: Condition): boolean {
    const holding = this.tallies.filter(({ passes, isOppositeMet }) => passes || isOppositeMet?.() === false);
    const holds = (condition: Condition): boolean =>
      condition === excepted || holding.some((tally) => tally.condition === condition);
    const { conditions, alternatives } = this.query;
    return conditions.every(holds) && (alternatives.length === 0 || alternatives.some(holds));
  }
}
