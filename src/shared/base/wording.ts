// How quantities, near misses and users' text are put in messages.

export function formatSize(bytes: number): string {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  const value = bytes / 1024 ** power;
  return `${Number(value.toFixed(power > 0 && value < 100 ? 1 : 0))} ${units[power]}`;
}

export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Shortens a user's text so that a message which quotes it stays readable. */
export function excerpt(text: string, limit = 60): string {
  return text.length > limit ? `${text.slice(0, limit)}...` : text;
}

/** One argument of a shell command, in the quotes that are easiest to read and still keep all of it as text. */
export function shellWord(text: string): string {
  if (process.platform === 'win32') return cmdWord(text);
  if (/^[\w@%+=:,./-]+$/.test(text)) return text;
  if (text.includes("'") && !/["`!]|\$(?!\/)|\\(?!\w)/.test(text)) return `"${text}"`;
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/**
 * The same for cmd, which has only double quotes. A quote is doubled, and so are the backslashes before one. cmd expands
 * %NAME% even in quotes, so each % is written outside them. The quotes then become part of the name, which no
 * variable has.
 */
function cmdWord(text: string): string {
  if (/^[\w@+=:,./\\-]+$/.test(text)) return text;
  return `"${text.replace(/(\\*)("|%|$)/g, (_, slashes, sign) => slashes + slashes + (sign === '%' ? '"%"' : sign + sign))}"`;
}

/** The candidate that is fewest edits away from `word`. One that begins with the word counts as one edit away. */
export function nearest(word: string, candidates: Iterable<string>): { name: string; edits: number } | undefined {
  const typed = word.slice(0, 100).toLowerCase();
  let best: { name: string; edits: number } | undefined;
  for (const name of candidates) {
    const known = name.slice(0, 100).toLowerCase();
    const edits = Math.min(editDistance(typed, known), typed.length > 2 && known.startsWith(typed) ? 1 : Infinity);
    if (!best || edits < best.edits) best = { name, edits };
  }
  return best;
}

/** "did you mean ...?" when the word looks like a typo of a candidate, and `otherwise` when it may be another word. */
export function suggestion(word: string, candidates: Iterable<string>, otherwise: string): string {
  const best = nearest(word, candidates);
  const letters = word.replaceAll('-', '').length;
  return best && best.edits <= Math.max(1, letters / 5) ? `did you mean ${best.name}?` : otherwise;
}

/** An edit adds, drops or changes one character, or swaps two that are neighbours. */
function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, column) => column);
  let above = row;
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swapping = i > 0 && j > 0 && a[i] === b[j - 1] && a[i - 1] === b[j] ? above[j - 1] + 1 : Infinity;
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (a[i] === b[j] ? 0 : 1), swapping));
    }
    [above, row] = [row, next];
  }
  return row[b.length];
}

const NAMED_CONTROLS: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** The characters that would steer a terminal or reorder its text. */
const CONTROLS = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

const hexOf = (char: string, digits: number): string => char.charCodeAt(0).toString(16).padStart(digits, '0');

export function escapeControls(text: string): string {
  return text.replace(
    CONTROLS,
    (char) => NAMED_CONTROLS[char] ?? (char <= '\xff' ? `\\x${hexOf(char, 2)}` : `\\u${hexOf(char, 4)}`),
  );
}

/** The same for JSON text, whose value stays as it is. Tabs and line ends can stand only between its tokens. */
export function escapeJsonControls(json: string): string {
  return json.replace(CONTROLS, (char) => (NAMED_CONTROLS[char] ? ' ' : `\\u${hexOf(char, 4)}`));
}
