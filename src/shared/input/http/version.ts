// What the headers of a reply say: which version of a file it is from, and which of that file's bytes it holds.

import type { Reply } from './reply';

export interface Range {
  start: number;
  end: number;
}

/** What one reply says of the whole file. */
export interface Version {
  size?: number;
  /** The ETag and the time of the last change, as the server wrote them. Each is empty if there is none. */
  tag: string;
  modified: string;
  /** What a report knows the version by. Empty if the server gives neither of those. */
  validator: string;
  /** Whether the validator changes whenever the bytes do. Only then may ranges be joined (RFC 9110, 15.3.7.3). */
  isStrong: boolean;
  /** The Content-Encoding, without the labels that leave the bytes as they are. */
  coding: string;
  isHtml: boolean;
}

/** Uploaders put these in Content-Encoding: a charset, a media type, or the way in which the upload itself was sent. */
const NO_CODING =
  /^(|identity|none|null|binary|[78]bit|(aws-)?chunked|\w+\/.+|(charset=)?(utf|iso|latin|windows|cp|(us-)?ascii)[-_\d]*(sig|[lb]e)?)$/;

export function versionOf(reply: Reply): Version {
  const [tag = '', modified = '', date = ''] = ['etag', 'last-modified', 'date'].map((name) => reply.header(name));
  const total = isWhole(reply) ? reply.header('content-length') : reply.header('content-range')?.split('/')[1];
  return {
    size: /^\d+$/.test(total ?? '') ? Number(total) : undefined,
    tag,
    modified,
    validator: isStrongTag(tag) ? tag : tag + modified,
    // A time is in whole seconds, so within its own second the file could change again (RFC 9110, 8.8.2.2).
    isStrong: isStrongTag(tag) || Date.parse(date) - Date.parse(modified) >= 1000,
    coding: codingOf(reply),
    isHtml: /^(text\/html|application\/xhtml)\b/i.test(reply.header('content-type') ?? ''),
  };
}

/** Whether a later reply may be from the first one's version. Apache marks a fresh file's ETag as weak at first. */
export function isSameVersion(first: Version, later: Version): boolean {
  if ((later.size ?? first.size) !== (first.size ?? later.size) || later.coding !== first.coding) return false;
  if (!first.isStrong || later.validator === first.validator) return true;
  const isSameTag = later.tag.replace(/^W\//, '') === first.tag.replace(/^W\//, '');
  return isSameTag && first.modified !== '' && later.modified === first.modified;
}

/** Whether a reply holds the whole file. The status alone does not say: rclone's S3 server sends a range with 200. */
export function isWhole(reply: Reply): boolean {
  const range = reply.header('content-range');
  return reply.status === 200 && (range === undefined || range.split('/')[1] === reply.header('content-length'));
}

/** The bytes that a reply's Content-Range names, or undefined if there is none or the other headers do not agree. */
export function rangeOf(reply: Reply): Range | undefined {
  const [, first, last, size] =
    /^bytes (\d+)-(\d+)\/(\d+)$/i.exec(reply.header('content-range') ?? '')?.map(Number) ?? [];
  const length = last + 1 - first;
  // Without its length, a 200 could be the whole file, and an encoded range could have been compressed by itself.
  const needsLength = reply.status === 200 || codingOf(reply) !== '';
  const stated = reply.header('content-length') ?? (needsLength ? NaN : length);
  return length > 0 && last < size && Number(stated) === length ? { start: first, end: last + 1 } : undefined;
}

function isStrongTag(tag: string): boolean {
  return tag !== '' && !tag.startsWith('W/');
}

function codingOf(reply: Reply): string {
  const labels = (reply.header('content-encoding') ?? '').toLowerCase().split(/\s*[,;]\s*/);
  return labels.filter((label) => !NO_CODING.test(label)).join();
}
