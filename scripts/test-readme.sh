#!/bin/bash
# Runs the commands at the top of the README as a new user does: in a fresh clone of what is committed, on a machine that
# seems to have no compiler. They include the whole of `npm test`. Linux x86-64 only.
#   scripts/test-readme.sh NODE_VERSION NPM_VERSION
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
source "$root/scripts/other-node.sh"
use_node "$1" "$2"
ZJTOOLS_DATA=$(cd "$root" && realpath -m "${ZJTOOLS_DATA:-../shared/data}")
# Under CI, a test that has a native module as its reference would fail instead of skipping.
export ZJTOOLS_DATA CI= CC=false CXX=false npm_config_prefix=$work/global

git clone --quiet "$root" "$work/clone"
cd "$work/clone"
awk '/^```/ { if (inside) exit; inside = 1; next } inside' README.md > "$work/commands"
grep -qx 'npm test' "$work/commands"
bash -ex "$work/commands"

"$work/global/bin/zjgrep" --count mode sample/out/*.zst
node bin/zjgrep.js --version | grep -x "zstd: Node's own, with libzstd [0-9.]*"
[ -z "$(git status --porcelain)" ]
echo "The README on Node $(node --version) with npm $(npm --version): ok"
