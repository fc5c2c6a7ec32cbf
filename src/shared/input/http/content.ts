// Refuses a reply that is not the file's own bytes, and in which a search would silently find nothing.

import { withoutSecrets, ZjError } from '../../base';
import { Extension } from '../../codec';
import { webPage } from './failures';

/** For a reply whose type is HTML. Some scripts give that type to all that they send, so its bytes decide. */
export function refusePage(firstBytes: Buffer | undefined, url: string): void {
  if (firstBytes && /^\s*(<|$)/.test(String(firstBytes)) && !/\.x?html?$/i.test(withoutSecrets(url))) throw webPage();
}

/**
 * We ask for no Content-Encoding. An object store may state one all the same, for a file that was stored compressed. The
 * bytes are then taken as they come, and the decoder knows them by their magic number.
 */
export function checkCoding(coding: string, url: string): void {
  if (coding === '') return;
  const name = withoutSecrets(url);
  const isOurs = /^(zstd|(x-)?gzip)$/.test(coding);
  const isNamedSo = Extension.readable.test(name) && Extension.zstd.test(name) === (coding === 'zstd');
  if (!isOurs || (Extension.compressed.test(name) && !isNamedSo))
    throw new ZjError(
      'HTTP',
      'the server wraps it in a Content-Encoding that was not asked for; pipe it in from curl --compressed',
    );
}
