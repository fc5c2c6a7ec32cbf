import { defineCommand } from '../shared/cli';
import { options, sections } from './options';

export const command = defineCommand({
  name: 'zfan',
  summary: 'filter many compressed files at once, each into its own output',
  usage: ['zfan [OPTION]... [FILE | GLOB | DIRECTORY | URL | -]...'],
  examples: [
    ['Keep the matching lines of each file, compressed', "zfan 'dumps/*.zst' --pattern bitcoin --zstd --output out/"],
    [
      'Gather two fields of some records into one CSV file',
      'zfan dumps/ --where subreddit=science --fields author,body --format csv -o - > posts.csv',
    ],
    [
      'Repack some fields, so that a search for one forum reads little',
      'zfan dumps/ --fields author,subreddit,body --cluster-by subreddit -o packed/',
    ],
    ['Start a long run, or carry on with it', "zfan dumps/ --where 'score>100' -o top/ --report top.ndjson --resume"],
  ],
  sections,
  options,
  common: [
    'pattern',
    'fixedStrings',
    'ignoreCase',
    'invertMatch',
    'where',
    'whereNot',
    'inField',
    'fields',
    'format',
    'output',
    'recursive',
    'splitBy',
    'force',
    'noWrite',
    'report',
    'resume',
    'zstd',
    'index',
    'threads',
  ],
  statuses:
    'The exit status is 0 if no file failed and no record was unread, whether or not anything matched, and otherwise 2.',
  habits: [[/^--count$/, 'for the count of each file, write --no-write']],
});
