// What all three commands have in common: options, errors, pipes and signals.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { seq, zst } from '../support/data.mjs';
import { needs, ROOT, Sandbox, until } from '../support/shell.mjs';

const box = new Sandbox({
  'n.zst': zst(seq(20)),
  'big.zst': zst(seq(2_000_000)),
  words: '007\n1e3\ntrue\n-foo\n--no-write\nFOO\n7\n',
});
const STREAMERS = [['zjcat'], ['zjgrep', '.'], ['zfan', '-q', '-o', '-']];

test('--help and --version go to stdout, with status 0', () => {
  for (const name of ['zjcat', 'zjgrep', 'zfan']) {
    const { stdout } = box.expect(`${name} --help`, { stdout: /Examples:.*Common options:/s });
    assert.ok(stdout.split('\n').length - 1 <= 80, `${name} --help fits a screen`);
    const all = box.expect(/^All options: (.*)/m.exec(stdout)[1]).stdout;
    assert.ok(all.split('\n').every((line) => line.length <= 80 || line.startsWith(`  ${name}`)));
    const inManual = readFileSync(join(ROOT, `man/${name}.1`), 'utf8').match(
      /(?<=^\\fB(\\-\w, )?)\\-\\-(\w|\\-)+(?=[ ,[]|\\fR$)/gm,
    );
    for (const option of inManual) assert.match(all, new RegExp(`^ {2}(-\\w,| {3}) ${option}\\b`, 'm'));
    box.expect(`${name} --version`, { stdout: /^\w+ \(zjtools\) \d+\.\d+\.\d+\nzstd: / });
  }
});

test('options parse as in getopt', () => {
  box.expect('zjgrep -inA1 foo words', { stdout: '4:-foo\n5---no-write\n6:FOO\n7-7\n' });
  box.expect('zjgrep -e -foo words', { stdout: '-foo\n' });
  box.expect('zjgrep -- --no-write words', { stdout: '--no-write\n' });
  box.expect('zjgrep foo words -ic', { stdout: '2\n' });
  box.expect('zjgrep -H --label= 7 - < words', { stdout: ':007\n:7\n' });
  box.expect('zjgrep -i --no-ignore-case FOO words', { stdout: 'FOO\n' });
});

test('operands stay text', () => {
  for (const word of ['007', '1e3', 'true']) box.expect(`zjgrep -i ${word} words`, { stdout: `${word}\n` });
  box.expect("zjgrep -c '' words", { stdout: '7\n' });
});

test('an unknown option or a bad value gets a suggestion', () => {
  box.refuses('zjgrep --ignorecase a', /unknown option --ignorecase; did you mean --ignore-case\?/);
  box.refuses('zfan --compresion-level 3', /did you mean --compression-level\?/);
  box.refuses('zjcat -k', /unknown option -k/);
  box.refuses('zjgrep --color=alwys a', /did you mean always\?/);
  box.refuses('zjgrep -A x a', /: -A: 'x'/);
  box.refuses('zjgrep a -A', /-A needs a value/);
  box.refuses('zjcat --zstd=1', /takes no value/);
  box.refuses('zjcat --bytes 1X', /not a size/);
  box.refuses('zjcat --constructor', /unknown option/);
  box.refuses('zjgrep --cuont a', /did you mean --count\?/);
});

test('a message names the options that were typed, as they were typed', () => {
  box.refuses('zjgrep --after-context x a', /: --after-context: 'x'/);
  box.refuses('zjgrep -n --fields a words', /: -n prints lines and --fields does not/);
  box.refuses('zjgrep -c --count-by a words', /: -c prints a line for each file/);
  box.refuses('zfan words -o s3://bucket/', /: -o cannot be a URL/);
  box.refuses('zfan words --suffix a/b', /: --suffix cannot hold a slash/);
  box.refuses('zjgrep --no-quotes --input-format json a words', /^(?!.*(delimiter|columns)).*leave out --no-quotes$/m);
  box.refuses("zjgrep --line-format '<a>' --columns a -e a words", /; leave out --columns$/m);
  box.refuses('zjcat --index --no-zstd words', /: --index needs seekable zstd output; leave out --no-zstd$/m);
  box.refuses("printf 'PAR1\\x15\\x04' | zjcat", /search it with zjgrep --pre /);
  box.refuses("printf 'PAR1\\x15\\x04' | zjgrep a", /search it with --pre /);
  // The user's own text stays as it is.
  box.refuses("zjgrep --regexp a -f 'no -e file' words", /: no -e file: no such/);
  box.refuses("zjgrep -i -e 'a --ignore-case (' words", /pattern 'a --ignore-case \('/);
  box.refuses("zjgrep -i a --pre 'echo no --ignore-case >&2; false' words", /said "no --ignore-case"/);
});

test("another program's option gets the right spelling, or no guess", () => {
  for (const command of ['zjgrep --pcre2 a', 'zjgrep --heading a', 'zjgrep --no-heading a', 'zjcat --long=31'])
    box.refuses(command, /^[^?]*; see --help/);
  for (const flags of ['-dc', '-cd', '-dcf', '--decompress'])
    box.refuses(`zjcat ${flags} words`, /zjcat always decodes to stdout/);
  box.refuses('zjgrep --output o a', /write > FILE/);
  for (const flag of ['--no-ignore', '--hidden']) box.refuses(`zjgrep ${flag} a`, /-r searches hidden and ignored/);
  box.refuses('zjgrep --fields a --format ndjson', /write --format jsonl\n/);
  box.refuses('zfan --count', /write --no-write/);
  box.refuses('zjgrep --fields a --format tsv', /write --format text\n/);
  for (const condition of ['a>1 and b=2', 'a>=2024-01-01 OR b<2', 'a<1&&b=2', 'a>1, b.c=2'])
    box.refuses(['zjgrep', '--where', condition], /give each condition its own --where/);
  for (const condition of ['body contains x', 'body not in a,b', 'a<>1', 'a>>1'])
    box.refuses(['zjgrep', '--where', condition], /expected one of = != .* body~word .* --where-not/);
  box.expect('zjgrep -c --where "t>Mon, 02 Jan 2023 10:00:00 GMT"', { input: '{"t":"2024-01-01"}', stdout: '1\n' });
});

test('a SIZE is in powers of 1024, in any spelling', () => {
  for (const size of ['2048', '2k', '2K', '2KiB', '2kb'])
    box.expect(`zjcat --bytes ${size} big.zst | wc -c`, { stdout: /\b2048\n/ });
  box.expect('zjcat --bytes 1M --memory 1g big.zst | wc -c', { stdout: /\b1048576\n/ });
});

test('one bad file does not stop the others, and its name cannot steer the terminal', () => {
  box.refuses("zjcat n.zst $'no\\e[2J\\nfile' n.zst", /^zjcat: no\\x1b\[2J\\nfile: no such file/, {
    stdout: seq(20) + seq(20),
  });
  box.refuses('zjgrep -h 20 . n.zst', /^zjgrep: \.: is a directory/, { stdout: '20\n' });
});

test('a full disk is an error', needs('/dev/full'), () => {
  for (const command of STREAMERS) box.refuses(`${command.join(' ')} big.zst > /dev/full`, /no space left/);
});

test('an input that is also the output is refused', () => {
  box.refuses('cp words own; zjgrep . own >> own', /own: is also the output/);
});

test('a closed stdout ends the run silently with status 0, even on endless input', () => {
  for (const command of STREAMERS) {
    box.expect(`${command.join(' ')} - < <(yes) | head -n 1`, { stdout: 'y\n' });
    box.expect(`${command.join(' ')} big.zst big.zst | head -n 1 > /dev/null`);
  }
});

test('a closed stdout hides neither a failure nor outputs that are left unwritten', () => {
  for (const command of STREAMERS)
    box.expect(`${command.join(' ')} ./none big.zst | head -n 1`, { status: 2, stderr: /none: no such.*was closed/s });
  // The pipe's reader has gone before the run begins.
  const closed = 'exec 3> >(:); wait $!; zfan -q n.zst words -o out >&3';
  for (const more of ['--report -', '- < big.zst']) box.refuses(`rm -rf out; ${closed} ${more}`, /stdout was closed/);
});

test('a reader that does not read holds up the input', async () => {
  for (const command of STREAMERS) {
    const { child, ended } = box.start([...command, '-']);
    child.stdout.pause();
    const piece = Buffer.from('some line\n'.repeat(100_000));
    let accepted = 0;
    const feed = () => child.stdin.write(piece, (error) => !error && ++accepted < 200 && feed());
    feed();
    await until(() => accepted > 2);
    for (let before; before !== accepted; await sleep(300)) before = accepted;
    assert.ok(accepted < 40, `${command[0]} took ${accepted} MB`);
    child.kill('SIGTERM');
    child.stdout.resume();
    assert.equal(await ended, 143);
  }
});

test('SIGINT and SIGTERM give 130 and 143, also while waiting for input', async () => {
  for (const command of STREAMERS) {
    for (const [signal, status] of [
      ['SIGINT', 130],
      ['SIGTERM', 143],
    ]) {
      const { child, seen, ended } = box.start([...command, '--line-buffered', '-']);
      child.stdin.write('a\n');
      await until(() => seen.stdout.length > 0);
      child.kill(signal);
      assert.deepEqual([await ended, seen.stderr], [status, '']);
    }
  }
});

test('merged output is in input order, whatever the threads', () => {
  box.expect('seq 900000 > long; seq 5 > short');
  for (const threads of [1, 2, 5]) {
    box.same(
      `zjcat -j${threads} big.zst short long n.zst long | cksum`,
      '(seq 2000000; cat short long; seq 20; cat long) | cksum',
    );
    box.same(`zjgrep -j${threads} -A1 7 long short long | cksum`, 'grep -A1 7 long short long | cksum');
  }
});

test('on a terminal: usage without an operand, no compressed data, and colour unless NO_COLOR', needs('script'), () => {
  const inTerminal = (command) => `script -qec '${command}' /dev/null`;
  box.expect(inTerminal('zjcat'), { status: 2, stdout: /^Usage: zjcat/ });
  box.expect(inTerminal('zjgrep a'), { status: 2, stdout: /^Usage: zjgrep/ });
  for (const command of STREAMERS)
    box.expect(inTerminal(`${command.join(' ')} --zstd n.zst`), { status: 2, stdout: /compressed data to a terminal/ });
  box.expect(inTerminal('zjgrep 20 n.zst'), { stdout: '\x1b[01;31m\x1b[K20\x1b[m\x1b[K\r\n' });
  box.expect(inTerminal('NO_COLOR=1 zjgrep 20 n.zst'), { stdout: '20\r\n' });
  box.write('escape.jsonl', '{"a":"\\u001b[2Jx"}\n');
  box.expect(inTerminal('zjgrep . --fields a --format text escape.jsonl'), { stdout: '\\x1b[2Jx\r\n' });
});

test('on a terminal, JSON that is made of fields has its control characters escaped', needs('script'), () => {
  const record = { b: '\u009b31m\u202e\x7f' };
  box.write('controls\u009b.jsonl', `${JSON.stringify(record)}\n`);
  const shown = (command) => box.expect(['script', '-qec', command, '/dev/null']).stdout;
  for (const [command, wanted] of [
    ['zjgrep --count-by b controls*', { ...record, count: 1 }],
    ['zfan -q --no-progress --count-by b controls*', { ...record, count: 1 }],
    ['zjgrep --fields b controls*', record],
    ['cat controls* | zfan -q --no-progress --fields b -', record],
  ]) {
    const text = shown(command);
    assert.match(text, /^[ -~]*\r\n$/, command);
    assert.deepEqual(JSON.parse(text), wanted);
  }
  for (const command of [
    'zjgrep --list-fields --format jsonl',
    'zjcat --list --json',
    'zfan -q --no-progress --no-write --report -',
  ])
    assert.match(shown(`${command} controls*`), /^[ -~]*\\u009b[ -~]*\r\n$/, command);
});
