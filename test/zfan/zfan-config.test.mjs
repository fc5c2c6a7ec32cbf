import assert from 'node:assert/strict';
import { test } from 'node:test';
import { zst } from '../support/data.mjs';
import { Sandbox } from '../support/shell.mjs';

const withConfig = (config) =>
  new Sandbox({ 'config.toml': config, 'in/a.jsonl.zst': zst('x\nY\n'), 'b.zst': zst('x\nx\n') });
const ANNOUNCED = 'zfan: using config.toml\n';

test('a config and a command line for zstd-jsonl-filter run unchanged', () => {
  const box =
    withConfig(`\ufeffinput = '.\\in\\'\r\noutput = '.\\out\\'\r\nsuffix = "_f"\r\nfile_extension = ""\r\nno_write = false\r\nzstd = true\r
    compression_level = 14\r\nwindow_log_max = 27\r\npattern = '^'\r\nthreads = 0\r\nbuffer = 4096\r\nquiet = true\r\n`);
  box.expect('zfan && zjcat out/a_f.jsonl.zst', { stdout: 'x\nY\n', stderr: ANNOUNCED });
  const flags =
    '--input in --output cli --zstd --compression-level 3 --suffix _s --file-extension txt --pattern Y --threads 2 --buffer 100 --quiet --window-log-max 30';
  box.expect(`mv config.toml c.toml; zfan --config c.toml ${flags} && zjcat cli/a_s.txt.zst`, {
    stdout: 'Y\n',
    stderr: 'zfan: using c.toml\n',
  });
});

test('the command line wins: a query or the inputs are replaced whole, and each switch has an opposite', () => {
  const box = withConfig(
    "input = ['in']\npattern = 'y'\nignore_case = true\nno_write = true\nzstd = true\nquiet = true\nmax_output = '1M'",
  );
  box.expect('zfan', { stdout: 'in/a.jsonl.zst:1\n', stderr: ANNOUNCED });
  box.expect('zfan -e y', { stdout: 'in/a.jsonl.zst:0\n', stderr: ANNOUNCED });
  box.expect('zfan b.zst', { stdout: 'b.zst:0\n', stderr: ANNOUNCED });
  box.expect('zfan --write --no-zstd; cat a_filtered.jsonl', { stdout: 'Y\n', stderr: ANNOUNCED });
  withConfig('zstd = false').expect('zfan -q --seekable; ls b_*', { stdout: 'b_filtered.zst\n', stderr: ANNOUNCED });
  box.expect('zfan --no-config -q --no-write', { stdout: 'b.zst:2\n' });
});

test("an option that only modifies a query modifies the config's", () => {
  const box = withConfig("pattern = 'y'\nquiet = true");
  const lines = 'y\nY\nyy\nz\n';
  box.write('in/a.jsonl.zst', zst(lines));
  for (const flags of ['-i', '-v', '-w', '-ix', '-F'])
    box.expect(`zfan in -o - ${flags}`, { stdout: box.run(`grep ${flags} y`, lines).stdout, stderr: ANNOUNCED });
});

test('a config that is only found cannot replace a file or append to one', () => {
  const outside = "input = '../notes.zst'\noutput = '../'\nsuffix = ''\n";
  for (const key of ['force = true', "report = '../notes'", 'resume = true', 'keep_partial = true']) {
    const box = new Sandbox({ 'found/config.toml': outside + key, 'notes.zst': zst('theirs\n'), notes: 'mine\n' });
    box.refuses('cd found; zfan', new RegExp(`sets ${key.split(' ')[0]}, which .* file; .*--config config.toml`));
    assert.equal(box.read('notes'), 'mine\n');
  }
  const box = new Sandbox({
    'found/config.toml': `${outside}force = false`,
    'notes.zst': zst('new\n'),
    notes: 'old\n',
  });
  box.expect('cd found; zfan', { status: 2, stderr: /notes exists/ });
  box.write('found/config.toml', `${outside}force = true`);
  box.expect('cd found; zfan -q --config config.toml --skip-existing; cat ../notes', {
    stdout: 'old\n',
    stderr: /using/,
  });
  box.expect('cd found; zfan -q --config config.toml; cat ../notes', { stdout: 'new\n', stderr: ANNOUNCED });
});

test('an unknown key, a wrong type or bad TOML is named', () => {
  withConfig("zstd = true\npatern = 'x'").refuses('zfan', /config.toml: unknown key patern; did you mean pattern\?/);
  withConfig("threads = 'two'").refuses('zfan', /threads has the wrong type/);
  withConfig('zstd = true\npattern = "\\d"').refuses('zfan', /config.toml: line 2: .*single quotes/);
  withConfig('').refuses('zfan --config none.toml', /none.toml: no such file/);
});

test("another program's config.toml is ignored", () => {
  for (const config of [
    "title = 'site'\nversion = '1'\n[params]\noutput = 1",
    'not toml at all',
    Buffer.of(0xff, 0x41),
  ]) {
    assert.equal(withConfig(config).expect('zfan -q --no-write').stdout, 'b.zst:2\n');
  }
});
