/** A library has no stderr of its own. */
export function warn(message: string, subject?: string): void {
  process.emitWarning(subject === undefined ? message : `${subject}: ${message}`, 'ZjtoolsWarning');
}
