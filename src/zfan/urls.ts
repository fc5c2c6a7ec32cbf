// zfan's inputs that are URLs: the names that their outputs take.

import { join, resolve, sep } from 'node:path';
import { deferred, shellWord } from '../shared/base';
import { type InputFile, isUrl, looksLikeDataFile } from '../shared/input';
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

/** Returns a warning for a URL such as x.jsonl.zst/content, since every such URL gives the same name in a run alone. */
export function sharedNameWarning(
  { path, relative, remote, output }: InputFile & { output: string },
  directory: string,
): string | undefined {
  if (!remote || relative.includes(sep) || looksLikeDataFile(relative)) return undefined;
  const file = namesIn(path).slice(1).findLast(looksLikeDataFile);
  return (
    file &&
    `${path}: ${output} is named after the URL's last step, which other files share; give all such URLs to one run, or keep this one apart with --output ${shellWord(join(directory, file, sep))}`
  );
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
