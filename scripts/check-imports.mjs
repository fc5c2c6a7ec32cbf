// Checks that imports go one way and through the doors. A module of src/shared may import only from the modules before
// it in this list, and only from their index.ts. A command imports from no other command. The tests use the doors too.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const MODULES = 'base simd codec input pattern record index query output engine options cli'.split(' ');
/** What else each part outside src/shared may import from. The library's `fan` is zfan without its process. */
const ALLOWED = { zcat: [], zgrep: [], zfan: [], library: ['zfan'] };

/** The module, command or top-level file that a path belongs to. */
function placeOf(path) {
  const [, isShared, name, rest] = /^(?:src|dist)\/(shared\/)?([^/]+)(.*)/.exec(path) ?? [];
  return { name, rank: isShared ? MODULES.indexOf(name) : Infinity, isDoor: rest === '' || rest === '/index.js' };
}

function objection(from, to) {
  if (from.name === to.name && from.rank === to.rank) return undefined;
  if (to.rank === Infinity) {
    const isAllowed = from.rank === Infinity && (ALLOWED[from.name]?.includes(to.name) ?? true);
    return isAllowed ? undefined : 'belongs to a command';
  }
  if (to.rank > from.rank) return 'is a later module';
  return to.isDoor ? undefined : 'is behind a door';
}

const problems = [];
for (const top of ['src', 'test', 'scripts', 'bench']) {
  for (const name of readdirSync(top, { recursive: true }).filter((each) => /\.(ts|mjs)$/.test(each))) {
    const file = `${top}/${name.replaceAll('\\', '/')}`;
    const text = readFileSync(file, 'utf8');
    const from = placeOf(file);
    if (from.rank === -1) problems.push(`${file}: is in no module`);
    if (from.rank < Infinity && file.endsWith(`${from.name}/index.ts`) && !/^\/\/ Invariant: /m.test(text))
      problems.push(`${file}: does not open with its job, main types and invariant`);
    for (const [, path] of text.matchAll(/(?:from |import\()'(\.[^']*)'/g)) {
      const to = placeOf(posix.join(posix.dirname(file), path));
      const problem = to.name && objection(from, to);
      if (problem) problems.push(`${file}: ${path} ${problem}`);
    }
  }
}
for (const problem of problems) console.error(problem);
process.exitCode = Number(problems.length > 0);
