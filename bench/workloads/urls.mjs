// The comments on an nginx on loopback, which shares the two cores with the search.
import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { startNginx } from '../../test/support/nginx.mjs';
import { quote, zjgrep } from '../commands.mjs';
import { rareValues, repacked } from './index.mjs';
import { eightFields, SMALL_FORUM } from './repack.mjs';

const pathsOf = (glob) =>
  String(execSync(`ls ${glob}`))
    .trimEnd()
    .split('\n');

let started;

/** The server, and a function that gives the URLs of a glob's files. */
async function serve(corpus) {
  started ??= startNginx(corpus.root);
  const nginx = await started;
  const urlsOf = (glob, origin = nginx.http) =>
    pathsOf(glob)
      .map((path) => origin + path.slice(corpus.root.length))
      .join(' ');
  return { nginx, urlsOf };
}

/** The origin of a relay that adds this time to each reply. It ends with this process. */
async function delayed({ port }, milliseconds) {
  const relay = spawn(process.execPath, [fileURLToPath(new URL('../delay.mjs', import.meta.url)), port, milliseconds]);
  const [line] = await once(relay.stdout, 'data');
  for (const handle of [relay, ...relay.stdio]) handle.unref();
  return `http://127.0.0.1:${Number(line)}`;
}

const rareAuthor = async (corpus) => `${zjgrep} -c --where author=${(await rareValues(corpus)).author}`;

/** A search of indexed files by URL, of which it may fetch the share `limit`. */
async function byIndex(corpus, search, files, limit) {
  const { nginx, urlsOf } = await serve(corpus);
  const commands = { base: `${search} ${files}`, ours: `${search} ${urlsOf(files)}` };
  const { bytes } = await nginx.traffic(() => execSync(commands.ours));
  const fetched = bytes / pathsOf(files).reduce((sum, path) => sum + statSync(path).size, 0);
  return { commands, shares: { fetched }, limits: { fetched: limit }, rounds: 3 };
}

export const URLS = {
  async 'URLs, a literal, against local files'(corpus) {
    const files = await corpus.long('comments');
    const urls = (await serve(corpus)).urlsOf(files);
    const search = `${zjgrep} -c bitcoin`;
    const commands = {
      base: `${search} ${files}`,
      ours: `${search} ${urls}`,
      'curl into zjgrep': `echo ${urls} | xargs -P2 -n1 sh -c ${quote(`curl -fsS "$0" | ${search}`)}`,
    };
    return { commands, limits: { base: 1.15, peers: 1 } };
  },

  async 'URLs, a rare author by index, against local files'(corpus) {
    return byIndex(corpus, await rareAuthor(corpus), await repacked(corpus, 'index'), 0.01);
  },

  async 'URLs, a small forum in a clustered file, against the local file'(corpus) {
    return byIndex(corpus, `${zjgrep} -c --where subreddit=${SMALL_FORUM}`, await eightFields(corpus), 0.03);
  },

  async 'URLs, the same with 50 ms added to each reply, against none'(corpus) {
    const [files, search] = [await repacked(corpus, 'index'), await rareAuthor(corpus)];
    const { nginx, urlsOf } = await serve(corpus);
    const commands = {
      base: `${search} ${urlsOf(files)}`,
      ours: `${search} ${urlsOf(files, await delayed(nginx, 50))}`,
    };
    return { commands, limits: { moreSeconds: 1 }, rounds: 3 };
  },
};
