import mri from 'mri';
import { concerning, excerpt, suggestion, usageError } from '../base';
import { longName, type Option, optionNames, type Values } from '../options';

/** Leads each value on its way through mri, which would lose an empty one and turn `007` into a number. */
const GUARD = ':';

/** Reads a command line as getopt does. */
export function parseArguments<Table extends Record<string, Option>>(
  table: Table,
  argv: string[],
): { values: Values<Table>; operands: string[] } {
  const { _: operands, ...found } = mri<Record<string, string | string[]>>(normalise(table, argv));
  const values: Record<string, unknown> = {};
  for (const [key, given] of Object.entries(found)) {
    const texts = [given].flat().map((word) => word.slice(GUARD.length));
    values[key] = concerning(`--${longName(key)}`, () => table[key].parse(texts));
  }
  return { values: values as Values<Table>, operands };
}

/** Rewrites a command line into the one form that mri reads faithfully: `--key=:value ... -- operand ...`. */
function normalise(table: Record<string, Option>, argv: string[]): string[] {
  const names = optionNames(table);
  const options: string[] = [];
  let operands: string[] = [];
  let next = 0;

  const unknown = (name: string, word: string): never => {
    const longNames = [...names.keys()].filter((known) => known.length > 2);
    const guess = word.startsWith('--') ? name : `-${word}`;
    const otherwise = 'see --help, or put -- before an operand that begins with -';
    const remedy = guess.length > 4 ? suggestion(guess, longNames, otherwise) : otherwise;
    throw usageError(`unknown option ${excerpt(name)}; ${remedy}`);
  };
  const add = (name: string, word: string, attached?: string): void => {
    const { key, option, negated } = names.get(name) ?? unknown(name, word);
    if (option.type === 'boolean' && attached !== undefined) throw usageError(`${name} takes no value; leave it out`);
    const value = option.type === 'boolean' ? String(!negated) : (attached ?? option.implied ?? argv[next++]);
    if (value === undefined) throw usageError(`${name} needs a value; write ${name} ${option.value}`);
    for (const [set, to] of Object.entries({ [key]: value, ...option.sets })) options.push(`--${set}=${GUARD}${to}`);
  };
  const addCluster = (word: string): void => {
    for (let at = 1; at < word.length; at++) {
      const digits = 'context' in table && /^\d+/.exec(word.slice(at));
      const name = digits ? '--context' : `-${word[at]}`;
      const rest = names.get(name)?.option.type === 'boolean' ? '' : word.slice(at + 1);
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
  return [...options, '--', ...operands];
}
