// The man pages and completions say what the option tables say.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { manualFiles } from '../../scripts/manual.mjs';
import { needs, ROOT, Sandbox, until } from '../support/shell.mjs';

const box = new Sandbox();

test('the generated files are up to date', () => {
  for (const [path, text] of Object.entries(manualFiles()))
    assert.ok(readFileSync(join(ROOT, path), 'utf8') === text, `${path} has drifted; run npm run manual`);
});

test('the man pages are clean', needs('mandoc'), () => {
  box.expect(`mandoc -T lint "${ROOT}"/man/*.1`, { stdout: '' });
});

test('bash completes options and their choices', () => {
  const complete = (words) =>
    `source "${ROOT}/completions/zjgrep.bash"; COMP_WORDS=(zjgrep ${words}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _zjgrep; echo "\${COMPREPLY[*]}"`;
  box.expect(complete('--whe'), { stdout: '--where --where-not --where-any\n' });
  box.expect(complete('--format c'), { stdout: 'csv\n' });
  box.expect(complete('--color = a'), { stdout: 'auto always\n' });
});

test('fish does', needs('fish'), () => {
  box.expect(
    [
      'fish',
      '-N',
      '-c',
      `source "${ROOT}/completions/zfan.fish"; complete -C 'zfan --resu'; complete -C 'zfan --format c'`,
    ],
    { stdout: /^--resume\t.*\ncsv/ },
  );
});

test('zsh does', needs('zsh', 'tmux'), async (context) => {
  const tmux = (...words) => box.run(['tmux', '-S', 'socket', ...words]).stdout;
  context.after(() => tmux('kill-server'));
  box.write('.zshrc', `fpath=("${ROOT}/completions" $fpath); autoload compinit; compinit -u; PS1='ready '`);
  tmux('new-session', '-d', 'ZDOTDIR=. zsh -d');
  await until(() => tmux('capture-pane', '-p').includes('ready'));
  tmux('send-keys', 'zfan --resu', 'Tab', '--format c', 'Tab');
  await until(() => tmux('capture-pane', '-p').includes('zfan --resume --format csv'));
});

test('--help defines its terms, and its command for the manual works with no pages linked', needs('man'), () => {
  for (const name of ['zjcat', 'zjgrep', 'zfan']) {
    const { stdout } = box.expect(`${name} --help`);
    assert.equal(/^A PATH .*^A KEY /ms.test(stdout), name !== 'zjcat');
    box.expect(`MANPATH=nowhere ${/^Manual: (.*)/m.exec(stdout)[1]}`, { stdout: new RegExp(`NAME\n +${name} `) });
  }
});
