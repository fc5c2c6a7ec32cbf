// Every compressed format that we know. We decode those with `open`, and have the system's command decode those with
// `command`. For the others we say which command unpacks them.

import { attempt, deferred } from '../base';
import { GzipMember } from './gzip/member';
import type { LookAhead } from './look-ahead';
import type { DecodeHooks, DecodeSettings, MemberReader } from './member';
import { ZSTD_MAGIC } from './zstd/frames';
import { zstdReader } from './zstd/reader';

export interface Codec {
  name: string;
  /** With one character for each byte. */
  magics: string[];
  /** For a magic number so short that text could begin with it. */
  confirm?(head: Buffer): boolean;
  /** Without their dots. They decide the names of zfan's outputs, which must not change between releases. */
  extensions: string[];
  /** Set if a file with one of the extensions is taken for compressed without a look inside. */
  isWellKnown?: boolean;
  /** A command that reads the format on stdin and writes the content. THREADS stands for the most that it may use. */
  command?: string;
  /** Set if that command decodes about as fast as a pipe carries its output. */
  isFast?: boolean;
  /** For a format that we do not read: such a command to give as advice or, for a bundle, one that extracts FILE. */
  unpack?: string;
  /** Set if it holds files. They may be compressed in turn, so to search them as one stream could miss their lines. */
  isBundle?: boolean;
  /** Set if the command needs its stdin to be a file. */
  seeks?: boolean;
  open?(input: LookAhead, settings: DecodeSettings, hooks: DecodeHooks): MemberReader;
  /** Set if zeros may follow the last member, as tapes and block devices leave them. */
  allowsPadding?: boolean;
}

const variants = (count: number, make: (index: number) => string): string[] =>
  Array.from({ length: count }, (_, index) => make(index));

export const ZSTD: Codec = {
  name: 'zstd',
  magics: [ZSTD_MAGIC, ...variants(16, (low) => `${String.fromCharCode(0x50 + low)}\x2a\x4d\x18`)],
  extensions: ['zst', 'zstd'],
  isWellKnown: true,
  open: zstdReader,
};

export const CODECS: Codec[] = [
  ZSTD,
  {
    name: 'gzip',
    magics: ['\x1f\x8b\x08'],
    extensions: ['gz'],
    isWellKnown: true,
    open: (input) => ({ next: async () => new GzipMember(input) }),
    allowsPadding: true,
  },
  { name: 'xz', magics: ['\xfd7zXZ\0'], extensions: ['xz'], isWellKnown: true, command: 'xz -dc -TTHREADS' },
  { name: 'lzma', magics: [']\0\0', ']\0\x10\0\0'], extensions: ['lzma'], command: 'xz -dc --format=lzma' },
  {
    name: 'zlib',
    magics: ['x\x01', 'x\x5e', 'x\x9c', 'x\xda'],
    extensions: ['zz'],
    command: 'pigz -dcz',
    confirm: isZlib,
  },
  {
    name: 'bzip2',
    magics: variants(9, (level) => `BZh${level + 1}`).flatMap((head) => [`${head}1AY&SY`, `${head}\x17rE8P`]),
    extensions: ['bz2'],
    isWellKnown: true,
    command: 'bzip2 -dc',
  },
  {
    name: 'lz4',
    magics: ['\x04\x22\x4d\x18', '\x02\x21\x4c\x18'],
    extensions: ['lz4'],
    isWellKnown: true,
    command: 'lz4 -dc',
    isFast: true,
  },
  { name: 'lzip', magics: ['LZIP\x01'], extensions: ['lz'], command: 'lzip -dc --trailing-error' },
  { name: 'lzop', magics: ['\x89LZO\0'], extensions: ['lzo'], command: 'lzop -dc', isFast: true },
  { name: 'Snappy', magics: ['\xff\x06\0\0sNaPpY'], extensions: ['sz'], command: 'snzip -dc', isFast: true },
  {
    name: 'zip',
    magics: ['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08'],
    extensions: ['zip'],
    isWellKnown: true,
    unpack: 'unzip FILE',
    isBundle: true,
  },
  {
    name: '7z',
    magics: ['7z\xbc\xaf\x27\x1c'],
    extensions: ['7z'],
    isWellKnown: true,
    unpack: '7z x FILE',
    isBundle: true,
  },
  { name: 'RAR', magics: ['Rar!\x1a\x07'], extensions: ['rar'], unpack: 'bsdtar -xf FILE', isBundle: true },
  {
    name: 'Parquet',
    magics: ['PAR1\x15', 'PAR1\x00'],
    extensions: ['parquet'],
    unpack: `duckdb -c "COPY (FROM read_parquet('/dev/stdin')) TO '/dev/stdout' (FORMAT json)"`,
    seeks: true,
  },
  { name: 'compress (.Z)', magics: ['\x1f\x9d'], extensions: ['z'], command: 'gzip -dc' },
  {
    name: 'zstd from before 0.8',
    magics: variants(6, (version) => `${String.fromCharCode(0x22 + version)}\xb5\x2f\xfd`),
    extensions: [],
    command: 'zstd -dc',
    isFast: true,
  },
];

export const BUILT_IN = CODECS.filter(({ open }) => open);

export function isReadable(codec?: Codec): boolean {
  return Boolean(codec?.open ?? codec?.command);
}

/** The extensions of some codecs, and any others, as a group in a regular expression. Each has its dot. */
function extensionsOf(codecs: Codec[], ...others: string[]): string {
  return `(?:\\.(?:${[...codecs.flatMap(({ extensions }) => extensions), ...others].join('|')}))`;
}

const WELL_KNOWN = CODECS.filter(({ isWellKnown }) => isWellKnown);

/** Each matches the end of a file's name. */
export const Extension = {
  zstd: new RegExp(`${extensionsOf([ZSTD])}$`, 'i'),
  builtIn: new RegExp(`${extensionsOf(BUILT_IN)}$`, 'i'),
  readable: new RegExp(`${extensionsOf(CODECS.filter(isReadable))}$`, 'i'),
  compressed: new RegExp(`${extensionsOf(WELL_KNOWN, 'tgz')}$`, 'i'),
  /** All the layers that a command may unpack. Brotli and tar have no magic number at their start. */
  packed: new RegExp(`${extensionsOf(CODECS, 'br', 'tar', 'tgz', 'txz')}+$`, 'i'),
};

/** zlib data holds bytes that no text does, and inflates. */
function isZlib(head: Buffer): boolean {
  if (!head.some((byte) => byte < 9 || (byte > 13 && byte < 27))) return false;
  const { inflateSync, constants } = deferred('node:zlib');
  return attempt(() => inflateSync(head, { finishFlush: constants.Z_SYNC_FLUSH })) !== undefined;
}
