export interface Span {
  start: number;
  end: number;
}

/** Something that matches texts, which may hold any bytes. */
export interface Finder {
  test(text: Buffer): boolean;
  /** A function that gives the first match at or after `from`. Its calls must not go backwards. */
  searcher(text: Buffer): (from: number) => Span | undefined;
}
