// The examples in the docs, the help and the man pages all run, on the sample.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { parse } from 'csv-parse/sync';
import { command as zjcat } from '../dist/zcat/command.js';
import { command as zfan } from '../dist/zfan/command.js';
import { command as zjgrep } from '../dist/zgrep/command.js';
import { needs, ROOT, Sandbox } from './support/shell.mjs';

const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
const sample = new Sandbox();
sample.expect(['node', join(ROOT, 'scripts/make-sample.mjs'), '.']);

const RUNNERS = {
  sh: (box, code) => box.run(`set -e\n${code}`),
  js: (box, code) =>
    box.run(`mkdir node_modules; ln -s "${ROOT}" node_modules/zjtools; node --input-type=module`, code),
  toml: (box, code) => box.run('cat > config.toml; zfan', code),
};

function runExamples(examples) {
  const box = new Sandbox();
  box.expect(['cp', '-r', `${sample.directory}/.`, '.']);
  for (const [language, code] of examples) {
    const { status, stderr } = RUNNERS[language](box, code);
    assert.ok(status === 0 && !/warning|kept 0 /i.test(stderr), `${code}\n${stderr}`);
    box.expect('rm -f config.toml');
  }
  return box;
}

const examplesIn = (page) =>
  [...textOf(page).matchAll(/^```(sh|js|toml)\n(.*?)^```/gms)].map((match) => match.slice(1));

for (const page of PAGES.filter((name) => examplesIn(name).length > 0)) {
  test(
    `the examples in ${page} run`,
    needs(...['jq', 'parallel'].filter((tool) => examplesIn(page).join().includes(`${tool} `))),
    () => {
      runExamples(examplesIn(page));
    },
  );
}

test('the examples in --help run', () => {
  runExamples([zjcat, zjgrep, zfan].flatMap(({ examples }) => examples.map(([, line]) => ['sh', line])));
});

test('the recipes give what jq gives', needs('jq', 'zstd'), () => {
  const box = runExamples(examplesIn('docs/recipes.md').slice(0, 2));
  const jq = (program) => JSON.parse(box.expect(`zstd -dc dumps/* | jq -s '${program}'`).stdout);
  const rows = jq(
    'map(select(.subreddit == "science" and .created_utc < 1672533000) | [.id, .author, (.score | tostring), .body])',
  );
  assert.deepEqual(parse(box.read('science.csv', 'utf8')), [['id', 'author', 'score', 'body'], ...rows]);
  const ids = jq(
    'INDEX(.[] | select(.body | test("\\\\bbitcoin\\\\b"; "i")); .link_id) as $threads | map(select($threads[.link_id]) | .id)',
  );
  assert.ok(rows.length > 0 && ids.length > 0);
  box.expect('zstd -dc threads/* | jq -r .id', { stdout: `${ids.join('\n')}\n` });
});

test('links between pages lead somewhere', () => {
  for (const page of PAGES) {
    for (const [, target] of textOf(page).matchAll(/\]\((?!https:)([^)#]+)/g))
      assert.ok(existsSync(join(ROOT, dirname(page), target)), `${page}: ${target}`);
  }
});
