// Says what lines that are no records look like, and gives an option that reads them.
import { excerpt, plural, shellWord, type Warning } from '../../base';
import type { Preview } from '../preview';
import { FORMATS } from './formats';
import { isAccessLine } from './template';

/** Common ways in which input fails to be JSON Lines. Each can be recognised from a single bad line. */
const KNOWN_SHAPES = [
  {
    shape: /^\S+ std(?:out|err) (?:P |F [^{].*\}$)/,
    looks: 'the container runtime has split long lines into parts marked P',
    command:
      'awk \'{s[$2]=s[$2] substr($0,length($1 $2 $3)+4)} $3!="P"{print $1,$2,$3,s[$2]; s[$2]=""} END{for(k in s)if(s[k])print s[k]}\'',
  },
  { shape: /^\0*\{[^\0]*\}\s*\0/, looks: 'records have NULs between them', command: "tr '\\0' '\\n'" },
  { shape: /^\{".*\}\s*\{"/s, looks: 'records have no newline between them', command: 'jq -c .' },
  {
    shape: /^\[?\{"[^[]*\},\s*\{"/,
    looks: 'several records share a line',
    command: "sed 's/^[[]//; s/[],[:space:]]*$//; s/.*/[&]/' | jq -c '.[]'",
  },
  {
    shape: /^\{"[^[]*":\s*\[$/,
    looks: 'the records are in an array of one document',
    command: "jq -c '.[] | arrays[]'",
  },
  {
    shape: /^\{u?'/,
    looks: "lines look like Python's dicts",
    command:
      "python3 -c 'import ast,json,sys; [print(json.dumps(ast.literal_eval(r))) for r in sys.stdin if r.strip()]'",
  },
  { shape: /^[^{]*\{"[^{]*\}[^"{}]*[^\s"{}[\],]$/, looks: 'records have text after them', command: "sed 's/[^}]*$//'" },
];

/** Whether a line could be a table's header: short names, with no braces, no key=value and no time of day. */
export function looksLikeHeader(line: string): boolean {
  return !/\d:\d\d|\w=\w/.test(line) && /^[^{},;|\t]{0,60}(?:[,;|\t][^{},;|\t]{0,60})+$/.test(line);
}

/** Returns the warning for an input in which `count` lines are known to be no records. `line` is the first of them. */
export function badLinesWarning(preview: Preview, count: number, line: string, hasSelected: boolean): Warning {
  const { format, isGuess } = preview.query.layout;
  const skipped = `at least ${plural(count, 'line')}`;
  // An input is guessed to be a log when it fits no other format, so its lines may have no fields at all.
  if (preview.isMostlyBad && (format === 'json' || (isGuess && !hasSelected))) {
    const text = `not JSON Lines, so ${skipped} went unread; ${adviseOnBadInput(preview.firstLine, line)}`;
    return { topic: 'not JSON Lines', text };
  }
  const wording = FORMATS[format].bad;
  if (!wording) {
    const remedy = adviseOnBadLine(line) ?? '--strict stops at the first, with its number';
    return { topic: 'invalid JSON', text: `skipped ${skipped} of invalid JSON; ${remedy}` };
  }
  const remedy = (isGuess && adviseOnBadLine(line)) || wording.remedy;
  const example = wording.isQuoted ? `, such as ${JSON.stringify(excerpt(line, 100))}` : '';
  const text = `skipped at least ${plural(count, wording.noun)} with ${wording.lack}${example}; ${remedy}`;
  return { topic: wording.lack, text };
}

/** Returns advice for a bad line among good lines, or undefined if the line has none of the known shapes. */
function adviseOnBadLine(line: string): string | undefined {
  if (isAccessLine(line)) return "lines look like a web server's access log, so pass --input-format access";
  const match = KNOWN_SHAPES.find(({ shape }) => shape.test(line));
  return match && remedy(match.looks, match.command);
}

/** Returns advice for an input of mostly bad lines. `firstLine` may be just the bracket that opens an array. */
function adviseOnBadInput(firstLine: string, firstBad: string): string {
  if (/^\[\s*(?:\{\s*(?:".*)?)?$/s.test(firstLine)) return remedy('it looks like one JSON array', "jq -c '.[]'");
  const known = adviseOnBadLine(firstBad);
  if (known) return known;
  if (/^\{\s*(?:$|".*[,{[]$)/s.test(firstLine)) return remedy('it looks like pretty-printed JSON', 'jq -c .');
  const shown = JSON.stringify(excerpt(firstBad, 40));
  if (looksLikeHeader(firstLine))
    return `it looks like a table (${shown}) with no such column; check the name, or pass --input-format csv or --columns`;
  const spaces = firstBad.includes(' ')
    ? "; if spaces separate its columns, pass --delimiter ' ', with --columns a,b,c if it has no header"
    : '';
  const template = shellWord('<first> <rest>');
  return `its lines look like ${shown}, so search them with -e, or name their parts, as in --line-format ${template}${spaces}`;
}

function remedy(looks: string, command: string): string {
  return `${looks}, so add --pre ${shellWord(command)}`;
}
