/** One zstd frame, one gzip member, or all of a plain input. */
export interface Member {
  readonly done: boolean;
  /** Whether `read` can go on without more input. */
  readonly hasOutput: boolean;
  /** Decodes some bytes, perhaps none. A call that throws has decoded nothing. */
  read(into: Buffer): number | Promise<number>;
  close?(): void;
}
