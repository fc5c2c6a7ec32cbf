/** Runs an action whose failure is expected and needs no explanation. Returns undefined if the action throws. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
