// Writes what the option tables say into the man pages and the shell completions: npm run manual
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { command as zjcat } from '../dist/zcat/command.js';
import { command as zfan } from '../dist/zfan/command.js';
import { command as zjgrep } from '../dist/zgrep/command.js';
import { bash, fish, zsh } from './completions.mjs';
import { fillManPage } from './man-page.mjs';

/** What each generated file should hold, by its path in the project. */
export function manualFiles() {
  return Object.fromEntries(
    [zjcat, zjgrep, zfan].flatMap((command) => {
      const { name } = command;
      return [
        [`man/${name}.1`, fillManPage(readFileSync(new URL(`../man/${name}.1`, import.meta.url), 'utf8'), command)],
        [`completions/${name}.bash`, bash(command)],
        [`completions/_${name}`, zsh(command)],
        [`completions/${name}.fish`, fish(command)],
      ];
    }),
  );
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [path, text] of Object.entries(manualFiles())) writeFileSync(new URL(`../${path}`, import.meta.url), text);
}
