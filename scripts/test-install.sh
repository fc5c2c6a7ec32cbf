#!/bin/bash
# Installs the committed project as users do (from a tarball and from a git URL, globally and as a dependency)
# and runs the main job with each. Every install may compile the native modules, so this takes a while.
#   scripts/test-install.sh [tarball-global | tarball-dependency | git-global | git-dependency]...
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
[ $# -gt 0 ] || set -- tarball-global tarball-dependency git-global git-dependency

tarball=$work/$(cd "$root" && npm pack --silent --pack-destination "$work")
if tar -tzf "$tarball" | grep -E '^package/(src|test|bench|scripts|assembly)/'; then
  echo 'the package holds files that users do not need' >&2
  exit 1
fi

main_job() {
  mkdir dir
  seq 500000 | sed 's/.*/{"id":&,"mode":62,"x":0}/; n; s/.*/{"id":&,"mode":7,"x":0}/' > lines
  for name in a b c d e f; do zjcat --zstd --compression-level -9 lines > "dir/$name.zst"; done
  zfan -q 'dir/*.zst' --pattern ',"mode":62,' --zstd --output out/
  cmp <(zjcat out/f_filtered.zst) <(grep ',"mode":62,' lines)
  [ "$(zjcat dir/a.zst | zjgrep -c '"id":7\d,')" = 10 ]
}

for way in "$@"; do
  mkdir "$work/$way"
  cd "$work/$way"
  if [[ $way == git-* ]]; then source=git+file://$root; else source=$tarball; fi
  # npm cannot build a git clone for a global install under the strict setting.
  if [[ $way == git-global ]]; then strict=false; else strict=true; fi
  if [[ $way == *-global ]]; then
    mkdir -p prefix/lib
    npm install --global --prefix "$PWD/prefix" --strict-allow-scripts=$strict --allow-scripts="re2,zstd-napi,$source" "$source"
    [ -f prefix/lib/node_modules/zjtools/man/zfan.1 ]
    commands=$PWD/prefix/bin
  else
    printf '{ "private": true, "allowScripts": { "re2": true, "zstd-napi": true, "%s": true } }\n' "$source" > package.json
    npm install --strict-allow-scripts=$strict "$source"
    [ "$(node --input-type=module -e "import { selectLines } from 'zjtools'; for await (const line of selectLines('package.json', { pattern: 'priv.te' })) console.log(line.length > 0)")" = true ]
    commands=$PWD/node_modules/.bin
  fi
  [ -x "$commands/zfan" ]
  (export PATH=$commands:$PATH; main_job)
  echo "$way: ok on Node $(node --version)"
done
