// Recognises a format by its first bytes.

import { deferred } from '../deferred';
import { truncated, ZjError } from '../errors';
import type { Input } from '../source/input';
import { shellWord } from '../wording';

export type Format = 'zstd' | 'gzip' | 'plain';

export const ZSTD_MAGIC = '\x28\xb5\x2f\xfd';
export const GZIP_MAGIC = '\x1f\x8b\x08';

interface Signature {
  name: string;
  magics: string[];
  /** A command that reads the format on stdin, and writes the content. */
  unpack: string;
  /** Set if the command needs its stdin to be a file. */
  seeks?: boolean;
  /** For a magic number so short that text could begin with it. */
  confirm?(head: Buffer): boolean;
}

const variants = (count: number, make: (index: number) => string): string[] =>
  Array.from({ length: count }, (_, index) => make(index));

const SIGNATURES: Signature[] = [
  {
    name: 'zstd',
    magics: [ZSTD_MAGIC, ...variants(16, (low) => `${String.fromCharCode(0x50 + low)}\x2a\x4d\x18`)],
    unpack: 'zjcat',
  },
  { name: 'gzip', magics: [GZIP_MAGIC], unpack: 'zjcat' },
  { name: 'xz', magics: ['\xfd7zXZ\0'], unpack: 'xz -dc' },
  { name: 'lzma', magics: [']\0\0', ']\0\x10\0\0'], unpack: 'xz -dc --format=lzma' },
  { name: 'zlib', magics: ['x\x01', 'x\x5e', 'x\x9c', 'x\xda'], unpack: 'pigz -dcz', confirm: isZlib },
  {
    name: 'bzip2',
    magics: variants(9, (level) => `BZh${level + 1}`).flatMap((head) => [`${head}1AY&SY`, `${head}\x17rE8P`]),
    unpack: 'bzip2 -dc',
  },
  { name: 'lz4', magics: ['\x04\x22\x4d\x18', '\x02\x21\x4c\x18'], unpack: 'lz4 -dc' },
  { name: 'lzip', magics: ['LZIP\x01'], unpack: 'lzip -dc' },
  { name: 'lzop', magics: ['\x89LZO\0'], unpack: 'lzop -dc' },
  { name: 'Snappy', magics: ['\xff\x06\0\0sNaPpY'], unpack: 'snzip -dc' },
  { name: 'zip', magics: ['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08'], unpack: 'unzip -p /dev/stdin', seeks: true },
  { name: '7z', magics: ['7z\xbc\xaf\x27\x1c'], unpack: '7z x -so /dev/stdin', seeks: true },
  { name: 'RAR', magics: ['Rar!\x1a\x07'], unpack: 'bsdtar -xOf -' },
  {
    name: 'Parquet',
    magics: ['PAR1\x15', 'PAR1\x00'],
    unpack: `duckdb -c "COPY (FROM read_parquet('/dev/stdin')) TO '/dev/stdout' (FORMAT json)"`,
    seeks: true,
  },
  { name: 'compress (.Z)', magics: ['\x1f\x9d'], unpack: 'gzip -dc' },
  {
    name: 'zstd from before 0.8',
    magics: variants(6, (version) => `${String.fromCharCode(0x22 + version)}\xb5\x2f\xfd`),
    unpack: 'zstd -dc',
  },
];
const LONGEST_MAGIC = 10;
/** Enough to confirm a signature, or to say what else a file is. */
const HEAD_BYTES = 512;
const FIRST_BYTES = new Set(SIGNATURES.flatMap(({ magics }) => magics.map((magic) => magic.charCodeAt(0))));

