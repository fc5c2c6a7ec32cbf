# Written by npm run manual.
_zjgrep() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  if [[ $word == = ]]; then word= previous+==; elif [[ $previous == = ]]; then previous=${COMP_WORDS[COMP_CWORD - 2]}=; fi
  COMPREPLY=()
  case $previous in
    --format | --format=) mapfile -t COMPREPLY < <(compgen -W 'jsonl csv text' -- "$word"); return ;;
    --color=) mapfile -t COMPREPLY < <(compgen -W 'auto always never' -- "$word"); return ;;
    --colour=) mapfile -t COMPREPLY < <(compgen -W 'auto always never' -- "$word"); return ;;
    --input-format | --input-format=) mapfile -t COMPREPLY < <(compgen -W 'json csv tsv logfmt access pgn lines' -- "$word"); return ;;
    --date-order | --date-order=) mapfile -t COMPREPLY < <(compgen -W 'dmy mdy' -- "$word"); return ;;
    --help=) mapfile -t COMPREPLY < <(compgen -W 'common all' -- "$word"); return ;;
    --pattern | --regexp | -e | --and | --not | --max-count | -m | --where | --where-not | --where-any | --in-field | --fields | --count-by | --after-context | -A | --before-context | -B | --context | -C | --label | --include | --exclude | --exclude-dir | --window-log-max | --max-output | --http-header | --retries | --http-timeout | --line-format | --delimiter | --columns | --record-start | --timezone | --pre | --encoding | --max-line-bytes | --compression-level | --zstd-param | --frame-size | --index-field | --cluster-by | --buffer | --threads | -j | --memory) compopt +o default 2> /dev/null; return ;;
  esac
  if [[ $word == -* ]]; then mapfile -t COMPREPLY < <(compgen -W '--pattern --regexp -e --file -f --and --not --not-file --fixed-strings -F --no-fixed-strings --ignore-case -i --no-ignore-case --word-regexp -w --no-word-regexp --line-regexp -x --no-line-regexp --invert-match -v --no-invert-match --max-count -m --extended-regexp -E --no-extended-regexp --perl-regexp -P --no-perl-regexp --text -a --no-text --header --no-header --where --where-not --where-any --in-field --strict --no-strict --fields --format --raw-cells --no-raw-cells --count-by --list-fields --no-list-fields --count -c --no-count --files-with-matches -l --files-without-match -L --quiet --silent -q --no-quiet --no-messages -s --messages --line-number -n --no-line-number --byte-offset -b --no-byte-offset --with-filename -H --no-with-filename --no-filename -h --only-matching -o --no-only-matching --after-context -A --before-context -B --context -C --null -Z --no-null --label --color --colour --recursive -r --no-recursive --dereference-recursive -R --include --exclude --exclude-dir --window-log-max --dict -D --magicless --no-magicless --ignore-trailing --no-ignore-trailing --no-check --check --max-output --ignore-errors --no-ignore-errors --http-header --retries --http-timeout --input-format --line-format --delimiter --columns --no-quotes --quotes --record-start --timezone --date-order --pre --encoding --max-line-bytes --ignore-index --no-ignore-index --zstd --no-zstd --compression-level --zstd-param --output-dict --seekable --no-seekable --frame-size --index --no-index --index-field --cluster-by --buffer --line-buffered --no-line-buffered --progress --no-progress --explain --no-explain --threads -j --memory --help --version -V --no-version' -- "$word"); fi
}
complete -o default -F _zjgrep zjgrep
