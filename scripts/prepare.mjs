// npm's prepare step: builds the project, after making up for what a global install leaves undone.
import { execSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const {
  npm_config_global: _global,
  npm_config_location: _location,
  npm_config_prefix: _prefix,
  npm_config_allow_scripts: _allowed,
  ...env
} = process.env;
const npm = (command) => execSync(`npm ${command}`, { env, stdio: ['ignore', 2, 2] });

/** npm has cloned a git URL in order to pack it. */
const isThrowawayClone = process.env._PACOTE_NO_PREPARE_ !== undefined;

// To prepare a git clone for a global install, npm runs a second install that is global too. That one puts a link to
// the clone, which is soon deleted, in place of the directory that the first is about to fill. So put the directory back.
// Nothing is in it yet only because package.json bundles a dependency: npm unpacks such a package before the ones it needs.
const globalRoot = join(process.env.npm_config_global_prefix ?? '', process.platform === 'win32' ? '' : 'lib');
const installed = join(globalRoot, 'node_modules/zjtools');
if (
  isThrowawayClone &&
  existsSync(installed) &&
  lstatSync(installed).isSymbolicLink() &&
  realpathSync(installed) === process.cwd()
) {
  unlinkSync(installed);
  mkdirSync(installed);
}

// A global install of a directory installs none of its dependencies.
if (!existsSync('node_modules/.bin/asc')) npm('ci --include=dev --ignore-scripts');
npm('run --silent build');