/** What comes next in the input. It waits for more bytes only while they could still become a magic number. */
export async function sniff(input: Input): Promise<{ format: Format; foreign?: Signature; cut: boolean }> {
  while (true) {
    const signature = signatureOf(input.peek(HEAD_BYTES));
    if (signature?.name === 'zstd' || signature?.name === 'gzip') return { format: signature.name, cut: false };
    const head = input.peek(LONGEST_MAGIC).toString('latin1');
    const undecided =
      !signature &&
      head.length < LONGEST_MAGIC &&
      SIGNATURES.some(({ magics }) => magics.some((magic) => magic.startsWith(head)));
    if (undecided && (await input.fill(head.length + 1))) continue;
    return {
      format: 'plain',
      foreign: signature,
      cut: head !== '' && [ZSTD_MAGIC, GZIP_MAGIC].some((magic) => magic.startsWith(head)),
    };
  }
}

/** Whether a file's first bytes are those of a format that we know and do not decode. */
export function isForeign(head: Buffer): boolean {
  return !['zstd', 'gzip', undefined].includes(signatureOf(head)?.name);
}

/** The format of a whole input, which must be one that we read and must agree with the file's name. */
export async function detectFormat(input: Input, name: string, passesForeign = false): Promise<Format> {
  const { format, foreign, cut } = await sniff(input);
  if (format !== 'plain' || (foreign && passesForeign)) return format;
  if (foreign)
    throw new ZjError(
      'UNSUPPORTED_FORMAT',
      `is in ${foreign.name} format; search it with --pre ${shellWord(foreign.unpack)}, or unpack it into a pipe with: ${foreign.unpack} < FILE`,
    );
  const extension = /\.(zstd?|gz)$/i.exec(name)?.[0];
  if (cut && (extension || input.available > 1)) throw truncated(input.available);
  if (!extension) return format;
  const remedy = input.available > 0 ? 'download it again, or rename it if it is plain text' : 'download it again';
  throw new ZjError(
    'NOT_COMPRESSED',
    `is named ${extension} but is not compressed: ${describe(input.peek(HEAD_BYTES))}; ${remedy}`,
  );
}

/** Refuses decoded data that is itself an archive, in which a search would silently find nothing or nonsense. */
export function refuseArchive(firstLine: Buffer): void {
  const isTar =
    firstLine[257] === 0x75 &&
    firstLine.toString('latin1', 257, 262) === 'ustar' &&
    firstLine.subarray(0, 257).includes(0);
  const inner = isTar ? { name: 'tar', unpack: 'tar -xOf -', seeks: false } : signatureOf(firstLine);
  if (!inner) return;
  const remedy = inner.seeks ? 'unpack it to a file with zjcat, and search that' : 'search it';
  throw new ZjError(
    'UNSUPPORTED_FORMAT',
    `holds ${inner.name} data, not lines; ${remedy} with --pre ${shellWord(inner.unpack)}`,
  );
}

function signatureOf(bytes: Buffer): Signature | undefined {
  if (!FIRST_BYTES.has(bytes[0])) return undefined;
  const head = bytes.toString('latin1', 0, LONGEST_MAGIC);
  const signature = SIGNATURES.find(({ magics }) => magics.some((magic) => head.startsWith(magic)));
  return signature?.confirm?.(bytes.subarray(0, HEAD_BYTES)) === false ? undefined : signature;
}

/** zlib data holds bytes that no text does, and inflates. */
function isZlib(head: Buffer): boolean {
  if (!head.some((byte) => byte < 9 || (byte > 13 && byte < 27))) return false;
  const { inflateSync, constants } = deferred('node:zlib');
  try {
    inflateSync(head, { finishFlush: constants.Z_SYNC_FLUSH });
    return true;
  } catch {
    return false;
  }
}

function describe(head: Buffer): string {
  if (head.length === 0) return 'it is empty (0 bytes)';
  if (head.every((byte) => byte === 0)) return 'it is zero-filled, like an unfinished download';
  if (/^\s*<(!doctype|html|head|body|\?xml)/i.test(head.toString()))
    return 'it is an HTML or XML page, probably a saved error';
  return head.includes(0) ? 'it has no magic number (see --magicless)' : 'it begins as plain data';
}
