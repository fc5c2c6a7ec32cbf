// Real files, against zstd, grep and jq. ZJTOOLS_DATA names their directory; docs/architecture.md says what they are.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { Corpus } from '../../bench/corpus.mjs';
import { DATA, needs, Sandbox } from '../support/shell.mjs';

const box = new Sandbox();

test("zstd's golden files decode to their digests", needs(DATA), () => {
  const digests = {
    'block-128k': '6720034189935842',
    'empty-block': 'e3b0c44298fc1c14',
    'rle-first-block': '30e14955ebf13522',
    zeroSeq_2B: '03ba204e50d126e4',
  };
  for (const [name, digest] of Object.entries(digests)) {
    const { bytes } = box.expect(['zjcat', `${DATA}/zstd-golden/${name}.zst`]);
    assert.equal(createHash('sha256').update(bytes).digest('hex').slice(0, 16), digest);
  }
});

function sameAsGrep(files, pattern) {
  const reference = `for file in ${files}; do zstd -dc "$file" | grep -E '${pattern}'; done; true`;
  box.same(`zjgrep -h '${pattern}' ${files}`, reference);
  box.same(`rm -rf out; zfan -q ${files} --pattern '${pattern}' --zstd --output out/ && zstd -dc out/*`, reference);
}

test('logs and records give the bytes of zstd -dc | grep', needs(DATA, 'zstd'), () => {
  for (const pattern of ['.', '\\[error\\]|WARN', '[0-9]+\\.[0-9]+\\.[0-9]+'])
    sameAsGrep(`"${DATA}"/loghub/*.zst`, pattern);
  sameAsGrep(`"${DATA}"/simdjson/*.zst`, 'Samsung|"amount":9[0-9]{4},');
  box.expect(`find "${DATA}/loghub" -name 'Apache*.zst' | xargs zjgrep -c '\\[error\\]'`, { stdout: '595\n' });
});

test("so do the benchmark's corpora", needs('zstd'), async (context) => {
  context.mock.method(console, 'error', () => {});
  const corpus = new Corpus(box.path('corpus'), 1 / 256, 7);
  sameAsGrep(await corpus.files('games'), ',"mode":62,');
  sameAsGrep(await corpus.files('comments'), 'bitcoin|café.*日本語');
  sameAsGrep(await corpus.files('logs'), 'ERROR|took=1[0-9]{3}ms');
});

test('conditions and fields agree with jq', needs(DATA, 'zstd', 'jq'), () => {
  const agrees = (file, flags, program) =>
    box.same(
      `zjgrep ${flags} "${DATA}/simdjson/${file}" | jq -c .`,
      `zstd -dc "${DATA}/simdjson/${file}" | jq -c '${program}'`,
    );
  const [events, phones] = ['citm_records.jsonl.zst', 'amazon_cellphones.ndjson.zst'];
  agrees(events, "--where 'prices[].amount>=150000'", 'select(any(.prices[]?; .amount >= 150000))');
  agrees(events, "--where 'name~é' --fields id,name", 'select(.name | strings | test("é")) | {id, name}');
  agrees(
    events,
    "--where 'start<2014-01-01' --fields 'prices[].amount'",
    'select(.start | numbers < 1388534400000) | {"prices[].amount": [.prices[].amount]}',
  );
  // A warning would fail these, so they also show that a fine query gets none.
  agrees(events, "--where 'logo!=null'", 'select(.logo != null)');
  agrees(events, "--where 'id!=138586341'", 'select(.id != 138586341)');
  agrees(
    events,
    "--where 'start>=2014-01' --where 'start<2014-02'",
    'select(.start | numbers | . >= 1388534400000 and . < 1391212800000)',
  );
  agrees(events, "--where-not 'logo=null'", 'select(has("logo") and .logo == null | not)');
  agrees(
    phones,
    "--where '[1] in Nokia,Sony' --where '[5]>3.5'",
    'select((.[1] == "Nokia" or .[1] == "Sony") and .[5] > 3.5)',
  );
});
