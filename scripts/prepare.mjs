// npm's prepare step: builds the project, after making up for what a global install leaves undone.
import { execSync } from 'node:child_process';
import { copyFileSync, existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const {
  npm_config_global: _global,
  npm_config_location: _location,
  npm_config_prefix: _prefix,
  npm_config_allow_scripts: _allowed,
  ...env
} = process.env;
const npm = (command, cwd) => execSync(`npm ${command}`, { cwd, env, stdio: ['ignore', 2, 2] });

/** npm has cloned a git URL in order to pack it, and will build the native modules elsewhere. */
const isThrowawayClone = process.env._PACOTE_NO_PREPARE_ !== undefined;

// To prepare a git clone for a global install, npm runs a second install that is global too. That one puts a link to
// the clone over the directory that the first is filling with our dependencies, and the clone is then deleted.
const installed = join(process.env.npm_config_global_prefix ?? '', 'lib/node_modules/zjtools');
if (
  isThrowawayClone &&
  existsSync(installed) &&
  lstatSync(installed).isSymbolicLink() &&
  realpathSync(installed) === process.cwd()
) {
  unlinkSync(installed);
  mkdirSync(installed);
  copyFileSync('package.json', join(installed, 'package.json'));
  npm('install --omit=dev --ignore-scripts --no-package-lock', installed);
}

// A global install of a directory installs none of its dependencies.
if (!existsSync('node_modules/.bin/asc')) npm(`ci --include=dev${isThrowawayClone ? ' --ignore-scripts' : ''}`);
npm('run --silent build');
