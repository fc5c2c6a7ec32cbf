// Prints what `zjcat --list` says of each file, as a table or as JSON Lines.

import { escapeControls, formatSize, recordFormatter, toFailure } from '../shared/base';
import { FAILED, type Messages, print } from '../shared/cli';
import { describe, type Listing } from '../shared/index';
import type { Input } from '../shared/input';

type ListSettings = { json?: boolean; magicless?: boolean; ignoreTrailing?: boolean };

const size = (bytes: number | null): string | null => (bytes === null ? null : formatSize(bytes));
const yesNo = (value: boolean | null): string | null => (value === null ? null : value ? 'yes' : 'no');

const COLUMNS: [string, (file: Listing) => string | number | null][] = [
  ['Format', (file) => file.format],
  ['Frames', (file) => file.frames],
  ['Skippable', (file) => file.skippableFrames],
  ['Compressed', (file) => size(file.compressedBytes)],
  ['  Decoded', (file) => size(file.decodedBytes)],
  [' Ratio', (file) => (file.decodedBytes ? (file.decodedBytes / file.compressedBytes).toFixed(2) : null)],
  ['  Window', (file) => size(file.windowBytes)],
  ['Checksum', (file) => yesNo(file.checksum)],
  ['Dictionary', (file) => file.dictionaryId],
  ['Seekable', (file) => yesNo(file.seekable)],
  ['  Memory', (file) => size(file.memoryBytes)],
  ['    Index', indexCell],
];

/** `zjcat --list`. Returns the exit status. */
export async function printListing(inputs: Input[], settings: ListSettings, messages: Messages): Promise<number> {
  const format = settings.json ? recordFormatter() : tableRow;
  let status = 0;
  if (!settings.json) print(`${COLUMNS.map(([heading]) => heading).join('  ')}  File\n`);
  for (const input of inputs) {
    try {
      print(format(await describe(input, settings, (message) => messages.warn(message, input.label))));
    } catch (error) {
      messages.fail(toFailure(error), input.label);
      status = FAILED;
    }
  }
  return status;
}

function tableRow(file: Listing): string {
  const cells = COLUMNS.map(([heading, value]) => String(value(file) ?? '-').padStart(heading.length));
  return `${cells.join('  ')}  ${escapeControls(file.file)}\n`;
}

/** The fields share the size's cell, so that the table keeps its columns and has one row for each file. */
function indexCell({ indexBytes, indexedFields }: Listing): string | null {
  const fields = indexedFields?.length ? ` by ${escapeControls(indexedFields.join())}` : '';
  return indexBytes ? formatSize(indexBytes) + fields : null;
}
