// Passes over frames by the seek table. A table can be wrong, so it is believed only as far as the frames' own headers
// agree with it. In a local file every frame and every block is checked. In a remote one that would fetch them all, so
// there only the headers of a sample of the frames are.

import { attempt } from '../../base';
import type { LocalFile, RandomAccess } from '../source';
import { type FrameHeader, type Header, MAX_HEADER_BYTES, measureFrame, parseHeader } from './frames';
import { type SeekEntry, SeekTable } from './seek-table';

const SAMPLED_FRAMES = 32;

/** The frames from the start of a file. `compressed` and `decoded` are where the next one begins. */
export interface Passed extends SeekEntry {
  /** Whether they are all that the table lists. */
  isAll: boolean;
  frames: number;
  /** The frames that decode to nothing, and their size. */
  emptyFrames: number;
  emptyBytes: number;
  /** The headers of the remote frames that were spot-checked, the largest among them. Empty for a local file. */
  headers: FrameHeader[];
}

interface Placed extends SeekEntry {
  offset: number;
}

/** Passes the frames that end at or before a decoded position. From there, the caller decodes its way forward. */
export async function locate(file: RandomAccess, position: number): Promise<Passed> {
  const table = await SeekTable.find(file);
  const passed = nothingPassed();
  if (!table || !(await table.isWhole())) return passed;
  const stride = Math.ceil(table.count / SAMPLED_FRAMES);
  const sample: Placed[] = [];
  let largest: Placed | undefined;
  let last: Placed | undefined;
  walk: for await (const page of table.pages())
    for (const { compressed, decoded } of page) {
      last = { offset: passed.compressed, compressed, decoded };
      if (passed.decoded + decoded > position || (!file.isRemote && !isWhole(file, last))) break walk;
      if (passed.frames++ % stride === 0) sample.push(last);
      if (decoded > (largest?.decoded ?? 0)) largest = last;
      passed.compressed += compressed;
      passed.decoded += decoded;
      if (decoded > 0) continue;
      passed.emptyFrames++;
      passed.emptyBytes += compressed;
    }
  passed.isAll = passed.frames === table.count;
  if (!file.isRemote || passed.frames === 0) return passed;
  const headers = await Promise.all(
    [...sample, largest, last].map(
      async (frame) => frame && agreeingHeader(await file.readAt(frame.offset, MAX_HEADER_BYTES), frame),
    ),
  );
  if (headers.includes(undefined)) return nothingPassed();
  return { ...passed, headers: headers.filter((header) => header?.type === 'frame') };
}

function nothingPassed(): Passed {
  return { compressed: 0, decoded: 0, isAll: false, frames: 0, emptyFrames: 0, emptyBytes: 0, headers: [] };
}

function isWhole({ readAt }: LocalFile, frame: Placed): boolean {
  const { offset, compressed } = frame;
  const header = agreeingHeader(readAt(offset, MAX_HEADER_BYTES), frame);
  if (header?.type !== 'frame') return header !== undefined;
  return attempt(() => measureFrame(readAt, offset, header))?.end === offset + compressed;
}

function agreeingHeader(bytes: Buffer, { offset, compressed, decoded }: Placed): Header | undefined {
  const header = attempt(() => parseHeader(bytes, false, offset));
  if (typeof header !== 'object') return undefined;
  const agrees =
    header.type === 'frame' ? header.contentBytes === decoded : header.totalBytes === compressed && decoded === 0;
  return agrees ? header : undefined;
}
