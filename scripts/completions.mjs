import { optionNames } from '../dist/shared/options/index.js';

const NOTICE = '# Written by npm run manual.';

/** Every optionName of every option, with what may follow it. */
function entries({ options }) {
  return [...optionNames(options)].map(([name, { option, negated }]) => ({
    name,
    help: negated
      ? `The opposite of ${name.replace(/^--(no-)?/, (_, no) => (no ? '--' : '--no-'))}`
      : option.help.replace(/\.( .*)?$/, ''),
    takes: option.value === undefined ? 'nothing' : option.implied === undefined ? 'value' : 'attached value',
    choices: option.choices?.join(' '),
    isPath: ['FILE', 'INPUT', 'DIR'].includes(option.value),
  }));
}

export function bash(command) {
  const all = entries(command);
  const names = (some) => some.map(({ name }) => name);
  const words = (choices) => `mapfile -t COMPREPLY < <(compgen -W '${choices}' -- "$word")`;
  const cases = [
    ...all
      .filter(({ choices }) => choices)
      .map(
        ({ name, choices, takes }) => `${name}${takes === 'value' ? ` | ${name}=` : '='}) ${words(choices)}; return ;;`,
      ),
    `${names(all.filter(({ takes, choices, isPath }) => takes === 'value' && !choices && !isPath)).join(' | ')}) compopt +o default 2> /dev/null; return ;;`,
  ];
  return `${NOTICE}
_${command.name}() {
  local word=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD - 1]}
  if [[ $word == = ]]; then word= previous+==; elif [[ $previous == = ]]; then previous=\${COMP_WORDS[COMP_CWORD - 2]}=; fi
  COMPREPLY=()
  case $previous in
    ${cases.join('\n    ')}
  esac
  if [[ $word == -* ]]; then ${words(names(all).join(' '))}; fi
}
complete -o default -F _${command.name} ${command.name}
`;
}

export function zsh(command) {
  const specs = entries(command).map(({ name, help, takes, choices, isPath }) => {
    const joint = { nothing: '', value: name.startsWith('--') ? '=' : '+', 'attached value': '=-' }[takes];
    const action =
      takes === 'nothing'
        ? ''
        : `${takes === 'value' ? ':' : '::'}value:${choices ? `(${choices})` : isPath ? '_files' : ' '}`;
    return `'*${name}${joint}[${help.replace(/[[\]:]/g, '\\$&').replaceAll("'", "'\\''")}]${action}'`;
  });
  return `#compdef ${command.name}\n${NOTICE}\n_arguments -s -S \\\n  ${[...specs, "'*:file:_files'"].join(' \\\n  ')}\n`;
}

export function fish(command) {
  const lines = entries(command).map(({ name, help, takes, choices, isPath }) => {
    const flag = name.startsWith('--') ? `-l ${name.slice(2)}` : `-s ${name[1]}`;
    const value = `${takes === 'value' ? (isPath ? ' -r' : ' -x') : ''}${choices ? ` -a '${choices}'` : ''}`;
    return `complete -c ${command.name} ${flag}${value} -d '${help.replace(/['\\]/g, '\\$&')}'`;
  });
  return `${[NOTICE, ...lines].join('\n')}\n`;
}
