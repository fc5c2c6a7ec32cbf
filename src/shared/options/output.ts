// The options that say how output is compressed and buffered.
import { flag, GIB, integer, list, size, text } from './option';

export const outputOptions = {
  zstd: flag({ common: true, help: 'Compress the output: one frame, with a checksum.' }),
  compressionLevel: integer(-131072, 22, {
    value: 'N',
    help: "From negative (fastest) to 22. 0, the default, is zstd's default.",
  }),
  zstdParam: list({
    value: 'KEY=VALUE',
    help: 'Set a compression parameter, such as windowLog=27 or strategy=btopt. Repeatable.',
  }),
  outputDict: text({ value: 'FILE', help: 'Compress with this dictionary.' }),
  seekable: flag({ help: 'Write the Zstandard Seekable Format. Implies --zstd.' }),
  frameSize: size(1, GIB, { help: 'Decoded bytes per seekable frame (default 4M). Implies --seekable.' }),
  index: flag({
    common: true,
    help: 'Store an index, with which a search decodes only the frames that can match. Implies --seekable.',
  }),
  indexField: list({
    value: 'PATH,...',
    help: 'Also index the range of the numbers or times at these nested paths. Repeatable. Implies --index.',
  }),
  buffer: size(1, GIB, { help: 'Write in pieces of exactly SIZE, except the last and a flush.' }),
  lineBuffered: flag({ help: 'Flush as lines are found. The default on a terminal.' }),
};
