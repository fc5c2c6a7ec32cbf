// Measures an index's size, and how many frames it makes a query decode in vain. It times nothing.
//
//   node bench/index-quality.mjs [--frame-size SIZE] FILE...
//
// Each file is repacked with --seekable and with --index. Queries are drawn, with a fixed seed, from the distinct words
// of the data, and kept if they are rare: they occur in at most a tenth of the frames, or in one. A query's figure is
// the share of the frames without it that the index lets pass, and the table has the mean of up to 300 queries.
import { execFileSync } from 'node:child_process';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { decompress } from '../scripts/zstd.mjs';
import { seekTableOf, stretchesOf } from '../test/support/indexed.mjs';

const QUERIES = 300;
const ZJCAT = fileURLToPath(new URL('../bin/zjcat.js', import.meta.url));
const { values, positionals } = parseArgs({
  options: { 'frame-size': { type: 'string', default: '4M' } },
  allowPositionals: true,
});

let state = 1;
function below(limit) {
  state = (Math.imul(state, 1103515245) + 12345) >>> 0;
  return Math.floor((state / 2 ** 32) * limit);
}

function repack(path, flag) {
  const args = [ZJCAT, flag, '--frame-size', values['frame-size'], path];
  return execFileSync(process.execPath, args, { maxBuffer: 2 ** 31 });
}

/** Each data frame's offset and its text, with a character for each byte. */
async function framesOf(file) {
  let end = 0;
  return (await seekTableOf(file)).flatMap(({ compressed, decoded }) => {
    const offset = end;
    end += compressed;
    return decoded > 0 ? [{ offset, text: decompress(file.subarray(offset, end)).toString('latin1') }] : [];
  });
}

/** `draw` makes a query of a word: its options, and a test of whether a frame's text has it. */
async function inVain(file, frames, words, draw) {
  const shares = [];
  for (let tries = 0; words.length > 0 && shares.length < QUERIES && tries < 10 * QUERIES; tries++) {
    const { options, isIn } = draw(words[below(words.length)]);
    const without = frames.filter(({ text }) => !isIn(text));
    if (without.length === 0 || frames.length - without.length > Math.max(1, frames.length / 10)) continue;
    const unwanted = (await stretchesOf(file, options)).filter(({ wanted }) => !wanted);
    const isSkipped = (frame) =>
      unwanted.some(({ offset, bytes }) => frame.offset >= offset && frame.offset < offset + bytes);
    shares.push(without.filter((frame) => !isSkipped(frame)).length / without.length);
  }
  return shares.length > 0 ? percent(shares.reduce((sum, share) => sum + share) / shares.length) : '-';
}

function wholeWord(word) {
  const shape = new RegExp(`\\b${word}\\b`, 'i');
  return { options: { pattern: [word], wordRegexp: true }, isIn: (text) => shape.test(text) };
}

function substring(word) {
  const start = below(word.length - 7);
  const part = word.slice(start, start + 8);
  const shape = new RegExp(part, 'i');
  return { options: { pattern: [part] }, isIn: (text) => shape.test(text) };
}

function percent(share) {
  return `${(100 * share).toFixed(1)}%`;
}

console.log('| File | Frames | Size over --seekable | In vain, whole word | In vain, 8 letters or digits |');
console.log('| --- | --- | --- | --- | --- |');
for (const path of positionals) {
  const file = repack(path, '--index');
  const frames = await framesOf(file);
  const sample = Array.from({ length: 4 }, () => frames[below(frames.length)].text).join('');
  const distinct = (shape) => [...new Set(sample.match(shape))];
  const cells = [
    basename(path),
    frames.length,
    percent(file.length / repack(path, '--seekable').length - 1),
    await inVain(file, frames, distinct(/\w+/g), wholeWord),
    await inVain(file, frames, distinct(/[a-z\d]{8,}/gi), substring),
  ];
  console.log(`| ${cells.join(' | ')} |`);
}
