// Runs the commands with no shell and no other program, so that the checks beside this file work on any platform.
// The commands are this tree's, under the Node that runs the check, or else those in the directory ZJTOOLS_COMMANDS.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const base = mkdtempSync(join(tmpdir(), 'zjtools-platform-'));
process.on('exit', () => rmSync(base, { recursive: true, force: true }));

/** A new directory with the files given, and ways to work in it. */
export function scratch(files = {}) {
  const cwd = mkdtempSync(join(base, 'case-'));
  const path = (name) => join(cwd, name);
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);

  /** Expects a status, 0 unless given. */
  const run = ([name, ...args], { status = 0, input } = {}) => {
    const installed = process.env.ZJTOOLS_COMMANDS;
    const [file, ...script] = installed ? [join(installed, name)] : [process.execPath, join(ROOT, `bin/${name}.js`)];
    const result = spawnSync(file, [...script, ...args], { cwd, input, maxBuffer: 2 ** 28, timeout: 120_000 });
    assert.equal(result.status, status, `${name} ${args.join(' ')}: ${result.error ?? result.signal ?? result.stderr}`);
    return { stdout: result.stdout.toString(), stderr: result.stderr.toString() };
  };
  return { path, write, run, read: (name) => readFileSync(path(name)), list: (name) => readdirSync(path(name)).sort() };
}
