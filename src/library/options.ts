// What the exported functions share: the type of their options, and the way in which they warn.

import type { Option } from '../shared/options';

export type GivenValues<Table> = {
  [Key in keyof Table]?: Table[Key] extends Option<unknown, infer Given> ? Given : never;
};

/** A library has no stderr of its own. */
export function warn(message: string, subject?: string): void {
  process.emitWarning(subject === undefined ? message : `${subject}: ${message}`, 'ZjtoolsWarning');
}
