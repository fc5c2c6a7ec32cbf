// What a decoder reads from. The input module has the sources for files, pipes, commands and URLs.

export interface Source {
  /** Whether a read may have to wait for a writer, as on a pipe. */
  readonly live: boolean;
  /** Set if it can be read in any order. */
  readonly file?: RandomAccess;
  /** Reads at least one byte, or none at the end. */
  read(into: Buffer): number | Promise<number>;
  /** Like `read`, where that would block the thread. */
  readLater?(into: Buffer): Promise<number>;
  /** Reads what has already arrived, if anything has, from a source that is live. */
  readArrived?(into: Buffer): number;
  /** After the last read, says whether the source may only have seemed to end. */
  mayBeCut?(): boolean;
  /** Makes a read that is waiting fail. */
  interrupt?(): void;
  close(): void;
}

export type RandomAccess = LocalFile | RemoteFile;

export interface LocalFile {
  readonly isRemote?: false;
  readonly fd: number;
  readonly size: number;
  /** Fewer bytes come back only at the end of the file. */
  readAt(position: number, length: number): Buffer;
  /** Makes the source's next read start here. */
  seek(position: number): void;
}

/** Each request takes a round trip. So a caller makes its reads together, and says what it is going to read. */
export interface RemoteFile {
  readonly isRemote: true;
  readonly size: number;
  readAt(position: number, length: number): Promise<Buffer>;
  /** `length` is how much is likely to be read from there, if not all the rest. */
  seek(position: number, length?: number): void;
  /** Says that the source's reads will come to these bytes. */
  expect(position: number, length: number): void;
}
