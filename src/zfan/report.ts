// The NDJSON report: appending to it, and reading what --resume needs from it. docs/long-runs.md has its format.

import { closeSync, createReadStream, existsSync, fstatSync, ftruncateSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { about, concerning, deferred, readFully, recordFormatter, usageError, writeNow } from '../shared/base';
import type { Totals } from '../shared/engine';
import { peekInto, statOf } from '../shared/input';
import type { FormatName } from '../shared/query';
import { TABLE_EXTENSION } from './outputs';

export interface ReportRecord extends Omit<Totals, 'guardedCells' | 'helpedTasks'> {
  version: 1;
  input: string;
  /** The file that holds the input's lines, `-` for stdout, or null if there is none. */
  output: string | null;
  status: 'written' | 'no-match' | 'counted' | 'skipped' | 'failed';
  seconds: number;
  error: string | null;
  errorCode: string | null;
  warnings: string[];
  /** As --input-format names it. Missing if the input was read as plain lines, or not at all. */
  format?: FormatName;
  /** The rest is for --resume, and is there when a report is kept. */
  inputPath?: string;
  inputStamp?: string | null;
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

  constructor(private readonly path: string) {
    this.fd = concerning(path, () => {
      mkdirSync(dirname(path), { recursive: true });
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

/** The `listDigest` of a report's last record. Another task may be writing the report, so it is not parsed. */
export function lastListDigest(path: string): string | undefined {
  const tail = peekInto(path, ({ size, readAt }) => readAt(Math.max(0, size - 2 * TAIL_BYTES), 2 * TAIL_BYTES));
  return [...String(tail ?? '').matchAll(/,"listDigest":"(\w+)"/g)].at(-1)?.[1];
}

/**
 * One input can have different outputs in different runs, so records are looked up by both paths. An output's former
 * extension (see former-names.ts) makes no difference.
 */
export function pairKey(inputPath: string, outputPath = ''): string {
  const current = (extension: string): string => extension.replace(TABLE_EXTENSION, '.jsonl');
  return `${inputPath}\0${outputPath.replace(/\.\w+(?=(?:\.zst)?$)/i, current)}`;
}

/** The last record of each input that this run's settings finished, by `pairKey`. */
export async function readFinished(path: string, run: RunDigests): Promise<Map<string, ReportRecord>> {
  const finished = new Map<string, ReportRecord>();
  let latest: ReportRecord | undefined;
  const stats = statOf(path);
  if (stats && stats.kind !== 'file')
    throw usageError(`${path}: --resume cannot read it back; give --report a regular file`);
  try {
    for await (const item of stats ? readRecords(path) : []) {
      const record = item as ReportRecord;
      if (record.version !== 1)
        throw usageError(`has a record of version ${record.version}; resume it with the zfan that wrote it`);
      const isFinished = record.status === 'written' || record.status === 'no-match';
      if (isFinished || (finished.size === 0 && record.status !== 'counted')) latest = record;
      if (isFinished) finished.set(pairKey(record.inputPath as string, record.outputPath), record);
    }
  } catch (error) {
    throw about(
      path,
      'code' in (error as Error)
        ? error
        : usageError('has a line that is not JSON; remove it, or give --report another file'),
    );
  }
  if (latest && latest.settingsDigest !== run.settingsDigest) {
    throw usageError(
      `${path}: was made with another query or other output settings; repeat those, or start a new report`,
    );
  }
  if (latest && latest.listDigest !== run.listDigest) {
    throw usageError(
      `${path}: was made for another input list or another --shard; restore those, or run every shard with a new report`,
    );
  }
  return new Map([...finished].filter(([, record]) => record.settingsDigest === run.settingsDigest));
}

function readRecords(path: string): AsyncIterable<unknown> {
  const parser = deferred('ndjson').parse();
  return createReadStream(path)
    .on('error', (error) => parser.destroy(error))
    .pipe(parser);
}
