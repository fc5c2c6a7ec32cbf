import { isUtf8, transcode } from 'node:buffer';
import { usageError } from '../../base';
import { ByteWriter, NO_BYTES, type Scope } from '../../simd';
import { type CharsetDecoder, charsetDecoder } from './charsets';

/** Decoded bytes, cut anywhere, and valid until the next chunk is asked for. */
export interface Chunk<Work = never> {
  bytes: Buffer;
  /** What has already been worked out about the lines that lie wholly inside the chunk. */
  work?: Work;
  /** Set, with no bytes, in place of a part of the input that is not searched. It ends where a line begins. */
  skipped?: { bytes: number; lines: number };
}

const BOMS = [
  { name: 'utf-32le', bytes: '\xff\xfe\0\0' },
  { name: 'utf-32be', bytes: '\0\0\xfe\xff' },
  { name: 'utf-8', bytes: '\xef\xbb\xbf' },
  { name: 'utf-16le', bytes: '\xff\xfe' },
  { name: 'utf-16be', bytes: '\xfe\xff' },
];
const ZEROS = Buffer.alloc(4096);
/** So much is converted at a time, since a short string stays in the cache and is soon collected. */
const PIECE_BYTES = 32 * 1024;

/** The text of a small file, such as a list of patterns. */
export function decodeText(bytes: Buffer): string {
  const { name = 'utf-8', length } = byteOrderMark(bytes);
  if (name === 'utf-8' && !isUtf8(bytes))
    throw usageError('is not UTF-8, and has no byte order mark; convert it, as with: iconv -f latin1 -t utf8');
  const decoder = charsetDecoder(name, Infinity);
  return decoder.write(bytes.subarray(length)) + decoder.end();
}

/**
 * Converts chunks to UTF-8, and drops what comes before the text: a run of NULs, such as a log has after it was
 * truncated in place, and a byte order mark. A mark overrides `encoding`.
 */
export async function* toUtf8<Work>(
  chunks: AsyncIterable<Chunk<Work>>,
  { encoding, maxLineBytes }: { encoding?: string; maxLineBytes: number },
  scope: Scope,
): AsyncGenerator<Chunk<Work>> {
  let decoder: CharsetDecoder | undefined;
  let converted: ByteWriter | undefined;
  /** The first bytes, while they might still be padding or become a mark. */
  let held: Buffer | undefined = NO_BYTES;

  const convert = (from: CharsetDecoder, bytes: Buffer, isLast = false): Chunk<Work> => {
    converted ??= new ByteWriter(scope);
    for (let at = 0; at < bytes.length; at += PIECE_BYTES)
      writeAsUtf8(from.write(bytes.subarray(at, at + PIECE_BYTES)), converted);
    if (isLast) writeAsUtf8(from.end(), converted);
    return { bytes: converted.take() };
  };
  /** The bytes from where the text begins, or undefined if that is not yet known. */
  const begin = (head: Buffer, isAll: boolean): Buffer | undefined => {
    const isUndecided = (bytes: Buffer): boolean =>
      !isAll &&
      bytes.length < 4 &&
      BOMS.some((mark) => mark.bytes.length > bytes.length && mark.bytes.startsWith(bytes.toString('latin1')));
    const rest = isUndecided(head) ? head : head.subarray(paddingBytes(head, encoding));
    if (isUndecided(rest)) {
      held = Buffer.from(rest);
      return undefined;
    }
    const mark = byteOrderMark(rest);
    const name = mark.name ?? encoding;
    if (name && name !== 'utf-8') decoder = charsetDecoder(name, maxLineBytes);
    held = undefined;
    return rest.subarray(mark.length);
  };

  for await (const chunk of chunks) {
    let { bytes, work } = chunk;
    if (chunk.skipped) {
      held = undefined;
      yield chunk;
      continue;
    }
    if (held) {
      if (held.length > 0) [bytes, work] = [Buffer.concat([held, bytes]), undefined];
      const text = begin(bytes, false);
      const dropped = bytes.length - (text ?? held).length;
      if (dropped > 0 && !decoder) yield { bytes: NO_BYTES, skipped: { bytes: dropped, lines: 0 } };
      if (!text) continue;
      bytes = text;
    }
    yield decoder ? convert(decoder, bytes) : { bytes, work };
  }
  const rest = held?.length ? begin(held, true) : undefined;
  if (decoder) yield convert(decoder, rest ?? NO_BYTES, true);
  else if (rest) yield { bytes: rest };
}

/** Beyond ASCII, `transcode` is several times as fast as `Buffer.write`. */
function writeAsUtf8(text: string, out: ByteWriter): void {
  if (text !== '') out.bytes(transcode(Buffer.from(text, 'utf16le'), 'utf16le', 'utf8'));
}

/** The length of the run of NULs at the start. In big-endian UTF-16 and UTF-32, the first character has some of its own. */
function paddingBytes(head: Buffer, encoding = ''): number {
  if (head[0] !== 0) return 0;
  let length = 0;
  while (head.subarray(length, length + ZEROS.length).equals(ZEROS)) length += ZEROS.length;
  while (head[length] === 0) length++;
  if (head[length] === 0xfe && head[length + 1] === 0xff) return length === 2 ? 0 : length;
  if (/32|ucs-?4/.test(encoding)) return length - (length % 4);
  return encoding.startsWith('utf-16') ? length - (length % 2) : length;
}

function byteOrderMark(bytes: Buffer): { name?: string; length: number } {
  const head = bytes[0] === 0 || bytes[0] >= 0xef ? bytes.toString('latin1', 0, 4) : '';
  const mark = BOMS.find((each) => head.startsWith(each.bytes));
  return { name: mark?.name, length: mark?.bytes.length ?? 0 };
}
