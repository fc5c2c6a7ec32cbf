# Written by npm run manual.
_zjcat() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  if [[ $word == = ]]; then word= previous+==; elif [[ $previous == = ]]; then previous=${COMP_WORDS[COMP_CWORD - 2]}=; fi
  COMPREPLY=()
  case $previous in
    --help=) mapfile -t COMPREPLY < <(compgen -W 'common all' -- "$word"); return ;;
    -h=) mapfile -t COMPREPLY < <(compgen -W 'common all' -- "$word"); return ;;
    --skip-bytes | --bytes | --window-log-max | --max-output | --http-header | --retries | --http-timeout | --compression-level | --zstd-param | --frame-size | --index-field | --cluster-by | --buffer | --threads | -j | --memory) compopt +o default 2> /dev/null; return ;;
  esac
  if [[ $word == -* ]]; then mapfile -t COMPREPLY < <(compgen -W '--test -t --no-test --list -l --no-list --json --no-json --progress --no-progress --skip-bytes --bytes --chain --no-chain --window-log-max --dict -D --magicless --no-magicless --ignore-trailing --no-ignore-trailing --no-check --check --max-output --ignore-errors --no-ignore-errors --http-header --retries --http-timeout --zstd --no-zstd --compression-level --zstd-param --output-dict --seekable --no-seekable --frame-size --index --no-index --index-field --cluster-by --buffer --line-buffered --no-line-buffered --threads -j --memory --help -h --version -V --no-version' -- "$word"); fi
}
complete -o default -F _zjcat zjcat
