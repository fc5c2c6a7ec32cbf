// Names of encodings, and decoders for them. TextDecoder lacks much of the large East Asian sets (half of CP949, and
// Big5's Hong Kong characters) and all of the DOS code pages, so iconv-lite decodes those.
import { attempt, deferred, lineTooLong, usageError } from '../../base';

/** No text that it gives has half a surrogate pair. */
export interface CharsetDecoder {
  write(bytes: Buffer): string;
  end(): string;
}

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
    uhc: 'euc-kr',
  }),
);
/** iconv-lite reads each of these as its largest superset, as browsers do. */
const INCOMPLETE = ['big5', 'euc-kr', 'euc-jp', 'shift_jis', 'gb18030'];

/** The name under which `charsetDecoder` knows an encoding. */
export function checkEncoding(given: string): string {
  const name = ALIASES.get(given.toLowerCase()) ?? given;
  const known = builtInName(name);
  // Browsers decode gbk, which gb2312 is another name for, as gb18030.
  if (known) return known === 'gbk' ? 'gb18030' : known;
  if (!/^(base64|hex)$/i.test(name) && deferred('iconv-lite').encodingExists(name)) return name.toLowerCase();
  throw usageError(`--encoding: there is no encoding '${given}'; try latin1, windows-1252, utf-16le or shift_jis`);
}

export function charsetDecoder(name: string, maxLineBytes: number): CharsetDecoder {
  if (INCOMPLETE.includes(name) || !builtInName(name)) return iconvDecoder(name, maxLineBytes);
  const decoder = new TextDecoder(name, { ignoreBOM: true });
  // Node 20 reads windows-1252 as Latin-1 unless it is told that more may follow.
  return { write: (bytes) => decoder.decode(bytes, { stream: true }), end: () => decoder.decode() };
}

/**
 * iconv-lite runs out of room, and drops a character, when a write begins inside one that is beyond U+FFFF. So each
 * write ends with a byte before `+`. Outside UTF-32, no longer character has such a byte, nor does a run of UTF-7.
 */
function iconvDecoder(name: string, maxLineBytes: number): CharsetDecoder {
  const decoder = deferred('iconv-lite').getDecoder(name as 'utf8');
  const held: Buffer[] = [];
  let heldBytes = 0;
  return {
    write(bytes) {
      const end = bytes.findLastIndex((byte) => byte < 0x2b) + 1;
      // A newline is such a byte, so all that is held is in one line. As UTF-8, that has a quarter of the bytes at least.
      heldBytes = (end > 0 ? 0 : heldBytes) + bytes.length - end;
      if (heldBytes > 4 * maxLineBytes && end === 0) throw lineTooLong(maxLineBytes);
      const text = end > 0 ? decoder.write(Buffer.concat([...held.splice(0), bytes.subarray(0, end)])) : '';
      held.push(Buffer.from(bytes.subarray(end)));
      return text.toWellFormed();
    },
    // With nothing left, some decoders give undefined and one gives 0.
    end: () => (decoder.write(Buffer.concat(held)) + (decoder.end() || '')).toWellFormed(),
  };
}

function builtInName(name: string): string | undefined {
  return attempt(() => new TextDecoder(name).encoding);
}
