// Messages are written with the names of the command line. This puts in the names that their reader uses: the ones that
// the user typed, or the keys of the library.

/** What is quoted is the user's text, or another program's. A long text is cut off before its closing quote. */
const QUOTED = /'[^']*'|"(?:[^"\\]|\\.)*"|"[^"]*\.\.\.|`[^`]*`/;
/** The options after a program's name are that program's. */
const COMMAND = /(?:zjcat|zjgrep|zfan|grep|jq|curl|iconv|ulimit) -[^,;]*/;
/** A path or a key may well have something like -e in it, so a short option counts only where messages put one. */
const SHORT_OPTION = /(?<=^|\(|\b(?:with|add|use|pass|for|write|since) )-[A-Za-z]/;
const OPTION = new RegExp(`(--[a-z][a-z-]*|${SHORT_OPTION.source})(?=\\.?(?:$| )|[,;:)])`);
const TOKEN = new RegExp(`(?<=^|[ ([])(?:${QUOTED.source}|${COMMAND.source}|${OPTION.source})`, 'g');

/** Replaces each option in a message for which `spell` has another name. */
export function respell(message: string, spell: (name: string) => string | undefined): string {
  return message.replace(TOKEN, (token, name?: string) => (name && spell(name)) || token);
}
