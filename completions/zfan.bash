# Written by npm run manual.
_zfan() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  if [[ $word == = ]]; then word= previous+==; elif [[ $previous == = ]]; then previous=${COMP_WORDS[COMP_CWORD - 2]}=; fi
  COMPREPLY=()
  case $previous in
    --format | --format=) mapfile -t COMPREPLY < <(compgen -W 'jsonl csv text' -- "$word"); return ;;
    --input-format | --input-format=) mapfile -t COMPREPLY < <(compgen -W 'json csv tsv logfmt access pgn lines' -- "$word"); return ;;
    --date-order | --date-order=) mapfile -t COMPREPLY < <(compgen -W 'dmy mdy' -- "$word"); return ;;
    --help=) mapfile -t COMPREPLY < <(compgen -W 'common all' -- "$word"); return ;;
    -h=) mapfile -t COMPREPLY < <(compgen -W 'common all' -- "$word"); return ;;
    --pattern | --regexp | -e | --and | --not | --max-count | -m | --where | --where-not | --where-any | --in-field | --fields | --include | --exclude | --suffix | --file-extension | --split-by | --max-splits | --shard | --window-log-max | --max-output | --http-header | --retries | --http-timeout | --line-format | --delimiter | --columns | --record-start | --timezone | --pre | --encoding | --max-line-bytes | --compression-level | --zstd-param | --frame-size | --index-field | --cluster-by | --buffer | --threads | -j | --memory | --count-by) compopt +o default 2> /dev/null; return ;;
  esac
  if [[ $word == -* ]]; then mapfile -t COMPREPLY < <(compgen -W '--pattern --regexp -e --file -f --and --not --not-file --fixed-strings -F --no-fixed-strings --ignore-case -i --no-ignore-case --word-regexp -w --no-word-regexp --line-regexp -x --no-line-regexp --invert-match -v --no-invert-match --max-count -m --extended-regexp -E --no-extended-regexp --perl-regexp -P --no-perl-regexp --text -a --no-text --header --no-header --where --where-not --where-any --in-field --strict --no-strict --fields --format --raw-cells --no-raw-cells --input --recursive -r --no-recursive --include --exclude --files-from --null -0 --no-null --output -o --suffix --file-extension --split-by --max-splits --force --no-force --skip-existing --no-skip-existing --no-write --write --keep-partial --no-keep-partial --report --resume --no-resume --shard --window-log-max --dict -D --magicless --no-magicless --ignore-trailing --no-ignore-trailing --no-check --check --max-output --ignore-errors --no-ignore-errors --http-header --retries --http-timeout --input-format --line-format --delimiter --columns --no-quotes --quotes --record-start --timezone --date-order --pre --encoding --max-line-bytes --ignore-index --no-ignore-index --zstd --no-zstd --compression-level --zstd-param --output-dict --seekable --no-seekable --frame-size --index --no-index --index-field --cluster-by --buffer --line-buffered --no-line-buffered --threads -j --memory --count-by --quiet -q --no-quiet --progress --no-progress --explain --no-explain --config --no-config --help -h --version -V --no-version' -- "$word"); fi
}
complete -o default -F _zfan zfan
