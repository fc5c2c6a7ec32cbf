// The examples in the docs, the help and the man pages all run on the sample, and print what they show.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { parse } from 'csv-parse/sync';
import { command as zjcat } from '../../dist/zcat/command.js';
import { command as zfan } from '../../dist/zfan/command.js';
import { command as zjgrep } from '../../dist/zgrep/command.js';
import { zst } from '../support/data.mjs';
import { needs, ROOT, Sandbox } from '../support/shell.mjs';

const PAGES = ['README.md', 'CHANGELOG.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
const sample = new Sandbox();
sample.expect(['node', join(ROOT, 'scripts/make-sample.mjs'), '.']);

const RUNNERS = {
  sh: (box, code) => box.run(`set -e\n${code}`),
  ts(box, code) {
    const tsc = `"${ROOT}/node_modules/.bin/tsc" --strict --module node16 --target es2023 --typeRoots "${ROOT}/node_modules/@types" --types node`;
    const script = `mkdir -p node_modules; ln -sfn "${ROOT}" node_modules/zjtools; cat > example.mts`;
    return box.run(`${script} && ${tsc} example.mts >&2 && node example.mjs`, code);
  },
  sql: (box, code) => box.run(['node', join(ROOT, 'bench/duckdb.mjs'), code]),
  toml: (box, code) => box.run('cat > config.toml; zfan', code),
};

function copyOfSample() {
  const box = new Sandbox();
  box.expect(['cp', '-r', `${sample.directory}/.`, '.']);
  return box;
}

function runExamples(examples) {
  const box = copyOfSample();
  for (const [language, code] of examples) {
    const { status, stderr } = RUNNERS[language](box, code);
    assert.ok(status === 0 && !/warning|kept 0 /i.test(stderr), `${code}\n${stderr}`);
    box.expect('rm -f config.toml');
  }
  return box;
}

const examplesIn = (page) =>
  [...textOf(page).matchAll(/^```(sh|ts|js|sql|toml)\n(.*?)^```/gms)].map((match) => match.slice(1));

// The recipes have a test of their own.
for (const page of PAGES.filter((name) => examplesIn(name).length > 0 && name !== 'docs/recipes.md')) {
  test(
    `the examples in ${page} run`,
    needs(...['jq', 'parallel', 'python3'].filter((tool) => examplesIn(page).join().includes(`${tool} `))),
    () => {
      runExamples(examplesIn(page));
    },
  );
}

/** Each command after a `$` prompt in a page's `console` blocks, with the output that is shown below it. */
const promptsIn = (page) =>
  [...textOf(page).matchAll(/^```console\n(\$ .*?)^```/gms)]
    .flatMap(([, block]) => block.split(/^\$ /m).slice(1))
    .map((text) => /^(.*?[^\\])\n(.*)$/s.exec(text).slice(1));

/** Times and threads depend on the machine, and compressed sizes on the version of zstd. */
const withoutMachine = (text) => text.replace(/(inputs in|threads: up to|read|wrote) [\d.]+/g, '$1');

/** The progress display, from its bar to the control sequence that erases it. */
const PROGRESS = /\r\[[#-].*?\r.\[J/gs;
const onScreen = (output) => output.replace(PROGRESS, '').replaceAll('\r', '');

for (const page of PAGES.filter((name) => promptsIn(name).length > 0)) {
  test(`the commands in ${page} print on a terminal what it shows`, needs('script'), () => {
    const box = copyOfSample();
    for (const [command, shown] of promptsIn(page)) {
      const { stdout } = box.run(['env', 'NO_COLOR=1', 'script', '-qec', command, '/dev/null']);
      assert.equal(withoutMachine(onScreen(stdout)), withoutMachine(shown), command);
    }
  });
}

test('the counts of the tour are those of jq', needs('jq', 'zstd'), () => {
  const shown = promptsIn('README.md').flatMap(([command, output]) => (command.includes('--count') ? [output] : []));
  const program = `(map(select(.body | test("\\\\bbitcoin\\\\b"; "i")) | .created_utc | strftime("%Y-%m"))
    | length, (group_by(.) | .[] | {month: .[0], count: length})),
    (map(select(.subreddit == "science")) | length)`;
  sample.expect(`zstd -dc comments.jsonl.zst | jq -cs '${program}'`, { stdout: shown.join('') });
});

test('the examples in --help run', () => {
  runExamples([zjcat, zjgrep, zfan].flatMap(({ examples }) => examples.map(([, line]) => ['sh', line])));
});

test('the recipes give what jq gives', needs('jq', 'zstd', 'python3'), () => {
  const box = runExamples(examplesIn('docs/recipes.md'));
  const program = `{
    rows: map(select(.subreddit == "science" and .created_utc >= 1673740800 and .created_utc < 1677628800) | [.id, .author, (.score | tostring), .body]),
    ids: (INDEX(.[] | select(.body | test("\\\\bbitcoin\\\\b"; "i")); .link_id) as $threads | map(select($threads[.link_id]) | .id)),
    authors: map(select(.score > 1000) | .author + "\\n") | add,
    scores: map([.id, (.score | tostring)]),
    totals: group_by(.subreddit) | map({subreddit: .[0].subreddit, count: length}) | sort_by(-.count) | map(tojson + "\\n") | add,
    sum: map(.score) | add,
    sums: group_by(.subreddit) | map([.[0].subreddit, (map(.score) | add | tostring)]),
    chess: map(select(.subreddit == "chess")) | length
  }`;
  const { rows, ids, authors, scores, totals, sum, sums, chess } = JSON.parse(
    box.expect(`zstd -dc dumps/* | jq -cs '${program}'`).stdout,
  );
  assert.deepEqual(parse(box.read('science.csv', 'utf8')), [['id', 'author', 'score', 'body'], ...rows]);
  assert.ok(rows.length > 0 && ids.length > 0 && authors.length > 0);
  box.expect('zstd -dc threads/* | jq -r .id', { stdout: `${ids.join('\n')}\n` });

  box.expect('cat chess.txt authors.txt', { stdout: `${chess}\n${authors}` });
  assert.deepEqual(parse(box.read('sums.csv')), [['subreddit', 'total'], ...sums]);
  box.same('cat both.jsonl', 'zstd -dc dumps/* | grep -i bitcoin | grep -i ethereum');
  box.same('cat both.log', 'zstd -dc logs/web.log.zst | grep ERROR | grep POST');
  box.expect('cat people.tsv errors.txt; jq -r .eventName deletions/2024/*', {
    stdout: 'Q7259\tAda Lovelace\ndisk full\nDeleteBucket\n',
  });
  box.same('zstd -dc science.jsonl.zst', `zstd -dc dumps/* | grep '"subreddit":"science"'`);
  assert.deepEqual(parse(box.read('2023.csv')), [['id', 'score'], ...scores]);
  box.expect('cat total.jsonl', { stdout: totals });
  box.expect(['node', join(ROOT, 'bench/duckdb.mjs'), "SELECT sum(score) FROM 'years.parquet' WHERE year = 2023"], {
    stdout: `${sum}\n`,
  });
});

test('the recipes for cleaning, ranking and dividing records give what jq gives', needs('jq', 'zstd'), () => {
  const outputs = /blocklist|top-|means|unique|shard-|request\.log|thread\.tsv/;
  const box = runExamples(examplesIn('docs/recipes.md').filter(([, code]) => outputs.test(code)));
  const fromJq = (options, program) => `zstd -dc dumps/* | jq ${options} '${program}'`;
  const isBlocked = '.body | test("\\\\b(bitcoin|ethereum)\\\\b"; "i")';
  box.same('zstd -dc kept.jsonl.zst | jq -r .id', fromJq('-r', `select(${isBlocked} | not) | .id`));
  box.same('zstd -dc rejects.jsonl.zst | jq -r .id', fromJq('-r', `select(${isBlocked}) | .id`));
  box.same(
    'cat top-authors.tsv',
    fromJq('-rs', 'group_by(.author) | sort_by(-length)[:20][] | [.[0].author, length] | @tsv'),
  );
  box.same('cat top-scores.tsv', fromJq('-rs', 'sort_by(-.score)[:20][] | [.score, .id] | @tsv'));
  const means = 'group_by(.subreddit)[] | [.[0].subreddit, (map(.score) | add / length)] | @tsv';
  box.same('cat means.tsv', `${fromJq('-rs', means)} | xargs printf '%s\\t%.2f\\n'`);
  const firsts = 'to_entries | unique_by(.value.body) | sort_by(.key)[].value';
  box.same('zstd -dc unique.jsonl.zst | jq -c .', fromJq('-cs', firsts));
  box.expect('for shard in shard-*; do zstd -dc $shard | wc -l; done', { stdout: '7500\n'.repeat(4) });
  box.same('zstd -dc shard-* | sort', 'zstd -dc dumps/* | sort');
  box.same('cut -d : -f 2- request.log', "zstd -dc logs/web.log.zst logs/api.log.zst | grep 'user=cotaun308$'");
  const thread = 'map(select(.link_id == "t3_8r32")) | sort_by(.created_utc)[] | [(.created_utc | todate), .author]';
  box.same('cut -f 1,3 thread.tsv', fromJq('-rs', `${thread} | @tsv`));
});

test('the recipes for means and duplicates lose nothing to missing values', needs('zstd'), () => {
  const records = ['{"score":10}', '{"body":null}', '{"body":"","score":""}', '{"body":"é","score":"n/a"}'];
  const box = new Sandbox({ 'dumps/a.zst': zst([...records, '', '{"body":"\\u00e9","score":20}'].join('\n')) });
  for (const [, code] of examplesIn('docs/recipes.md').filter(([, code]) => /means|unique/.test(code)))
    assert.equal(RUNNERS.sh(box, code).status, 0, code);
  box.expect('cat means.tsv; zstd -dc unique.jsonl.zst', { stdout: `\t15.00\n${records.join('\n')}\n` });
});

test('the recipe for shards adds up to the unsharded table, whatever the values', () => {
  const values = [
    ['62', '1234567890123456789', '1234567890123456788', 'null', '62.0', '7'],
    ['"62"', '"1234567890123456789"', '""', 'null', '"null"', '"=1"', '"a,\\"b\\n"', '" 7"'],
  ];
  const box = new Sandbox(
    Object.fromEntries(
      values.map((list, n) => [`dumps/${n}.zst`, zst(list.map((v) => `{"subreddit":${v}}\n`).join(''))]),
    ),
  );
  const steps = examplesIn('docs/recipes.md').filter(([, code]) => code.includes('counts-'));
  for (const [language, code] of steps) assert.equal(RUNNERS[language](box, code).status, 0, code);
  box.same('cat total.jsonl', 'zfan -q dumps/ --count-by subreddit');
});

test('links between pages lead somewhere', () => {
  for (const page of PAGES) {
    for (const [link, target, anchor] of textOf(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)/g)) {
      const path = target ? join(dirname(page), target) : page;
      assert.ok(existsSync(join(ROOT, path)), `${page}: ${link}`);
      if (anchor)
        assert.match(textOf(path), new RegExp(`^#+ ${anchor.replaceAll('-', '\\W+')}$`, 'im'), `${page}: ${link}`);
    }
  }
});
