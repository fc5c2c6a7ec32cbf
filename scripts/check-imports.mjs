// Checks the imports of src/. They go one way and through the doors: a module of src/shared may import only from the
// modules before it in this list, and only from their index.ts. A command imports from no other command. No files import
// each other in a circle, even for types. A door exports no name that src/ does not import, since tests may go behind it.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const MODULES = 'base simd codec input pattern record index query output engine options cli'.split(' ');
/** What else each part outside src/shared may import from. The library's `fan` is zfan without its process. */
const ALLOWED = { zcat: [], zgrep: [], zfan: [], library: ['zfan'] };

const texts = new Map(
  readdirSync('src', { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => [`src/${name.replaceAll('\\', '/')}`, readFileSync(`src/${name}`, 'utf8')]),
);

/** The module, command or top-level file that a file belongs to. */
function placeOf(file) {
  const [, isShared, name, rest] = /^src\/(shared\/)?([^/]+)(.*)/.exec(file);
  const rank = isShared ? MODULES.indexOf(name) : Infinity;
  return { name, rank, isDoor: rank < Infinity && rest === '/index.ts' };
}

/** Each import or re-export of another file of src/, with the names in its braces. */
function importsOf(file) {
  return [...texts.get(file).matchAll(/(?:\{([^{}]*)\} )?(?:from |import\()'(\.[^']*)'/g)].map(
    ([, list = '', path]) => {
      const stem = posix.join(posix.dirname(file), path);
      const target = texts.has(`${stem}.ts`) ? `${stem}.ts` : `${stem}/index.ts`;
      return { path, target, names: [...list.matchAll(/(?:^|,)\s*(?:type )?(\w+)/g)].map(([, name]) => name) };
    },
  );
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

const imports = new Map([...texts.keys()].map((file) => [file, importsOf(file)]));
const problems = [];

function checkDirections(file) {
  if (placeOf(file).rank === -1) problems.push(`${file}: is in no module`);
  for (const { path, target } of imports.get(file)) {
    const problem = objection(placeOf(file), placeOf(target));
    if (problem) problems.push(`${file}: ${path} ${problem}`);
  }
}

function checkDoor(door) {
  if (!/^\/\/ {3}\S.*^\/\/ Invariant: /ms.test(texts.get(door)))
    problems.push(`${door}: does not open with its job, an example and its invariant`);
  const used = [...imports.values()].flat().flatMap(({ target, names }) => (target === door ? names : []));
  for (const name of imports.get(door).flatMap(({ names }) => names))
    if (!used.includes(name)) problems.push(`${door}: exports ${name}, which no source imports`);
}

const visited = new Set();

/** `trail` is the chain of imports that has led to the file. */
function checkCircles(file, trail) {
  if (trail.includes(file)) problems.push(`a circle: ${[...trail.slice(trail.indexOf(file)), file].join(' -> ')}`);
  if (visited.has(file)) return;
  visited.add(file);
  for (const { target } of imports.get(file) ?? []) checkCircles(target, [...trail, file]);
}

for (const file of [...texts.keys()].sort()) {
  checkDirections(file);
  if (placeOf(file).isDoor) checkDoor(file);
  checkCircles(file, []);
}
for (const problem of problems) console.error(problem);
process.exitCode = Number(problems.length > 0);
