/** Where bytes go. Calls must not overlap, and the bytes may be reused once `write` resolves. */
export interface Sink {
  write(bytes: Buffer): Promise<void>;
  /** Resolves when the reader can see all that was written. */
  flush(): Promise<void>;
  end(): Promise<void>;
}

/** Delivers one piece, which stays untouched until it has. */
export type Send = (piece: Buffer) => void | Promise<void>;
