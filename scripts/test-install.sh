#!/bin/bash
# Installs the committed project from a tarball and from a git URL, globally and as a dependency, on a machine that seems
# to have no compiler. Each install must succeed, be small, and run the main job.
#   scripts/test-install.sh NODE_VERSION NPM_VERSION WAY...
# A WAY is tarball-global, tarball-dependency, git-global, git-dependency or pnpm-dependency. The default is all.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
source "$root/scripts/other-node.sh"
tarball=$(packed)
use_node "$1" "$2"
shift 2
[ $# -gt 0 ] || set -- tarball-global tarball-dependency git-global git-dependency pnpm-dependency
export CC=false CXX=false

fail() {
  echo "$1" >&2
  exit 1
}

if tar -tzf "$tarball" | grep -E '^package/(src|test|bench|assembly)/'; then fail 'the package holds files that users do not need'; fi

for way in "$@"; do
  mkdir "$work/$way"
  cd "$work/$way"
  if [[ $way == git-* ]]; then source=(--allow-git=all "git+file://$root"); else source=(--ignore-scripts "$tarball"); fi
  if [[ $way == *-global ]]; then
    mkdir -p prefix/lib
    npm install --global --prefix "$PWD/prefix" "${source[@]}"
    package=$PWD/prefix/lib/node_modules/zjtools
    commands=$PWD/prefix/bin
  else
    echo '{ "private": true }' > package.json
    if [[ $way == pnpm-* ]]; then
      npm install --prefix "$work/pnpm" --loglevel error --ignore-scripts pnpm@11 > /dev/null
      "$work/pnpm/node_modules/.bin/pnpm" add --store-dir "$work/pnpm/store" "${source[@]}"
    else
      npm install "${source[@]}"
    fi
    [ "$(node --input-type=module -e "import { selectLines } from 'zjtools'; for await (const line of selectLines('package.json', { pattern: 'priv.te' })) console.log(line.length > 0)")" = true ]
    package=$PWD/node_modules/zjtools
    commands=$PWD/node_modules/.bin
  fi
  megabytes=$(du -sm --apparent-size . | cut -f 1)
  [ "$megabytes" -le 50 ] || fail "$way: $megabytes MB, so it has the tools for building"
  [ -f "$("$commands/zfan" --help | sed -n 's/^Manual: man //p')" ]
  ZJTOOLS_COMMANDS=$commands node "$root/test/platforms/main-job.mjs" > job.log || fail "$(cat job.log)"
  # This is the documented way to store bytecode where npm ran no script.
  npm run --silent postinstall --prefix "$package"
  [ "$(node -p "require('$package/dist/launch.js').compileBundle().cachedDataRejected")" = false ] || fail "$way: no bytecode"
  echo "$way: ok in $megabytes MB, on Node $(node --version) with npm $(npm --version)"
done
