// Recognises a format by its first bytes.
import { truncated, ZjError } from '../errors';
import type { Input } from '../source/input';

export type Format = 'zstd' | 'gzip' | 'plain';

export const ZSTD_MAGIC = '\x28\xb5\x2f\xfd';
export const GZIP_MAGIC = '\x1f\x8b\x08';

interface Signature {
  name: string;
  magics: string[];
  /** A command that writes the content to a pipe. */
  unpack: string;
}

const variants = (count: number, make: (index: number) => string): string[] =>
  Array.from({ length: count }, (_, index) => make(index));

const SIGNATURES: Signature[] = [
  {
    name: 'zstd',
    magics: [ZSTD_MAGIC, ...variants(16, (low) => `${String.fromCharCode(0x50 + low)}\x2a\x4d\x18`)],
    unpack: 'zjcat FILE',
  },
  { name: 'gzip', magics: [GZIP_MAGIC], unpack: 'zjcat FILE' },
  { name: 'xz', magics: ['\xfd7zXZ\0'], unpack: 'xz -dc FILE' },
  {
    name: 'bzip2',
    magics: variants(9, (level) => `BZh${level + 1}`).flatMap((head) => [`${head}1AY&SY`, `${head}\x17rE8P`]),
    unpack: 'bzip2 -dc FILE',
  },
  { name: 'lz4', magics: ['\x04\x22\x4d\x18', '\x02\x21\x4c\x18'], unpack: 'lz4 -dc FILE' },
  { name: 'zip', magics: ['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08'], unpack: 'unzip -p FILE' },
  { name: '7z', magics: ['7z\xbc\xaf\x27\x1c'], unpack: '7z x -so FILE' },
  {
    name: 'Parquet',
    magics: ['PAR1\x15', 'PAR1\x00'],
    unpack: `duckdb -c "COPY (FROM 'FILE') TO '/dev/stdout' (FORMAT json)"`,
  },
  { name: 'compress (.Z)', magics: ['\x1f\x9d'], unpack: 'gzip -dc FILE' },
  {
    name: 'zstd from before 0.8',
    magics: variants(6, (version) => `${String.fromCharCode(0x22 + version)}\xb5\x2f\xfd`),
    unpack: 'zstd -dc FILE',
  },
];
const LONGEST_MAGIC = 10;

/** What comes next in the input. It waits for more bytes only while they could still become a magic number. */
export async function sniff(input: Input): Promise<{ format: Format; foreign?: Signature; cut: boolean }> {
  while (true) {
    const head = input.peek(LONGEST_MAGIC).toString('latin1');
    const signature = signatureOf(head);
    if (signature?.name === 'zstd' || signature?.name === 'gzip') return { format: signature.name, cut: false };
    const undecided = !signature && SIGNATURES.some(({ magics }) => magics.some((magic) => magic.startsWith(head)));
    if (undecided && (await input.fill(head.length + 1))) continue;
    return {
      format: 'plain',
      foreign: signature,
      cut: head !== '' && [ZSTD_MAGIC, GZIP_MAGIC].some((magic) => magic.startsWith(head)),
    };
  }
}

/** The format of a whole input, which must be one that we read and must agree with the file's name. */
export async function detectFormat(input: Input, name: string): Promise<Format> {
  const { format, foreign, cut } = await sniff(input);
  if (foreign)
    throw new ZjError(
      'UNSUPPORTED_FORMAT',
      `is in ${foreign.name} format; unpack it into a pipe with: ${foreign.unpack}`,
    );
  const extension = /\.(zstd?|gz)$/i.exec(name)?.[0];
  if (cut && (extension || input.available > 1)) throw truncated(input.available);
  if (format !== 'plain' || !extension) return format;
  const remedy = input.available > 0 ? 'download it again, or rename it if it is plain text' : 'download it again';
  throw new ZjError(
    'NOT_COMPRESSED',
    `is named ${extension} but is not compressed: ${describe(input.peek(512))}; ${remedy}`,
  );
}

/** Refuses decoded data that is itself an archive, in which a search would silently find nothing or nonsense. */
export function refuseArchive(firstLine: Buffer): void {
  const isTar = firstLine.toString('latin1', 257, 262) === 'ustar' && firstLine.subarray(0, 257).includes(0);
  const inner = isTar
    ? { name: 'tar', unpack: 'tar -xOf FILE' }
    : signatureOf(firstLine.toString('latin1', 0, LONGEST_MAGIC));
  if (!inner) return;
  const unpack = inner.unpack.replace('FILE', '-');
  throw new ZjError(
    'UNSUPPORTED_FORMAT',
    `holds ${inner.name} data, not lines; unpack it into a pipe with: zjcat FILE | ${unpack}`,
  );
}

function signatureOf(head: string): Signature | undefined {
  return SIGNATURES.find(({ magics }) => magics.some((magic) => head.startsWith(magic)));
}

function describe(head: Buffer): string {
  if (head.length === 0) return 'it is empty (0 bytes)';
  if (head.every((byte) => byte === 0)) return 'it is zero-filled, like an unfinished download';
  if (/^\s*<(!doctype|html|head|body|\?xml)/i.test(head.toString()))
    return 'it is an HTML or XML page, probably a saved error';
  return head.includes(0) ? 'it has no magic number (see --magicless)' : 'it begins as plain data';
}
