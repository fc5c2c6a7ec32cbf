// What the reports say of earlier runs, for --resume.

import { dirname, resolve, sep } from 'node:path';
import { about, usageError } from '../shared/base';
import { type InputFile, statOf } from '../shared/input';
import { type ReportRecord, RULES_VERSION, readRecords } from './report';
import { absolutePath } from './urls';

export function isOutdated({ rulesVersion = 1 }: ReportRecord): boolean {
  return rulesVersion < RULES_VERSION;
}

export class History {
  /** The last record of each input that was finished with this run's settings, by `keyOf`. */
  private readonly finished = new Map<string, ReportRecord>();
  /** The last record that finished an input or, if none did, the last that tried. */
  private latest?: ReportRecord;

  constructor(
    private readonly path: string,
    private readonly settingsDigest: string,
  ) {}

  /** Reads this task's report, and refuses it if it is from another run. `others` are those of the other shards. */
  async read(others: string[]): Promise<void> {
    const { path } = this;
    for (const other of others) if (other !== path && statOf(other)?.kind === 'file') await this.readOutdated(other);
    const kind = statOf(path)?.kind;
    if (kind && kind !== 'file')
      throw usageError(`${path}: --resume cannot read it back; give --report a regular file`);
    let hasFinished = false;
    try {
      for await (const record of kind ? readRecords(path, true) : []) {
        if (record.version !== 1 || (record.rulesVersion ?? 1) > RULES_VERSION)
          throw usageError('has a record of a later version; resume it with the zfan that wrote it');
        if (isFinished(record) || (!hasFinished && record.status !== 'counted')) this.latest = record;
        hasFinished ||= isFinished(record);
        this.add(record);
      }
    } catch (error) {
      const notJson = usageError('has a line that is not JSON; remove it, or give --report another file');
      throw about(path, 'code' in (error as Error) ? error : notJson);
    }
    if (this.latest && this.latest.settingsDigest !== this.settingsDigest)
      throw usageError(
        `${path}: was made with another query or other output settings; repeat those, or start a new report`,
      );
  }

  /**
   * Refuses a report whose inputs were shared out differently, since an input could now belong to a shard that has already
   * ended. A report of earlier rules is exempt, because every shard must then run again anyway.
   */
  refuseOtherList(listDigest: string | undefined): void {
    if (this.latest && !isOutdated(this.latest) && this.latest.listDigest !== listDigest)
      throw usageError(
        `${this.path}: was made for another input list or another --shard; restore those, or run every shard with a new report`,
      );
  }

  recordOf({ path, output }: InputFile & { output: string }): ReportRecord | undefined {
    return this.finished.get(keyOf(absolutePath(path), resolve(output)));
  }

  /** Leaves out the outputs of outdated records, which a run in place may no longer know by their names. */
  withoutOutputs(files: InputFile[]): InputFile[] {
    const outdated = [...this.finished.values()].filter((record) => record.status === 'written' && isOutdated(record));
    if (outdated.length === 0) return files;
    const isOutput = outputMatcher(outdated.map(({ outputPath }) => outputPath as string));
    const named = files.find((file) => file.named && isOutput(file.path));
    if (named) throw usageError(`${named.path}: is an input, and also an output in the report; leave it out`);
    return files.filter(({ path }) => !isOutput(path));
  }

  /**
   * Reads another shard's records of earlier rules, since their inputs may now belong to this shard. They come first in
   * the report. That shard may be running, so a line that is half written is passed over.
   */
  private async readOutdated(path: string): Promise<void> {
    for await (const record of readRecords(path, false)) {
      if (!isOutdated(record)) return;
      this.add(record);
    }
  }

  private add(record: ReportRecord): void {
    if (isFinished(record) && record.settingsDigest === this.settingsDigest)
      this.finished.set(keyOf(record.inputPath, record.outputPath), record);
  }
}

/**
 * Recognises the files of these outputs. A split's path has `key=*` for the folders of all its values, and under the
 * same settings every path has those at the same depths. Any other folder with a `=` must match as it is.
 */
function outputMatcher(outputPaths: string[]): (path: string) => boolean {
  const outputs = new Set(outputPaths);
  const isWildcard = outputPaths[0].split(sep).map((step) => step.endsWith('=*'));
  const asRecorded = (step: string, depth: number): string => (isWildcard[depth] ? step.replace(/=.*/s, '=*') : step);
  return (path) => outputs.has(resolve(path).split(sep).map(asRecorded).join(sep));
}

function isFinished({ status }: ReportRecord): boolean {
  return status === 'written' || status === 'no-match';
}

/** One input can have outputs in different folders in different runs. A name differs only between versions of the rules. */
function keyOf(inputPath = '', outputPath = ''): string {
  return `${inputPath}\0${dirname(outputPath)}`;
}
