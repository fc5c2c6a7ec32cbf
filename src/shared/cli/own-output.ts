import { usageError } from '../base';
import { type FoundFile, nameOf, STDIN, statOfDescriptor } from '../input';

export const OWN_OUTPUT = 'is also the output; redirect stdout elsewhere';

/** Recognises the file that stdout is written to. Reading it would never end. */
export function ownOutputTest(): (file: FoundFile) => boolean {
  const { kind, identity } = statOfDescriptor(1);
  return ({ path, stats }) => kind === 'file' && (path === STDIN ? statOfDescriptor(0) : stats)?.identity === identity;
}

export function refuseOwnOutput(files: FoundFile[]): void {
  const own = files.find(ownOutputTest());
  if (own) throw usageError(`${nameOf(own.path)}: ${OWN_OUTPUT}`);
}
