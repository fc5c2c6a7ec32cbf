// Writes a small sample to try the commands on, in the directory given.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Dice, many, World } from '../bench/shapes.mjs';
import { commentsOf } from './sample-comments.mjs';
import { compress } from './zstd.mjs';

/** How many comments each month has. */
const MONTHS = { '2023-01': 10_000, '2023-02': 8000, '2023-03': 12_000 };

const FILES = [
  ['logs/web.log.zst', 'logs', 20_000],
  ['logs/api.log.zst', 'logs', 20_000],
  ['games/a.jsonl.zst', 'games', 1000],
  ['games/b.jsonl.zst', 'games', 1000],
  ['other/games.pgn.zst', 'chess', 500],
  ['other/app.log.zst', 'traces', 3000],
  ['other/access.log.zst', 'requests', 5000],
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

const writeCompressed = (name, text) => write(name, compress(Buffer.from(text), { checksumFlag: true }));

// The same comments are there twice: with a file for each month, and as one file.
const commentDice = new Dice(1);
let allComments = '';
for (const [month, count] of Object.entries(MONTHS)) {
  const comments = commentsOf(month, count, commentDice);
  writeCompressed(`dumps/${month}.jsonl.zst`, comments);
  allComments += comments;
}
writeCompressed('comments.jsonl.zst', allComments);

const world = new World(1);
for (const [name, shape, count] of FILES) writeCompressed(name, many(count, () => `${world[shape]()}\n`).join(''));
for (const [name, content] of Object.entries(OTHERS)) write(name, content);

const puzzle = (id) => {
  const { dice } = world;
  const themes = [dice.oneOf(['opening', 'middlegame', 'endgame']), dice.oneOf(['fork', 'pin', 'mateIn2', 'mateIn3'])];
  return `${id.toString(36).padStart(5, '0')},${600 + dice.under(2200)},${dice.logUniform(9000)},${themes.join(' ')}\n`;
};
writeCompressed('other/puzzles.csv.zst', `PuzzleId,Rating,Times Played,Themes\n${many(5000, puzzle).join('')}`);
