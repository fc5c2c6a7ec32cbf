// Recognises a format by its first bytes.

import { shellWord, ZjError } from '../base';
import { BUILT_IN, CODECS, type Codec, Extension, isReadable } from './codecs';
import type { LookAhead } from './look-ahead';
import { truncated } from './member';

/** Its magic number is not at its start. */
const TAR: Codec = { name: 'tar', magics: [], extensions: [], unpack: 'tar -xf FILE', isBundle: true };
const LONGEST_MAGIC = 10;
/** Enough to confirm a magic number, or to say what else a file is. */
export const HEAD_BYTES = 512;
const WEB_PAGE = /^\s*<(!doctype|html|head|body|\?xml)\b/i;
/** A scraper may store a server's error page, and then go on with its records. */
const DATA_AFTER_PAGE = /<\/html>\s*[^\s<]|>\s*\n\{\s*"/i;
const POINTERS = [
  {
    shape: /^version https:\/\/git-lfs\.github\.com\/spec\/v1\r?\n(ext-.*\r?\n)*oid /,
    noun: 'a Git LFS pointer',
    remedy: 'fetch the file with git lfs pull or by its download address',
  },
  { shape: /^\/annex\/objects\/\S+\s*$/, noun: 'a git-annex pointer', remedy: 'fetch the file with git annex get' },
];
/** The first bytes of those three, with spaces and a byte order mark. */
const STAND_IN_STARTS = Buffer.from('v/< \t\r\n\ufeff');
const FIRST_BYTES = new Set(CODECS.flatMap(({ magics }) => magics.map((magic) => magic.charCodeAt(0))));

/**
 * The codec of what comes next, if any, or whether the input ends inside a magic number. It waits for more bytes only
 * while they could still become one.
 */
export async function sniff(input: LookAhead): Promise<{ codec?: Codec; cut?: boolean }> {
  while (true) {
    const codec = codecOf(input.peek(HEAD_BYTES));
    if (codec) return { codec };
    const head = input.peek(LONGEST_MAGIC).toString('latin1');
    const couldGrow =
      head.length < LONGEST_MAGIC && CODECS.some(({ magics }) => magics.some((magic) => magic.startsWith(head)));
    if (couldGrow && (await input.fill(head.length + 1))) continue;
    return { cut: head !== '' && BUILT_IN.some(({ magics }) => magics[0].startsWith(head)) };
  }
}

/** The codec of a whole input, which must be one that we read and must agree with the file's name. Undefined for plain data. */
export async function detectCodec(input: LookAhead, name: string, passesForeign = false): Promise<Codec | undefined> {
  const { codec, cut } = await sniff(input);
  if (codec?.open) return codec;
  if (codec && passesForeign) return undefined;
  if (isReadable(codec)) return codec;
  if (codec) throw new ZjError('UNSUPPORTED_FORMAT', `is in ${codec.name} format; ${howToRead(codec)}`);
  const [extension] = (passesForeign ? Extension.builtIn : Extension.readable).exec(name) ?? [];
  if (cut && (extension || input.available > 1)) throw truncated(input.available);
  if (!extension || !Extension.compressed.test(extension)) return undefined;
  const head = input.peek(HEAD_BYTES);
  const inner = BUILT_IN.map(({ name, magics }) => ({ name, at: head.indexOf(magics[0], 0, 'latin1') })).find(
    ({ at }) => at > 0,
  );
  // Text or zeros are more likely a failed download than something for a command to unpack.
  if (passesForeign && (inner || (head.includes(0) && !isZeros(head)))) return undefined;
  const pointer = pointerIn(head);
  const remedy = pointer?.remedy ?? `download it again${head.length > 0 ? ', or rename it if it is plain text' : ''}`;
  throw new ZjError(
    'NOT_COMPRESSED',
    inner
      ? `is named ${extension}, but a ${inner.name} frame begins only at byte ${inner.at}; use --pre with a command that removes what surrounds the frames`
      : `is named ${extension} but is not compressed: ${pointer ? `it is ${pointer.noun}` : describe(head)}; ${remedy}`,
  );
}

/** Refuses decoded data that is itself an archive, in which a search would silently find nothing or nonsense. */
export function refuseArchive(firstLine: Buffer): void {
  const isTar =
    firstLine[257] === 0x75 &&
    firstLine.toString('latin1', 257, 262) === 'ustar' &&
    firstLine.subarray(0, 257).includes(0);
  const inner = isTar ? TAR : codecOf(firstLine);
  if (!inner) return;
  // Only tar decodes the layer around it by itself.
  const firstStep = inner.seeks || (inner.isBundle && !isTar) ? 'decode it to a file with zjcat, then ' : '';
  throw new ZjError('UNSUPPORTED_FORMAT', `holds ${inner.name} data, not lines; ${firstStep}${howToRead(inner)}`);
}

function howToRead({ unpack = 'zjcat', isBundle }: Codec): string {
  return isBundle
    ? `unpack it in an empty folder with \`${unpack}\`, and search that with zjgrep -r`
    : `search it with --pre ${shellWord(unpack)}`;
}

/**
 * Refuses what a failed download leaves in place of a file, given the file's first decoded bytes. A web page is refused
 * only under the name of a format that it cannot be, and only if no data follows it.
 */
export function refuseStandIn(text: Buffer, name: string): void {
  if (text.length === 0 || !STAND_IN_STARTS.includes(text[0]) || name === '' || name === '-') return;
  const head = text.subarray(0, HEAD_BYTES);
  const pointer = pointerIn(head);
  const isPage = WEB_PAGE.test(head.toString()) && /\.(jsonl?|ndjson|[ct]sv|pgn)(\.(gz|zstd?))?$/i.test(name);
  if (pointer || (isPage && !DATA_AFTER_PAGE.test(text.toString('latin1'))))
    throw new ZjError(
      'UNSUPPORTED_FORMAT',
      `is ${pointer?.noun ?? 'a web page'}, and not the data; ${pointer?.remedy ?? 'download it again'}, or to read this text, pass it on stdin`,
    );
}

/** The codec whose magic number these bytes begin with. */
export function codecOf(bytes: Buffer): Codec | undefined {
  if (!FIRST_BYTES.has(bytes[0])) return undefined;
  const head = bytes.toString('latin1', 0, LONGEST_MAGIC);
  const codec = CODECS.find(({ magics }) => magics.some((magic) => head.startsWith(magic)));
  return codec?.confirm?.(bytes.subarray(0, HEAD_BYTES)) === false ? undefined : codec;
}

function pointerIn(head: Buffer): (typeof POINTERS)[number] | undefined {
  return POINTERS.find(({ shape }) => shape.test(head.toString()));
}

function describe(head: Buffer): string {
  if (head.length === 0) return 'it is empty (0 bytes)';
  if (isZeros(head)) return 'it is zero-filled, like an unfinished download';
  if (WEB_PAGE.test(head.toString())) return 'it is an HTML or XML page, probably a saved error';
  return head.includes(0) ? 'it has no magic number (see --magicless)' : 'it begins as plain data';
}

function isZeros(bytes: Buffer): boolean {
  return bytes.every((byte) => byte === 0);
}
