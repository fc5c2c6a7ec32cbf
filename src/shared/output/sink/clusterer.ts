// --cluster-by: gathers lines into batches, and gives each batch back with the records of one value together.
//
// Values come in the order of their first records. Lines before the first of those, such as a header, stay in front.
// Later lines without the key go last, so that they cannot crowd the start, by which a reader knows the format.
// Where a batch ends depends on the lines alone, and not on the pieces in which they arrive.

import { excerpt, formatSize, shellWord, ZjError } from '../../base';
import { isCanonicalScalar, JsonRecord, type Key, KeyReader, scalarText, writeText } from '../../record';
import { ByteWriter, LF, Lines, NO_BYTES, type Scope } from '../../simd';
import { finishEntry, HEADER_BYTES, WORD_BYTES } from '../count/entries';
import { RowBatch } from './row-batch';

export interface Clustering {
  key: Key;
  batchBytes: number;
}

const PIECE_BYTES = 256 * 1024;
/** So many bytes of entries are added to the batch at a time, while they are still in the processor's cache. */
const ADDED_BYTES = 32 * 1024;
const MAX_LINE_BYTES = 2 ** 28;
/** The first word of an entry's key. The text of a value follows it. */
const Kind = { keyless: 0, opening: 1, value: 2 };
/** An entry with the key of the lines that go last, and an empty row. */
const KEYLESS_ENTRY = Buffer.of(0, 0, 0, 0, WORD_BYTES, 0, 0, 0, Kind.keyless, 0, 0, 0);

export class Clusterer {
  private readonly record: JsonRecord;
  private readonly reader: KeyReader;
  /** What has been written since the last newline. */
  private readonly unread: ByteWriter;
  private readonly entries: ByteWriter;
  private batch: RowBatch;
  private records = 0;
  private badLines = 0;
  private hasSeenKey = false;
  private hasWarned = false;

  constructor(
    private readonly settings: Clustering,
    scope: Scope,
    private readonly warn: (message: string) => void,
  ) {
    this.record = new JsonRecord(scope);
    this.reader = new KeyReader(settings.key, scope);
    this.unread = new ByteWriter(scope);
    this.entries = new ByteWriter(scope);
    this.batch = new RowBatch(settings.batchBytes, KEYLESS_ENTRY);
  }

  /** Yields the batches that these bytes fill, in pieces that are each valid until the next. */
  *write(bytes: Buffer): Generator<Buffer> {
    const { unread, entries } = this;
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      const piece = bytes.subarray(at, at + PIECE_BYTES);
      unread.bytes(piece);
      if (!piece.includes(LF)) {
        if (unread.length > MAX_LINE_BYTES)
          throw new ZjError(
            'LINE_TOO_LONG',
            `--cluster-by takes no line over ${formatSize(MAX_LINE_BYTES)}; leave it out`,
          );
        continue;
      }
      const text = unread.take();
      const lines = new Lines(text.subarray(0, text.lastIndexOf(LF) + 1));
      for (let start = 0, end = 0; start < lines.block.length; start = end) {
        end = lines.endOf(start);
        this.addEntry(lines.block, start, end);
        if (entries.length < ADDED_BYTES) continue;
        this.batch.add(entries.take());
        if (this.batch.isFull) yield* this.flush();
      }
      unread.length = text.copy(text, 0, lines.block.length);
      yield NO_BYTES;
    }
  }

  /** Ends the batch. */
  *flush(): Generator<Buffer> {
    if (!this.hasSeenKey && !this.hasWarned) this.reportMissingKey();
    this.batch.add(this.entries.take());
    yield* this.batch.rows();
    this.batch.release();
    this.batch = new RowBatch(this.settings.batchBytes, KEYLESS_ENTRY);
  }

  /** A last line with no newline gets one, since it may not stay last. */
  *end(): Generator<Buffer> {
    if (this.unread.length > 0) yield* this.write(Buffer.of(LF));
    yield* this.flush();
    this.close();
  }

  close(): void {
    this.batch.release();
  }

  private addEntry(block: Buffer, lineStart: number, lineEnd: number): void {
    const { record, entries } = this;
    const kind = record.open(block, lineStart, lineEnd);
    if (this.records + this.badLines === 0)
      refuseArray(block.toString('latin1', lineStart, lineEnd), this.settings.key);
    if (kind === 'record') this.records++;
    else if (kind === 'bad') this.badLines++;
    const start = entries.length;
    const keyStart = start + HEADER_BYTES + lineEnd - lineStart;
    entries.reserve(keyStart + WORD_BYTES - start);
    entries.length += HEADER_BYTES;
    entries.bytes(block, lineStart, lineEnd);
    entries.length += WORD_BYTES;
    const hasKey = kind === 'record' && this.reader.some(record, this.writeValue);
    entries.view.setInt32(keyStart, hasKey ? Kind.value : this.hasSeenKey ? Kind.keyless : Kind.opening, true);
    finishEntry(entries, start, keyStart);
  }

  /** Values that are equal for `=` get the same text, such as 62, 62.0 and "62". */
  private readonly writeValue = (block: Buffer, start: number, end: number): boolean => {
    if (isCanonicalScalar(block, start, end)) writeText(block, start, end, 'none', this.entries);
    else this.entries.text(scalarText(block, start, end));
    this.hasSeenKey = true;
    return true;
  };

  /** No line so far has the key. That is an error if most of them are not JSON, and otherwise gets one warning. */
  private reportMissingKey(): void {
    if (this.badLines > 0 && this.badLines >= this.records)
      throw new ZjError(
        'UNSUPPORTED_FORMAT',
        '--cluster-by needs JSON records in UTF-8, and these lines are not; convert them with zjgrep --fields, or use --index alone',
      );
    this.hasWarned = this.records > 0;
    if (this.hasWarned)
      this.warn(
        `the first records have no ${excerpt(this.settings.key.text)}, so --cluster-by leaves their order; check the key with zjgrep --list-fields`,
      );
  }
}

/** To move the lines of an array would put its brackets and commas in the wrong places. */
function refuseArray(firstLine: string, { steps }: Key): void {
  if (steps[0].type !== 'key' || !/^(?:\xef\xbb\xbf)?\s*\[\s*(?:\{\s*"|\{?\s*$)/.test(firstLine)) return;
  const remedy = `convert it first, as with: jq -c ${shellWord('.[]')}`;
  throw new ZjError('UNSUPPORTED_FORMAT', `--cluster-by needs JSON Lines, and this is one array; ${remedy}`);
}
