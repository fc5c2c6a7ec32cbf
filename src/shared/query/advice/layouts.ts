// Says what lines that are not JSON Lines look like, and gives a --pre command that makes JSON Lines of them.
import { excerpt, shellWord } from '../../base';

/** Each is told by one bad line. */
const LAYOUTS = [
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
    command: python('ast', 'ast.literal_eval(r)', 'sys.stdin if r.strip()'),
  },
  { shape: /^[^{]*\{"[^{]*\}[^"{}]*[^\s"{}[\],]$/, looks: 'records have text after them', command: "sed 's/[^}]*$//'" },
];

/** The names in a table's first row are short, and have no braces. */
const TABLES = Object.entries({ '\t': 'tab-separated values', ',': 'CSV', ';': 'CSV', '|': 'CSV' }).map(
  ([mark, name]) => ({ mark, name, shape: new RegExp(`^[^{}${mark}]{0,60}(?:[${mark}][^{}${mark}]{0,60})+$`) }),
);

/** For a bad line among good ones. */
export function recogniseLayout(line: string): string | undefined {
  const layout = LAYOUTS.find(({ shape }) => shape.test(line));
  return layout && remedy(layout.looks, layout.command);
}

/** For an input of mostly bad lines. `opening` is its first line, which may be just an array's bracket. */
export function describeLayout(opening: string, firstBad: string): string {
  if (/^\[\s*(?:\{\s*(?:".*)?)?$/s.test(opening)) return remedy('it looks like one JSON array', "jq -c '.[]'");
  const known = recogniseLayout(firstBad);
  if (known) return known;
  if (/^\{\s*(?:$|".*[,{[]$)/s.test(opening)) return remedy('it looks like pretty-printed JSON', 'jq -c .');
  const shown = JSON.stringify(excerpt(firstBad, 40));
  const table = !/\d:\d\d/.test(opening) && TABLES.find(({ shape }) => shape.test(opening));
  if (!table) return `its lines look like ${shown}, so search them with -e, or make JSON of them with --pre`;
  // The command has no quotes inside its quotes, so that it is easy to copy.
  const delimiter = table.mark === ',' ? '' : `,delimiter=chr(${table.mark.charCodeAt(0)})`;
  const rows = `csv.DictReader(open(0,encoding=sys.argv[1])${delimiter})`;
  return remedy(`it looks like ${table.name} (${shown})`, `${python('csv', 'r', rows)} utf-8-sig`);
}

function remedy(looks: string, command: string): string {
  return `${looks}, so add --pre ${shellWord(command)}`;
}

function python(module: string, record: string, rows: string): string {
  return `python3 -c 'import ${module},json,sys; [print(json.dumps(${record})) for r in ${rows}]'`;
}
