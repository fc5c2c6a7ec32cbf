// Says what lines that are no records look like, and gives an option that reads them.
import { excerpt, type Failure, hasLostBytes, plural, shellWord, type Warning } from '../../base';
import type { Preview } from '../preview';
import type { Layout } from '../query';
import { FORMATS } from './formats';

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
function looksLikeHeader(line: string): boolean {
  return !/\d:\d\d|\w=\w/.test(line) && /^[^{},;|\t]{0,60}(?:[,;|\t][^{},;|\t]{0,60})+$/.test(line);
}

/** Returns the warning for an input with records, in which `count` lines are known to be none. `line` is the first. */
export function badLinesWarning({ format }: Layout, count: number, line: string): Warning {
  const { bad, holdsJson } = FORMATS[format];
  const known = holdsJson ? adviseOnBadLine(line) : undefined;
  if (!bad || (holdsJson && line.startsWith('{'))) {
    const remedy = known ?? '--strict stops at the first, with its number';
    return { topic: 'invalid JSON', text: `skipped at least ${plural(count, 'line')} of invalid JSON; ${remedy}` };
  }
  const example = bad.isQuoted ? `, such as ${JSON.stringify(excerpt(line, 100))}` : '';
  const text = `skipped at least ${plural(count, bad.noun)} with ${bad.lack}${example}; ${known ?? bad.remedy}`;
  return { topic: bad.lack, text };
}

/** Returns the error for a line that --strict refuses. Its message is the rest of one that begins "line 5". */
export function badRecordError({ format }: Layout, line: string, isFirst: boolean): Failure {
  const { bad, holdsJson } = FORMATS[format];
  if (bad && !holdsJson) return { code: 'BAD_RECORD', message: `has ${bad.lack}; ${bad.remedy}` };
  const remedy = isFirst
    ? "if the input is not JSON Lines but one pretty-printed document, pass --pre 'jq -c .'"
    : 'mend it, or leave out --strict to skip such lines';
  const lack = bad && !line.includes('{') ? ', and has no key=value' : '';
  return { code: format === 'logfmt' ? 'BAD_RECORD' : 'BAD_JSON', message: `is not valid JSON${lack}; ${remedy}` };
}

/** Returns advice for a bad line among good lines, or undefined if the line has none of the known shapes. */
export function adviseOnBadLine(line: string): string | undefined {
  const match = KNOWN_SHAPES.find(({ shape }) => shape.test(line));
  return match && remedy(match.looks, match.command);
}

/** Returns advice for an input with no record. `firstLine` may be just the bracket that opens an array. */
export function adviseOnBadInput({ query, firstLine, firstBad }: Preview): string {
  const { bad, holdsJson } = FORMATS[query.layout.format];
  if (bad && !holdsJson) return `it has ${bad.lack}, such as ${JSON.stringify(excerpt(firstBad, 100))}; ${bad.remedy}`;
  if (/\0.\0.\0/s.test(firstBad))
    return 'it may be UTF-16 with no byte order mark, so pass --encoding utf-16le or utf-16be';
  if (/^\[\s*(?:\{\s*(?:".*)?)?$/s.test(firstLine)) return remedy('it looks like one JSON array', "jq -c '.[]'");
  const known = adviseOnBadLine(firstBad);
  if (known) return known;
  if (/^\{\s*(?:$|".*[,{[]$)/s.test(firstLine)) return remedy('it looks like pretty-printed JSON', 'jq -c .');
  const shown = JSON.stringify(excerpt(firstBad, 40));
  if (looksLikeHeader(firstLine))
    return `it looks like a table (${shown}) with no such column; check the name${hasLostBytes(firstLine) ? ' and --encoding' : ''}, or pass --input-format csv or --columns`;
  const spaces = firstBad.includes(' ')
    ? "; if spaces separate its columns, pass --delimiter ' ', with --columns a,b,c if it has no header"
    : '';
  const template = shellWord('<first> <rest>');
  return `its lines look like ${shown}, so search them with -e, or name their parts, as in --line-format ${template}${spaces}`;
}

function remedy(looks: string, command: string): string {
  return `${looks}, so add --pre ${shellWord(command)}`;
}
