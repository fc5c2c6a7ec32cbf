// Numbers that the kernels and their callers must agree on. Both compilers read this file.

/** How many records a table of spans holds. */
export const TABLE_ROWS = 1024;
/** How many values a column holds if its path has a `[]`. */
export const LIST_VALUES = 8192;
/** The room for the values that a table holds as copies. It begins with `null`, which every missing value points at. */
export const COPY_BYTES = 1 << 20;

/** What is known of a row. It is selected until something rules it out, and unsure if only the plain path can tell. */
export enum RowState {
  rejected,
  selected,
  unsure,
}

/** How a field's text is escaped in the input. */
export enum Spelling {
  plain,
  doubledQuotes,
  /** The text has JSON's escapes. A backslash that begins no such escape stands for itself. */
  jsonEscapes,
  /** The text has a backslash before each quote and each backslash. */
  quoteEscapes,
  /** The text is wrapped into lines, and each line break stands for a space. */
  wrapped,
  /** The text has a web server's escapes. Only the kernels use this, since `Escapes` says more. */
  serverEscapes,
}

/** What a step of a JSON path asks for, unless it is an index. */
export const KEY_STEP = -1;
export const EACH_STEP = -2;
/** The keys of JSON objects that were met lately: how many are kept, and the bytes of each. */
export const KEY_SLOTS = 1024;
export const KEY_SLOT_BYTES = 64;

/** The fields of an access log. */
export enum AccessField {
  ip,
  ident,
  user,
  time,
  request,
  method,
  path,
  protocol,
  status,
  bytes,
  referer,
  agent,
}

/** Whether a byte can stand in the key of a key=value pair. */
export enum KeyByte {
  none,
  any,
  endsWanted,
}

/** What is known of a character at the start of a CSV cell. */
export enum Lead {
  unknown,
  mayBeginFormula,
  harmless,
}

/** What it means if a cell of a table begins and ends with a quote. */
export enum CellQuotes {
  text,
  wrapping,
  unsure,
}

/** The days that a table's times have named: the number of slots, and the bytes of each. */
export const DAY_SLOTS = 16384;
export const DAY_SLOT_BYTES = 64;

/** An entry begins with the lengths of its row and of its key. */
export const HEADER_BYTES = 8;
export const WORD_BYTES = 4;
