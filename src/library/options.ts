import { type OptionTable, parseObject, type Values } from '../shared/options';

/** Checks a caller's options, which are the long options in camelCase. */
export function checkOptions<Table extends OptionTable>(table: Table, given: object): Values<Table> {
  return parseObject(table, given ?? {}, (name) => name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()));
}

/** A library has no stderr of its own. */
export function warn(message: string, subject?: string): void {
  process.emitWarning(subject === undefined ? message : `${subject}: ${message}`, 'ZjtoolsWarning');
}
