// Finds where the games of PGN begin. A game begins at a tag that follows moves. A game may have no moves, so one also
// begins at a tag that the game before it already has, if that tag is Event or follows a blank line.
//
// The state between two lines is 0 after moves. Among a game's tags it is their names with spaces between them, and
// then a line break if the last line was blank.
import { Lines } from '../../simd';
import { type Framing, Records, type State } from '../framing';
import { kindOfLine, seamIn, tagName } from './pgn-lines';
import { hasBytesAt, skipByteOrderMark } from './record';

const EVENT = Buffer.from('[Event');

export const gameFraming: Framing = {
  remedy: 'raise --max-line-bytes if it really is one game',
  // Most lines are tags, and in this state only an Event begins a game.
  guess: () => 'Event',
  recordsOf: (block) => new Games(block),
  cut(block, entering) {
    const all = new Games(block);
    const first = all.nextStart(0, entering);
    if (first === block.length)
      return { entering, leaving: all.leaving, first: -1, last: -1, records: () => new Games(block.subarray(0, 0)) };
    const rest = new Games(block.subarray(first));
    const last = first + rest.startOf(rest.block.length - 1);
    const records = (): Records => new Games(block.subarray(first, last), all.hasSeam || rest.hasSeam);
    return { entering, leaving: rest.leaving, first, last, records };
  },
  seams(block) {
    const seams: number[] = [];
    new Lines(block).each([0, block.length], (start, end) => {
      if (kindOfLine(block, start, end) === 'seam') seams.push(seamIn(block, start, end));
    });
    return seams;
  },
};

/** Seeks a game's bounds only on request, so a rare match costs no pass over the other lines. */
class Games extends Records {
  /** The state after the block. It is known once a search for a start has come to the block's end. */
  leaving: State = 0;
  /** The starts of consecutive games, and then the end of the last of them. */
  private bounds = [0];
  /** The index in `bounds` of the game that was last looked up. */
  private index = 0;
  /** The end of each game that was found around a match, by its start, for the later pass that reads those games. */
  private readonly ends = new Map<number, number>();

  constructor(
    block: Buffer,
    override hasSeam = false,
  ) {
    super(block);
  }

  override startOf(at: number): number {
    this.seekGame(at);
    return this.bounds[this.index];
  }

  override endOf(at: number): number {
    const known = this.ends.get(at);
    if (known !== undefined) return known;
    this.seekGame(at);
    const { bounds, index } = this;
    if (at > bounds[index]) this.ends.set(bounds[index], bounds[index + 1]);
    return bounds[index + 1];
  }

  override isRecord(start: number, end: number): boolean {
    let line = start;
    while (line < end && this.block[line] <= 0x20) line++;
    return line < end;
  }

  /** Returns the first start from `from` on, or the block's length. The state '' says that a game begins at `from`. */
  nextStart(from: number, entering: State): number {
    const { block, lines } = this;
    let isInTags = entering !== 0;
    let isAfterBlank = typeof entering === 'string' && entering.endsWith('\n');
    // Few games need the names of their tags, so the names are gathered late.
    let names: Set<string> | undefined;
    let namedTo = from;
    const namesBefore = (end: number): Set<string> => {
      names ??= new Set(String(entering).split(/[ \n]/));
      lines.each([namedTo, end], (start, next) => {
        if (kindOfLine(block, start, next) === 'tag') names?.add(tagName(block, start, 'latin1'));
      });
      namedTo = end;
      return names;
    };
    for (let at = entering === '' ? lines.endOf(from) : from, end = at; at < block.length; at = end) {
      end = lines.endOf(at);
      const kind = this.kindOf(at, end);
      if (kind === 'tag') {
        if (!isInTags) return at;
        const mayBegin = isAfterBlank || isEvent(block, at);
        if (mayBegin && namesBefore(at).has(tagName(block, at, 'latin1'))) return at;
      }
      if (kind === 'moves') isInTags = false;
      if (kind !== 'remark') isAfterBlank = kind === 'blank';
    }
    this.leaving = isInTags ? [...namesBefore(block.length)].join(' ') + (isAfterBlank ? '\n' : '') : 0;
    return block.length;
  }

  private seekGame(at: number): void {
    let known = this.bounds[this.bounds.length - 1];
    if (at < this.bounds[0] || at >= known) {
      const sure = this.sureStart(at, at >= known ? known : 0);
      if (sure !== known) this.bounds = [sure];
      for (known = sure; known <= at && known < this.block.length; this.bounds.push(known))
        known = this.nextStart(known, this.kindOf(known, this.lines.endOf(known)) === 'tag' ? '' : 0);
      this.index = this.bounds.length - 2;
    }
    while (this.bounds[this.index] > at) this.index--;
    while (this.bounds[this.index + 1] <= at) this.index++;
  }

  /** Goes back from `at` to a tag that follows moves, since that begins a game whatever came before, or to `floor`. */
  private sureStart(at: number, floor: number): number {
    const { lines } = this;
    let tag = -1;
    for (let start = lines.startOf(at), end = lines.endOf(at); start > floor; start = lines.startOf(start - 1)) {
      const kind = this.kindOf(start, end);
      if (kind === 'moves' && tag >= 0) return tag;
      if (kind === 'tag') tag = start;
      end = start;
    }
    return floor;
  }

  private kindOf(start: number, end: number): 'tag' | 'blank' | 'remark' | 'moves' {
    const kind = kindOfLine(this.block, start, end);
    if (kind !== 'seam') return kind;
    this.hasSeam = true;
    return 'moves';
  }
}

function isEvent(block: Buffer, start: number): boolean {
  return hasBytesAt(block, skipByteOrderMark(block, start), EVENT) && tagName(block, start, 'latin1') === 'Event';
}
