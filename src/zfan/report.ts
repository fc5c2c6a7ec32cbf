// The NDJSON report: its records, and appending and reading them. docs/long-runs.md has its format.

import { closeSync, createReadStream, existsSync, fstatSync, ftruncateSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { attempt, concerning, deferred, readFully, recordFormatter, usageError, writeNow } from '../shared/base';
import type { Totals } from '../shared/engine';
import type { FormatName } from '../shared/query';
import { type Access, createFile } from './store/access';

/** Raise this in a release in which the same options and input can give another output. */
export const RULES_VERSION = 2;

export interface ReportRecord extends Omit<Totals, 'unread' | 'guardedCells' | 'helpedTasks'> {
  version: 1;
  /** The version of the rules under which the query was read. A record without it was made under version 1. */
  rulesVersion?: number;
  input: string;
  /** The file that holds the input's lines, `-` for stdout, or null if there is none. */
  output: string | null;
  status: 'written' | 'no-match' | 'counted' | 'skipped' | 'failed';
  seconds: number;
  error: string | null;
  errorCode: string | null;
  warnings: string[];
  /** Set if records had a value that could not be read: how many, and where the first lies and what it is. */
  unread?: number;
  firstUnread?: string;
  /** As --input-format names it. Missing if the input was read as plain lines, or not at all. */
  format?: FormatName;
  /** The rest is for --resume, and is there when a report is kept. */
  inputPath?: string;
  inputStamp?: string | null;
  queryDigest?: string;
  outputPath?: string;
  outputStamp?: string | null;
  /** Under --split-by, how many files `output` stands for. */
  outputFiles?: number;
  settingsDigest?: string;
  listDigest?: string;
}

export type RunDigests = Pick<ReportRecord, 'settingsDigest' | 'listDigest'>;

const RECORD_START = '{"version":1,"input":';
/** No record is longer than this. */
const TAIL_BYTES = 64 * 1024;

export class ReportFile {
  private readonly fd: number;
  private readonly format = recordFormatter();

  /** A new report is no more open than the inputs, since warnings quote them. */
  constructor(
    private readonly path: string,
    access: Access,
  ) {
    this.fd = concerning(path, () => {
      mkdirSync(dirname(path), { recursive: true });
      attempt(() => closeSync(createFile(path, access)));
      return openSync(path, 'a+');
    });
  }

  /** One write per record, so that a kill tears the last one at most. */
  append(record: ReportRecord): void {
    concerning(`cannot write ${this.path}`, () => writeNow(this.fd, this.format(record)));
  }

  close(): void {
    closeSync(this.fd);
  }
}

/** Removes a last record that a kill cut short. A file that is no report is refused, not cut. */
export function dropTornRecord(path: string): void {
  if (!existsSync(path)) return;
  const fd = concerning(path, () => openSync(path, 'r+'));
  try {
    const stats = fstatSync(fd);
    if (!stats.isFile()) return;
    const textAt = (position: number): string => readFully(fd, Buffer.alloc(TAIL_BYTES), position).toString('latin1');
    const tail = textAt(Math.max(0, stats.size - TAIL_BYTES));
    const torn = tail.slice(tail.lastIndexOf('\n') + 1);
    // After a power cut, the part that never reached the disk reads as zeros.
    const head = textAt(0).replace(/\0+$/, '').replace(/\d+/, '1').slice(0, RECORD_START.length);
    if (!RECORD_START.startsWith(head)) throw usageError(`${path}: is not a zfan report; give --report another file`);
    if (torn !== '') ftruncateSync(fd, stats.size - torn.length);
  } finally {
    closeSync(fd);
  }
}

/** Unless `isStrict`, a line that is not JSON is passed over. */
export function readRecords(path: string, isStrict: boolean): AsyncIterable<ReportRecord> {
  const parser = deferred('ndjson').parse({ strict: isStrict });
  const file = createReadStream(path).on('error', (error) => parser.destroy(error));
  return file.pipe(parser.on('close', () => file.destroy()));
}
