import mri from 'mri';
import { concerning, excerpt, suggestion, usageError } from '../base';
import { HEADER_REMEDY } from '../input';
import { longName, type Option, optionNames, type Values } from '../options';

/** Leads each value on its way through mri, which would lose an empty one and turn `007` into a number. */
const GUARD = ':';

/** Pairs a shape of option that other programs have with the remedy for a user who gives it. */
export type Habits = [RegExp, string][];

const COMMON_HABITS: Habits = [
  [/^(-H|--header)$/, HEADER_REMEDY],
  [
    /^(-z|--search-zip|--decompress)$/,
    `no flag is needed to decompress, so leave it out; if records end in NUL, use --pre "tr '\\0' '\\n'"`,
  ],
  [/^--output$/, 'the output goes to stdout, so write > FILE'],
];

/**
 * Reads a command line as getopt does. `order` has the key of each option, once for each time that it is given.
 * `spellings` is told, for each name of an option that is given, which of its names the user typed.
 */
export function parseArguments<Table extends Record<string, Option>>(
  table: Table,
  argv: string[],
  habits: Habits = [],
  spellings = new Map<string, string>(),
): { values: Values<Table>; operands: string[]; order: string[] } {
  const { options, rest } = normalise(table, argv, [...habits, ...COMMON_HABITS], spellings);
  const words = options.map(([key, value]) => `--${key}=${GUARD}${value}`);
  const { _: operands, ...found } = mri<Record<string, string | string[]>>([...words, '--', ...rest]);
  const values: Record<string, unknown> = {};
  for (const [key, given] of Object.entries(found)) {
    const texts = [given].flat().map((word) => word.slice(GUARD.length));
    values[key] = concerning(`--${longName(key)}`, () => table[key].parse(texts));
  }
  return { values: values as Values<Table>, operands, order: options.map(([key]) => key) };
}

/** Brings every option to a key and a value, since mri reads only `--key=:value` faithfully. */
function normalise(
  table: Record<string, Option>,
  argv: string[],
  habits: Habits,
  spellings: Map<string, string>,
): { options: [key: string, value: string | boolean][]; rest: string[] } {
  const names = optionNames(table);
  const options: [string, string | boolean][] = [];
  let operands: string[] = [];
  let next = 0;

  const remedyFor = (name: string): string | undefined => habits.find(([shape]) => shape.test(name))?.[1];
  const unknown = (name: string, word: string): never => {
    const longNames = [...names.keys()].filter((known) => known.length > 2);
    const guess = word.startsWith('--') ? name : `-${word}`;
    const otherwise = 'see --help, or put -- before an operand that begins with -';
    const remedy = remedyFor(name) ?? (guess.length > 4 ? suggestion(guess, longNames, otherwise) : otherwise);
    throw usageError(`unknown option ${excerpt(name)}; ${remedy}`);
  };
  const add = (name: string, word: string, attached?: string): void => {
    const given = names.get(name) ?? unknown(name, word);
    const { key, option, negated } = given;
    for (const [synonym, other] of names) if (other === given) spellings.set(synonym, name);
    if (option.type === 'boolean' && attached !== undefined)
      throw usageError(`${name} takes no value; ${remedyFor(name) ?? 'leave it out'}`);
    const value = option.type === 'boolean' ? String(!negated) : (attached ?? option.implied ?? argv[next++]);
    if (value === undefined) throw usageError(`${name} needs a value; write ${name} ${option.value}`);
    options.push(...Object.entries({ [key]: value, ...option.sets }));
  };
  const addCluster = (word: string): void => {
    // Otherwise -HAuthorization:... would be -H and -A, and the error about the number would show the key.
    if (/^-H[A-C][A-Za-z][\w-]*:/.test(word)) add('-H', word, word.slice(2));
    for (let at = 1; at < word.length; at++) {
      const digits = 'context' in table && /^\d+/.exec(word.slice(at));
      const name = digits ? '-C' : `-${word[at]}`;
      const { type, implied } = names.get(name)?.option ?? {};
      const rest = type === 'boolean' || implied !== undefined ? '' : word.slice(at + 1);
      add(name, word, digits ? digits[0] : rest || undefined);
      at += digits ? digits[0].length - 1 : rest.length;
    }
  };

  while (next < argv.length) {
    const word = argv[next++];
    if (word === '--') {
      operands = operands.concat(argv.slice(next));
      break;
    }
    if (word.startsWith('--')) {
      const equals = word.indexOf('=');
      const name = equals < 0 ? word : word.slice(0, equals);
      add(name, word, equals < 0 ? undefined : word.slice(equals + 1));
    } else if (word.startsWith('-') && word !== '-') addCluster(word);
    else operands.push(word);
  }
  return { options, rest: operands };
}
