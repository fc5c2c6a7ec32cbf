// Writes a small sample to try the commands on, in the directory given: dumps/, logs/, games/ and other/.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { many, World } from '../bench/shapes.mjs';
import { compress } from './zstd.mjs';

const FILES = [
  ['dumps/2023-01.jsonl.zst', 'comments', 10_000],
  ['dumps/2023-02.jsonl.zst', 'comments', 10_000],
  ['logs/web.log.zst', 'logs', 20_000],
  ['logs/api.log.zst', 'logs', 20_000],
  ['games/a.jsonl.zst', 'games', 1000],
  ['games/b.jsonl.zst', 'games', 1000],
  ['other/games.pgn.zst', 'chess', 500],
  ['other/app.log.zst', 'traces', 3000],
];

const entity = (id, name, kind) =>
  JSON.stringify({
    id,
    labels: { en: { value: name } },
    claims: { P31: [{ mainsnak: { datavalue: { value: { id: kind } } } }] },
  });
const events = ['GetObject', 'DeleteBucket'].map((eventName) => ({ eventName, awsRegion: 'eu-west-1' }));

/** Records in the layouts that other programs write. */
const OTHERS = {
  'other/wikidata.json.gz': gzipSync(
    `[\n${entity('Q7259', 'Ada Lovelace', 'Q5')},\n${entity('Q64', 'Berlin', 'Q515')}\n]\n`,
  ),
  'other/trail/2024/events.json.gz': gzipSync(JSON.stringify({ Records: events })),
  'other/pod.log':
    '2024-06-01T10:00:00Z stdout F {"level":"info","msg":"started"}\n2024-06-01T10:00:01Z stderr F {"level":"error","msg":"disk full"}\n',
};

function write(name, content) {
  const path = join(process.argv[2], name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

const world = new World(1);
for (const [name, shape, lines] of FILES) {
  const text = Array.from({ length: lines }, () => `${world[shape]()}\n`).join('');
  write(name, compress(Buffer.from(text), { checksumFlag: true }));
}
for (const [name, content] of Object.entries(OTHERS)) write(name, content);

const puzzle = (id) => {
  const { dice } = world;
  const themes = [dice.oneOf(['opening', 'middlegame', 'endgame']), dice.oneOf(['fork', 'pin', 'mateIn2', 'mateIn3'])];
  return `${id.toString(36).padStart(5, '0')},${600 + dice.under(2200)},${dice.logUniform(9000)},${themes.join(' ')}\n`;
};
write(
  'other/puzzles.csv.zst',
  compress(Buffer.from(`PuzzleId,Rating,Times Played,Themes\n${many(5000, puzzle).join('')}`), { checksumFlag: true }),
);
