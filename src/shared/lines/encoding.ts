import { isUtf8 } from 'node:buffer';
import { usageError, ZjError } from '../errors';
import type { Scope } from '../kernels/memory';
import type { Chunk } from './chunk';

const BOMS = [
  { name: 'utf-32', bytes: '\xff\xfe\0\0' },
  { name: 'utf-32', bytes: '\0\0\xfe\xff' },
  { name: 'utf-8', bytes: '\xef\xbb\xbf' },
  { name: 'utf-16le', bytes: '\xff\xfe' },
  { name: 'utf-16be', bytes: '\xfe\xff' },
];
/** Names that Buffer, Python or iconv know and TextDecoder does not. */
const ALIASES = new Map(
  Object.entries({
    utf16le: 'utf-16le',
    utf16be: 'utf-16be',
    utf16: 'utf-16le',
    ucs2: 'utf-16le',
    'latin-1': 'latin1',
    binary: 'latin1',
    cp932: 'shift_jis',
  }),
);
const SNIFF_BYTES = 64 * 1024;

export interface EncodingSettings {
  /** A byte order mark overrides it. */
  encoding?: string;
  queryBeyondAscii: boolean;
}

export function checkEncoding(name: string): string {
  try {
    return new TextDecoder(ALIASES.get(name.toLowerCase()) ?? name).encoding;
  } catch {
    throw usageError(`--encoding: Node knows no encoding '${name}'; try latin1, windows-1252, utf-16le or shift_jis`);
  }
}

/** The text of a small file, such as a list of patterns. */
export function decodeText(bytes: Buffer): string {
  const { name, length } = byteOrderMark(bytes);
  const encoding = name ?? guessUtf16(bytes) ?? 'utf-8';
  if (encoding === 'utf-8' && !isUtf8(bytes))
    throw usageError('is not UTF-8 or UTF-16; convert it, as with: iconv -f latin1 -t utf8');
  return new TextDecoder(encoding).decode(bytes.subarray(length));
}

/** Converts chunks to UTF-8 and drops a byte order mark. `onMark` hears how many bytes a UTF-8 one took. */
export async function* toUtf8<Work>(
  chunks: AsyncIterable<Chunk<Work>>,
  { encoding, queryBeyondAscii }: EncodingSettings,
  scope: Scope,
  hooks: { warn(message: string): void; onMark(bytes: number): void },
): AsyncGenerator<Chunk<Work>> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let converted: Buffer | undefined;
  /** The first bytes, while they might still become a mark. */
  let held: Buffer | undefined = Buffer.alloc(0);
  let unsniffed = 0;

  const convert = (text: string): Chunk<Work> => {
    if (!converted || converted.length < 3 * text.length)
      converted = scope.enlarge(converted ?? scope.allocate(0), 0, 3 * text.length + 1);
    return { bytes: converted.subarray(0, converted.write(text)) };
  };
  const begin = (head: Buffer): Buffer => {
    const mark = byteOrderMark(head);
    const name = mark.name ?? encoding;
    if (name && name !== 'utf-8') decoder = new TextDecoder(name, { ignoreBOM: true });
    else hooks.onMark(mark.length);
    if (!name) unsniffed = SNIFF_BYTES;
    held = undefined;
    return head.subarray(mark.length);
  };
  // Node 20 reads windows-1252 as Latin-1 unless it is told that more may follow.
  const pass = (bytes: Buffer, work?: Work): Chunk<Work> =>
    decoder ? convert(decoder.decode(bytes, { stream: true })) : { bytes, work };

  for await (const chunk of chunks) {
    let { bytes, work } = chunk;
    if (held) {
      if (held.length > 0) [bytes, work] = [Buffer.concat([held, bytes]), undefined];
      const head = bytes.toString('latin1', 0, 4);
      if (BOMS.some((mark) => mark.bytes.length > head.length && mark.bytes.startsWith(head))) {
        held = Buffer.from(bytes);
        continue;
      }
      bytes = begin(bytes);
    }
    if (unsniffed > 0) {
      const doubt = doubtAbout(bytes.subarray(0, unsniffed), queryBeyondAscii);
      unsniffed = doubt ? 0 : unsniffed - bytes.length;
      if (doubt) hooks.warn(doubt);
    }
    yield pass(bytes, work);
  }
  if (held?.length) yield pass(begin(held));
  if (decoder) yield convert(decoder.decode());
}

function byteOrderMark(bytes: Buffer): { name?: string; length: number } {
  const head = bytes.toString('latin1', 0, 4);
  const mark = BOMS.find((each) => head.startsWith(each.bytes));
  if (mark?.name === 'utf-32')
    throw new ZjError('UNSUPPORTED_FORMAT', 'is UTF-32; convert it with: zjcat FILE | iconv -f utf32 -t utf8');
  return { name: mark?.name, length: mark?.bytes.length ?? 0 };
}

function doubtAbout(sample: Buffer, queryBeyondAscii: boolean): string | undefined {
  const utf16 = guessUtf16(sample);
  if (utf16) return `looks like UTF-16 without a byte order mark, so matches may be missed; pass --encoding ${utf16}`;
  if (!queryBeyondAscii) return undefined;
  // A chunk's edge may cut a character, so the partial ones at either end are left out.
  let [start, end] = [0, sample.length];
  while (start < 3 && (sample[start] & 0xc0) === 0x80) start++;
  while (end > sample.length - 3 && (sample[end - 1] & 0xc0) === 0x80) end--;
  if (sample[end - 1] >= 0xc0) end--;
  if (isUtf8(sample.subarray(start, end))) return undefined;
  return 'is not UTF-8, so text beyond ASCII may be missed; name its encoding, as in --encoding windows-1252';
}

/** In UTF-16, ASCII (spaces, digits and line ends, at least) puts zeros in every other byte, and only there. */
function guessUtf16(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, 4096);
  if (!sample.includes(0)) return undefined;
  const lone = [0, 0];
  for (let at = 0; at + 1 < sample.length; at += 2)
    if ((sample[at] === 0) !== (sample[at + 1] === 0)) lone[sample[at] === 0 ? 0 : 1]++;
  const most = Math.max(...lone);
  if (most < 2 || most < sample.length / 16 || Math.min(...lone) > most / 8) return undefined;
  return lone[1] > lone[0] ? 'utf-16le' : 'utf-16be';
}
