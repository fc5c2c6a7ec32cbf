// zfan's inputs that are URLs: the names that their outputs take, and what their servers say of them.

import { resolve, sep } from 'node:path';
import { deferred, ZjError } from '../shared/base';
import type { Host } from '../shared/engine';
import { askServers, type Findings, type HttpSettings, type InputFile, isUrl } from '../shared/input';
import { fold } from './collisions';

/** As for a glob, the folders below the part that has no braces are mirrored. */
export function nameUrl(url: string, fixed: string): string {
  const depth = fixed.split('/').slice(2, -1).filter(Boolean).length;
  const names = namesIn(url);
  return names.slice(Math.min(depth, names.length - 1)).join(sep);
}

/** If two URLs would give one name, all are mirrored from the last folder that they share. */
export function keepApart(files: InputFile[]): void {
  const urls = files.filter(({ remote }) => remote);
  if (new Set(urls.map(({ relative }) => fold(relative))).size === urls.length) return;
  const paths = urls.map(({ path }) => namesIn(path));
  let depth = 0;
  while (paths.every((names) => depth < names.length - 1 && names[depth] === paths[0][depth])) depth++;
  for (const [index, file] of urls.entries()) file.relative = paths[index].slice(depth).join(sep);
}

/** A URL that cannot be read becomes a failure, as a missing file is. */
export async function lookUpUrls(inputs: Findings, http: HttpSettings, isSharded: boolean, host: Host): Promise<void> {
  await askServers(inputs.files, http, host);
  inputs.files = inputs.files.filter(({ path, remote }) => {
    const failure = remote?.failure;
    // Another task may have been given the size, and would then deal the inputs out differently.
    if (isSharded && failure && failure.code !== 'ENOENT')
      throw new ZjError(failure.code, `${path}: --shard needs its size, but ${failure.message}`);
    if (failure) inputs.missing.push({ path, failure });
    return !failure;
  });
}

/** How an input is known in a report and among shards. */
export function absolutePath(path: string): string {
  return isUrl(path) ? path : resolve(path);
}

/** The host and the steps of the path, decoded, but for the characters that some disk does not take in a name. */
function namesIn(url: string): string[] {
  if (!URL.canParse(url)) return [];
  const { host, pathname } = new URL(url);
  return [host, ...pathname.split('/').filter(Boolean)].map((name) =>
    deferred('node:querystring')
      .unescape(name)
      .replace(/[\p{Cc}/\\:*?"<>|]|^\.(?=\.?$)/gu, (sign) =>
        Buffer.from(sign).toString('hex').toUpperCase().replace(/../g, '%$&'),
      ),
  );
}
