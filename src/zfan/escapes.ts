// Catches a backslash that TOML read as an escape where the user meant it as text. In "double quotes", \b is a
// backspace and \t a tab, so "\bword\b" matches nothing and "D:\temp" is another name.

import { usageError } from '../shared/base';
import { exists } from '../shared/input';

/** A code point that Unicode keeps out of all text. */
const MARK = '\ufdd0';
const READ_PATHS = ['input', 'file', 'not_file', 'files_from', 'dict', 'output_dict'];
const NAMES = [...READ_PATHS, 'output', 'report', 'suffix', 'file_extension', 'include', 'exclude'];
/** The options that name files. In these, any escape is taken for a mistake. */
const IN_NAME = /\ufdd0(.)/;
/** A tab or a newline may be meant in other text. A backspace is not, nor are escapes in what is plainly a path. */
const IN_TEXT = /\ufdd0(b)|\b[A-Z]:\ufdd0(.)\w+\ufdd0\w|\sin\s+@[^\ufdd0]*\ufdd0(.)\S/;

/**
 * `table` is what `parse` made of `text`. The text is parsed again with a \u escape for a mark before each short
 * escape's letter. TOML reads that only where it read the short one, so the mark shows in exactly those values.
 */
export function refuseMisreadEscapes(text: string, table: object, parse: (text: string) => object): void {
  const marked = text.replace(/\\(.)/g, (pair, letter) => ('btnfrex'.includes(letter) ? `\\ufdd0${letter}` : pair));
  if (marked === text) return;
  for (const [key, value] of Object.entries(parse(marked))) {
    const read = [(table as Record<string, unknown>)[key]].flat();
    for (const [index, item] of [value].flat().entries()) {
      if (!String(item).includes(MARK) || (READ_PATHS.includes(key) && exists(String(read[index])))) continue;
      const letter = (NAMES.includes(key) ? IN_NAME : IN_TEXT).exec(item)?.slice(1).join('');
      if (letter)
        throw usageError(
          `${key}: TOML reads \\${letter} in double quotes as an escape; put the value in 'single quotes', or write the character as a \\u escape if it is meant`,
        );
    }
  }
}
