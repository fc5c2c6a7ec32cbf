// --split-by: an input's rows are sorted by value, and then each value's file is written from end to end as any
// other output is. So one file is open at a time, and every format and output option works unchanged.
import { mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { concerning, excerpt, formatCount, takeTurns, ZjError } from '../../shared/base';
import { zstd } from '../../shared/codec';
import type { OpenTarget, Piece } from '../../shared/engine';
import type { SinkSettings } from '../../shared/output';
import { Scope } from '../../shared/simd';
import { type FileTarget, fileWriter, type SplitSettings } from './file-writer';
import { folderName, misreadingsOf, TRUE_VALUES } from './folder-names';
import { Sorter } from './sorter';

/** Below this, compressing an output on several threads costs more than it saves. */
const SMALL_OUTPUT_BYTES = 8 * 2 ** 20;

let takesHints: boolean | undefined;

/** A split input's temporary is a folder. The files in it are named as temporaries too, so no run takes one for input. */
export function stagedPart(temporary: string, name: number | string): string {
  return join(temporary, basename(temporary).replace(/\.tmp$/, `_${name}.tmp`));
}

export const splitWriter: OpenTarget<FileTarget> = (target, job) => {
  const { columns, maxSplits, sortBytes, memory } = target.split as SplitSettings;
  const { scope, signal, warn } = job;
  const sorter = new Sorter(stagedPart(target.temporary, 'spill'), sortBytes, memory, scope);
  const { groups } = sorter;
  let heading: Piece | undefined;
  let isSound = true;

  const writePart = async (number: number): Promise<void> => {
    const own = new Scope();
    const sink = forSize(target.sink, groups.bytesOf(number));
    const temporary = stagedPart(target.temporary, number);
    const file = fileWriter({ ...target, sink, temporary }, { ...job, scope: own });
    try {
      if (heading) await file.write(heading);
      for (const bytes of sorter.rowsOf(number)) {
        await file.write({ bytes });
        await takeTurns();
        signal?.throwIfAborted();
      }
      await file.finish?.(false);
    } finally {
      await file.close?.();
      own.release();
    }
  };

  return {
    async write({ bytes, header }) {
      if (header !== undefined) {
        heading = { bytes: Buffer.from(bytes), header };
        return;
      }
      isSound = false;
      if (groups.size === 0)
        concerning(`cannot write ${target.path}`, () => mkdirSync(target.temporary, { recursive: true, mode: 0o700 }));
      await sorter.add(bytes);
      if (groups.size > maxSplits)
        throw new ZjError(
          'TOO_MANY_VALUES',
          `has more than ${formatCount(maxSplits)} values to split by; choose a coarser key, or raise --max-splits`,
        );
      isSound = true;
    },
    async finish(failed) {
      if (!isSound || groups.size === 0 || (failed && !target.keepPartial)) return undefined;
      const folders: string[][] = [];
      for (let number = 0; number < groups.size; number++) {
        await writePart(number);
        folders.push(groups.valuesOf(number).map((value, index) => folderName(columns[index], value)));
      }
      for (const name of new Set(folders.flat()))
        for (const problem of misreadingsOf(name))
          warn(`the folder ${excerpt(name)} ${problem}; ${TRUE_VALUES}`, problem);
      return { folders };
    },
    close: async () => sorter.close(),
  };
};

/** Told the size of a small output, libzstd does not clear tables that are made for a large one. */
function forSize(settings: SinkSettings, bytes: number): SinkSettings {
  const { encode } = settings;
  if (!encode || bytes >= SMALL_OUTPUT_BYTES) return settings;
  takesHints ??= zstd().takes('srcSizeHint', 1);
  const hint = takesHints && { srcSizeHint: bytes };
  return { ...settings, encode: { ...encode, parameters: { ...hint, ...encode.parameters, nbWorkers: 0 } } };
}
