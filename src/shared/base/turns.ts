const TURN_MS = 2;

let turnEnds = 0;

/** Lets the event loop run if it has not for a while. Awaiting only settled promises never does. */
export function takeTurns(): Promise<void> | undefined {
  return Date.now() < turnEnds && Date.now() >= turnEnds - TURN_MS ? undefined : yieldTurn();
}

export async function yieldTurn(): Promise<void> {
  await new Promise(setImmediate);
  turnEnds = Date.now() + TURN_MS;
}
