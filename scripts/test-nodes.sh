#!/bin/bash
# Installs the tarball as a new user does, under npm 12 on other releases of Node: no script approved, nothing copied in.
# Then it runs the tests that depend on the release on the installed commands, which have only Node's own zstd.
# Linux x86-64 only.
#   scripts/test-nodes.sh [VERSION]...
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
NEWEST=26.15.1
[ $# -gt 0 ] || set -- 22.24.0 $NEWEST
source "$root/scripts/other-node.sh"
tarball=$(packed)

for version in "$@"; do (
  use_node "$version" 12
  npm install --global --prefix "$work/$version" "$tarball"
  export ZJTOOLS_COMMANDS=$work/$version/bin
  [ -z "$(find "$work/$version" -name '*.node')" ]
  "$ZJTOOLS_COMMANDS/zjgrep" --version | grep -x "zstd: Node's own, with libzstd [0-9.]*"

  # What leans on Node: its zstd and gzip, its threads, its bytecode, and its streams as the library's callers see them.
  tests=(test/{codec/{engines,input,gzip},engine/pool,output/output,project/bytecode,library/library}.test.mjs)
  tests+=(test/{cli/errors,output/other-readers}.test.mjs)
  on_public_streams=(test/codec/{engines,input}.test.mjs)
  # The newest release is the furthest from the one that has the whole suite, so it also gets the commands' main tests.
  if [ "$version" = $NEWEST ]; then
    tests+=(test/{zjcat,zjgrep,zfan} test/engine/{chunk-edges,parallel,memory}.test.mjs)
    tests+=(test/{cli/{conventions,systems},codec/lines,index/index,pattern/patterns,url/faults}.test.mjs)
    on_public_streams+=(test/{output/output,output/groups,engine/parallel}.test.mjs)
  fi
  cd "$root"
  # The tests that run in their own process use this tree's build, and must not find its zstd-napi either.
  export ZJTOOLS_NO_ZSTD_NAPI=1 CI=
  node scripts/test.mjs --test-reporter=dot "${tests[@]}"
  ZJTOOLS_NO_ZLIB_HANDLE=1 node scripts/test.mjs --test-reporter=dot "${on_public_streams[@]}"
  echo "Node $version with npm $(npm --version): ok"
); done

# The main job from this tree's build, on the first Node of all, which shares its bytecode format with 20.20.2 and
# crashes on it, and on the first with zstd.
for version in 20.19.0 22.15.0; do (
  use_node "$version"
  [[ $version == 20.* ]] || export ZJTOOLS_NO_ZSTD_NAPI=1
  node "$root/test/platforms/main-job.mjs" > "$work/log" || { cat "$work/log"; exit 1; }
  [[ $version == 20.* ]] || CI= node --test --test-reporter=dot "$root/test/codec/engines.test.mjs"
  echo "Node $version: ok"
); done
