// The punctuation that the kernels look for.

export const SPACE: u8 = 0x20;
export const QUOTE: u8 = 0x22;
export const OPEN_PARENTHESIS: u8 = 0x28;
export const COMMA: u8 = 0x2c;
export const MINUS: u8 = 0x2d;
export const COLON: u8 = 0x3a;
export const EQUALS: u8 = 0x3d;
export const OPEN_ARRAY: u8 = 0x5b;
export const BACKSLASH: u8 = 0x5c;
export const CLOSE_ARRAY: u8 = 0x5d;
export const OPEN_OBJECT: u8 = 0x7b;
