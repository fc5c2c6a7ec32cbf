// What a decoder reads from. The input module has the sources for files, pipes and commands.

export interface Source {
  /** Whether a read may have to wait for a writer, as on a pipe. */
  readonly live: boolean;
  /** Set for a named regular file. */
  readonly file?: RandomAccess & { fd: number };
  /** Reads at least one byte, or none at the end. */
  read(into: Buffer): number | Promise<number>;
  /** Reads what has already arrived, if anything has, from a source that is live. */
  readArrived?(into: Buffer): number;
  /** Makes a read that is waiting fail. */
  interrupt?(): void;
  close(): void;
}

export interface RandomAccess {
  readonly size: number;
  /** Fewer bytes come back only at the end of the file. */
  readAt(position: number, length: number): Buffer;
  /** Makes the source's next read start here. */
  seek(position: number): void;
}

export function bufferSource(bytes: Buffer): Source {
  let position = 0;
  return {
    live: false,
    read(into) {
      const count = bytes.copy(into, 0, position);
      position += count;
      return count;
    },
    close() {},
  };
}
