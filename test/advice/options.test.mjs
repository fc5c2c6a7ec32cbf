// Each case provokes a warning or an error, takes the advice out of its text, and follows it on the same input. The
// advice on queries is followed in queries.test.mjs, and that on patterns in pattern/patterns.test.mjs.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { needs, Sandbox } from '../support/shell.mjs';

const TWO = '{"k":"a"}\n{"k":"b"}\n';
const FIRST = '{"k":"a"}\n';

/**
 * What makes the input from the file `two`, the command, its advice, and the output once that is followed. Advice that
 * begins with a dash is added to the command. A fifth part is a script to run instead, with ADVICE for the advice.
 */
const CASES = [
  // Compressed data
  ['zstd -q --long=28 < two > f', 'zjcat --window-log-max 20 f', /pass (--window-log-max \d+)/, TWO],
  ['zstd -q --long=30 < two > f', 'zjcat --memory 300M f', /raise (--memory)/, TWO, 'zjcat ADVICE 3G f'],
  ['zjcat --zstd two > f; echo junk >> f', 'zjcat f', /pass (--ignore-trailing)/, TWO, 'zjcat ADVICE f 2> log'],
  ['gzip < two > f; echo junk >> f', 'zjcat f', /pass (--ignore-trailing)/, TWO, 'zjcat ADVICE f 2> log'],
  ['zstd -q < two | tail -c +5 > f.zst', 'zjcat f.zst', /see (--magicless)/, TWO],
  ['zstd -q < two > f', 'zjcat --magicless f', /leave out (--magicless)/, TWO, 'zjcat f'],
  ['zstd -q < two > f', 'zjcat --max-output 5 f', /raise (--max-output)/, TWO, 'zjcat ADVICE 1K f'],
  [':', 'zjgrep --max-line-bytes 5 a two', /raise (--max-line-bytes)/, FIRST, 'zjgrep ADVICE 1K a two'],
  [':', 'zjcat --compression-level 9 two', /add (--zstd)/, TWO, 'zjcat ADVICE --compression-level 9 two | zstd -d'],
  [':', 'zjcat --index --no-zstd two', /leave out (--no-zstd)/, TWO, 'zjcat --index two | zstd -dc'],
  [
    ':',
    'zjcat --seekable --zstd-param contentSizeFlag=0 two',
    /leave out that (--zstd-param)/,
    TWO,
    'zjcat --seekable two | zstd -d',
  ],
  [
    ':',
    'zjcat --index --frame-size 1G two',
    /lower (--frame-size)/,
    FIRST,
    'zjcat --index ADVICE 1M two > f; zjgrep a f',
  ],
  [':', 'zjcat --cluster-by k --no-zstd two', /add (--no-index)/, TWO],
  [
    "printf 'k\\na\\nb\\n' > f.csv",
    'zjcat --cluster-by k f.csv',
    /with zjgrep (--fields)/,
    TWO,
    'zjgrep --cluster-by k ADVICE k f.csv | zjcat',
  ],
  [':', "zjcat --cluster-by 'k[]' two", /use (--index-field)/, TWO, "zjcat ADVICE 'k[]' two 2> log | zjcat"],
  [':', 'zjcat --cluster-by j two', /with (zjgrep --list-fields)/, 'k\n', 'ADVICE two | cut -f1 | tail -n 1'],
  ['zstd -q < two > f', 'zjcat -dc f', /leave out (the flags of zstd and gzip)/, TWO, 'zjcat f'],
  ['zstd -q < two > f', 'zjgrep -zi a f', /(no flag is needed to decompress)/, FIRST, 'zjgrep -i a f'],
  ["tr '\\n' '\\0' < two > f", 'zjgrep -z a f', /use (--pre .*)/, FIRST, 'zjgrep ADVICE a f'],
  ['zstd -q -D two < two > f', 'zjcat f', /(--dict)/, TWO, 'zjcat ADVICE two f'],
  // Text
  ['iconv -t utf16le two > f', 'zjgrep --where k=a f', /pass (--encoding \S+)/, FIRST],
  ['iconv -t utf16be two > f', 'zjgrep --where k=a f', /pass (--encoding) \S+ or (\S+)/, FIRST],
  ["printf 'caf\\xe9\\n' > f", 'zjgrep é f', /as in (--encoding \S+)/, 'café\n'],
  [
    "printf 'caf\\xe9\\n' > list; echo café > f",
    'zjgrep -f list f',
    /as with: (.*)/,
    'café\n',
    'ADVICE list > new; zjgrep -f new f',
  ],
  ['jq -s . two > f', 'zjcat --cluster-by k f', /as with: (.*)/, TWO, 'ADVICE f | zjcat --cluster-by k | zjcat'],
  ['jq . two > f', 'zjgrep --strict --where k=a f', /pass (--pre '.*')/, FIRST],
  [
    "echo '{' >> two",
    'zjgrep --strict --where k=a two',
    /leave out (--strict)/,
    '1\n',
    'zjgrep -c --where k=a two 2> log',
  ],
  // Tables and logs
  ["printf 'k,n\\n\"a,1\\nb,2\\n' > f.csv", 'zjgrep --where k=b f.csv', /pass (--no-quotes)/, 'k,n\nb,2\n'],
  [
    "printf 'k,n,k\\na,1,b\\n' > f.csv",
    'zjgrep --where k=a f.csv',
    /write (\[0\])/,
    'k,n,k\na,1,b\n',
    "zjgrep --where 'ADVICE=a' f.csv",
  ],
  ["printf 'k n\\na 1\\n' > f", 'zjgrep --where k=a f', /pass (--delimiter ' ')/, 'k n\na 1\n'],
  [
    "printf 'a 1 x\\nb 2 y\\n' > f",
    'zjgrep --where b=1 f',
    /pass (--delimiter ' '), with (--columns a,b,c)/,
    'a 1 x\n',
  ],
  ["printf 'a 1\\nb 2\\n' > f", 'zjgrep --where first=a f', /as in (--line-format '.*?')/, 'a 1\n'],
  ["printf 'GET,a\\nPUT,b\\n' > f", "zjgrep -c --where '[0]=GET' f", /pass (--columns \S+)/, '1\n'],
  [
    "printf 'n=1 m=a\\n  at x\\nn=2 m=b\\n' > f",
    'zjgrep --input-format logfmt -v --where n=2 f',
    /with (--record-start)/,
    'n=1 m=a\n  at x\n',
    "zjgrep --input-format logfmt ADVICE '^n=' -v --where n=2 f",
  ],
  [
    "printf 'k,n\\nk=a\\nb,1\\n' > f.csv",
    'zjgrep -c --where k=b f.csv',
    /; (--input-format \w+) overrides/,
    '1\n',
    'zjgrep -c ADVICE --where k=a f.csv 2> log',
  ],
  [
    "printf 'k,n\\na,1\\n' > f.csv; printf 'n,k\\n2,a\\n' > g.csv",
    'zjgrep -hj1 --where k=a f.csv g.csv',
    /with (--fields)/,
    'k,n\r\na,1\r\na,2\r\n',
    'zjgrep -j1 ADVICE k,n --format csv --where k=a f.csv g.csv',
  ],
  ['echo \'{"k":"=1"}\' > f', "zjgrep --fields k --format csv '' f", /; (--raw-cells)/, 'k\r\n=1\r\n'],
  [
    "printf 'a,1\\nb,2\\n' > f",
    'zjgrep --where k=a f',
    /looks like a table.* or (--columns)/,
    'a,1\n',
    'zjgrep ADVICE k,n --where k=a f',
  ],
  [
    "printf 'a\\nb,c\\nd,e\\nf,g\\n' > f.csv",
    "zjgrep -c --where '[0]=a' f.csv",
    /taken for a title; .* pass (--columns)/,
    '1\n',
    "zjgrep -c ADVICE k,n --where '[0]=a' f.csv 2> log",
  ],
  [
    ':',
    'zjgrep --format tsv --fields k,k a two',
    /write (--format text)/,
    'a\ta\n',
    'zjgrep ADVICE --fields k,k a two',
  ],
  // Queries and patterns
  [
    'echo \'{"a":2,"b":2}\' > f',
    "zjgrep -c --where 'a>1 and b=2' f",
    /its own (--where)/,
    '1\n',
    "zjgrep -c ADVICE 'a>1' ADVICE b=2 f",
  ],
  [':', "zjgrep --where 'k contains a' two", /body(~)word/, FIRST, 'zjgrep --where kADVICEa two'],
  ["printf 'a\\n \\n' > list; echo 'x y' > f", 'zjgrep -f list f', /pattern with (-e)/, 'x y\n', "zjgrep ADVICE ' ' f"],
  [
    "(seq -s '|' 200000 | tr -d '\\n'; echo '|a') > list",
    'zjgrep -f list two',
    /own line of a file for (-f)/,
    FIRST,
    "tr '|' '\\n' < list > lines; zjgrep ADVICE lines two",
  ],
  ["seq -f '%g{1000}' 6000 > list; echo '7{1000}' > f", 'zjgrep -f list f', /pass (-F)/, '7{1000}\n'],
  [':', "zjgrep '^(?!.*b)' two", /use --and and (--not)/, FIRST, 'zjgrep ADVICE b two'],
  [
    'echo \'{"k":[]}\' > f',
    "zjgrep --where 'k=[]' f",
    /empty array with ('.*')/,
    '{"k":[]}\n',
    'zjgrep --where ADVICE f',
  ],
  ["echo 'f(x' > f", "zjgrep 'f(x' f", /use (-F)/, 'f(x\n'],
  ["echo 'x)' > f", "zjgrep 'x)' f", /write (\\\))/, 'x)\n', "zjgrep 'xADVICE' f"],
  ["echo 'a[' > f", "zjgrep 'a[' f", /write (\\\[)/, 'a[\n', "zjgrep 'aADVICE' f"],
  ["echo '*a' > f", "zjgrep '*a' f", /use (-F)/, '*a\n'],
  ["echo 'C:\\q' > f", "zjgrep 'C:\\q' f", /use (-F)/, 'C:\\q\n'],
  [':', 'zjgrep --in-field k --where k=a two', /with (-e)/, FIRST, 'zjgrep --in-field k ADVICE a two'],
  [':', 'zjgrep a --where k=a two', /write (-e) before/, FIRST, 'zjgrep ADVICE a --where k=a two'],
  [':', 'zjgrep --format csv a two', /with (--fields)/, 'k\r\na\r\n', 'zjgrep --format csv ADVICE k a two'],
  [':', 'zjgrep -o --where k=a two', /use (--fields)/, FIRST, 'zjgrep ADVICE k --where k=a two'],
  ['echo a-x > f', 'zjgrep -x- f', /put (--) before/, 'a-x\n', 'zjgrep ADVICE -x f'],
  ['zjcat --zstd two > f', 'zjcat --json f | jq .frames', /add (--list)/, '1\n'],
  // Folders and outputs
  ['mkdir d; mv two d', 'zjgrep a d', /with (zjgrep -r)/, `d/two:${FIRST}`, 'ADVICE a d'],
  ['mkdir d; cp two d/f.log', 'zfan -q d -e a -o -', /as in (--include '.*')/, FIRST],
  ['mkdir -p d/e; zstd -q < two > d/e/f.zst', 'zfan -q d -e a -o -', /pass (-r)/, FIRST],
  [
    'mkdir d; tar -czf d/f.tgz two; zstd -q < two > d/g.zst',
    'zfan -q d -e a -o -',
    /out with (--exclude)/,
    FIRST,
    'zfan -q d -e a -o - ADVICE f.tgz',
  ],
  [
    ':',
    'zfan two -e a -o top.jsonl',
    /write (-o - > \S+)/,
    FIRST,
    'rm -r top.jsonl; zfan -q two -e a ADVICE; cat top.jsonl',
  ],
  ['touch top', 'zfan -q two -e a -o top', /write (-o - > \S+)/, FIRST, 'zfan -q two -e a ADVICE; cat top'],
  [
    'zfan -q two -e b -o o',
    'zfan two -e a -o o',
    /; (--force) replaces/,
    FIRST,
    'zfan -q ADVICE two -e a -o o; cat o/*',
  ],
  [
    'zfan -q two -e a -o o',
    'zfan two -e a -o o',
    /and (--skip-existing) accepts/,
    FIRST,
    'zfan ADVICE two -e a -o o 2> log; cat o/*',
  ],
  [
    ':',
    'zfan two -e a -o o --file-extension json.gz',
    /compress with (--zstd)/,
    FIRST,
    'zfan -q two -e a -o o --file-extension json ADVICE; zstd -dc o/*.json.zst',
  ],
  [
    ':',
    'zfan -q --resume two -e a -o o',
    /add (--report) FILE/,
    FIRST,
    'zfan -q --resume ADVICE r two -e a -o o; cat o/*',
  ],
  [
    ':',
    'zfan -q --split-by k --max-splits 1 two -o o',
    /raise (--max-splits)/,
    TWO,
    'zfan -q --split-by k ADVICE 2 two -o o; cat o/*/*',
  ],
  [
    'mkdir -p d/x d/y; cp two d/x; cp two d/y',
    'zfan -q d/x/two d/y/two -e a -o o',
    /common directory with (-r)/,
    FIRST + FIRST,
    'zfan -q ADVICE d --include two -e a -o o; cat o/*/*',
  ],
  [':', 'zjgrep --output o a two', /write (>) FILE/, FIRST, 'zjgrep a two ADVICE o; cat o'],
  [':', 'zfan -q --count -e a two', /write (--no-write)/, 'two:1\n', 'zfan -q ADVICE -e a two'],
  [
    ':',
    'zfan -q two --count-by k --report r --resume',
    /use (--shard)/,
    '{"k":"a","count":1}\n{"k":"b","count":1}\n',
    'for k in 1 2; do zfan -q two --count-by k ADVICE $k/2; done',
  ],
  [
    ':',
    "zfan -q 'tw{o,{1..9999999}}' -e a -o -",
    /a list for zfan (--files-from)/,
    FIRST,
    'echo two | zfan -q ADVICE - -e a -o -',
  ],
  ["echo 'pattern = [' > config.toml", 'zfan -q two -e a -o -', /pass (--no-config)/, FIRST],
  [
    'echo \'pre = "cat"\' > config.toml',
    'zfan -q two -e a -o -',
    /with (--config \S+)/,
    FIRST,
    'zfan -q two -e a -o - ADVICE 2> log',
  ],
];

for (const [setup, command, advice, stdout, script] of CASES) {
  test(`${command}: ${advice.source}`, needs('zstd', 'gzip', 'jq', 'iconv', 'tar'), () => {
    const box = new Sandbox({ two: TWO });
    box.expect(setup);
    const { stderr } = box.run(command);
    assert.match(stderr, advice);
    const words = advice.exec(stderr).slice(1).join(' ');
    const followed = script?.replaceAll('ADVICE', () => words) ?? command.replace(/(?= \||$)/, () => ` ${words}`);
    box.expect(followed, { stdout });
  });
}
