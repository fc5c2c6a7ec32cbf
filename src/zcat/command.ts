import { defineCommand } from '../shared/cli';
import { byteInputOptions, flag, outputOptions, progressOptions, resourceOptions } from '../shared/options';

const modeOptions = {
  test: flag({ short: 't', help: 'Decode and verify, an index too, and write nothing.' }),
  list: flag({
    short: 'l',
    help: 'Describe each file from its headers: frames, sizes, window, dictionary, memory and indexed fields.',
  }),
  json: flag({ help: 'With --list, write one JSON record per file.' }),
  ...progressOptions,
};

export const options = { ...modeOptions, ...byteInputOptions, ...outputOptions, ...resourceOptions };

export const command = defineCommand({
  name: 'zjcat',
  summary: 'write the decoded bytes of zstd, gzip, xz and other files',
  usage: ['zjcat [OPTION]... [FILE]...'],
  examples: [
    ['Look at the first records', 'zjcat dumps/2023-01.jsonl.zst | head -n 3'],
    ['Check that downloads are whole', 'zjcat --test dumps/*.zst'],
    [
      'Repack a file so that searches skip most of it, and use several cores',
      'zjcat --index dumps/2023-01.jsonl.zst > indexed.jsonl.zst',
    ],
  ],
  sections: { Modes: modeOptions, Input: byteInputOptions, Output: outputOptions, General: resourceOptions },
  options,
  common: [
    'test',
    'list',
    'skipBytes',
    'bytes',
    'zstd',
    'compressionLevel',
    'seekable',
    'index',
    'clusterBy',
    'threads',
  ],
  statuses: 'The exit status is 0, or 2 after an error.',
  habits: [
    [/^-[cdfk]$|^--(decompress|stdout)$/, 'zjcat always decodes to stdout, so leave out the flags of zstd and gzip'],
  ],
  lacking: { '--pre': 'zjgrep --pre' },
});
