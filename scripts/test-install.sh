#!/bin/bash
# Installs the committed project as users do (from a tarball and from a git URL, globally and as a dependency), with the
# npm on the PATH. Each install must be quiet, be no larger than the first, have the re2 that we test, and run the main job.
# The native modules are copied from this tree, unless COMPILE=1 asks to wait minutes for each install to build them.
#   scripts/test-install.sh [tarball-global | tarball-dependency | git-global | git-dependency]...
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
[ $# -gt 0 ] || set -- tarball-global tarball-dependency git-global git-dependency

fail() {
  echo "$1" >&2
  exit 1
}

tarball=$work/$(cd "$root" && npm pack --silent --pack-destination "$work")
if tar -tzf "$tarball" | grep -E '^package/(src|test|bench|assembly)/'; then fail 'the package holds files that users do not need'; fi

if [ -z "${COMPILE:-}" ]; then
  cat > script-shell <<SHELL
#!/bin/sh
case \$npm_package_name in
  re2 | zstd-napi) mkdir -p build/Release && cp "$root/node_modules/\$npm_package_name"/build/Release/*.node build/Release ;;
  *) exec sh "\$@" ;;
esac
SHELL
  chmod +x script-shell
  export npm_config_script_shell=$work/script-shell
fi

for way in "$@"; do
  mkdir "$work/$way"
  cd "$work/$way"
  if [[ $way == git-* ]]; then source=git+file://$root; else source=$tarball; fi
  # npm cannot build a git clone for a global install under the strict setting.
  if [[ $way == git-global ]]; then strict=false; else strict=true; fi
  if [[ $way == *-global ]]; then
    mkdir -p prefix/lib
    npm install --global --prefix "$PWD/prefix" --strict-allow-scripts=$strict --allow-scripts="re2,zstd-napi,$source" "$source" 2>&1 | tee log
    package=$PWD/prefix/lib/node_modules/zjtools
    commands=$PWD/prefix/bin
  else
    printf '{ "private": true, "allowScripts": { "re2": true, "zstd-napi": true, "%s": true } }\n' "$source" > package.json
    npm install --strict-allow-scripts=$strict "$source" 2>&1 | tee log
    [ "$(node --input-type=module -e "import { selectLines } from 'zjtools'; for await (const line of selectLines('package.json', { pattern: 'priv.te' })) console.log(line.length > 0)")" = true ]
    package=$PWD/node_modules/zjtools
    commands=$PWD/node_modules/.bin
  fi
  # These warnings come with every git URL, from this machine's settings, and from what others later say of their packages.
  if grep -i warn log | grep -vE 'skipping integrity check|Unknown \w+ config|deprecated'; then fail "$way: npm warned"; fi
  megabytes=$(du -sm --apparent-size . | cut -f 1)
  [ "$megabytes" -le "$((${first_megabytes:=$megabytes} + 1))" ] || fail "$way: $megabytes MB, against $first_megabytes MB"
  [ -f "$package/man/zfan.1" ]
  re2_version='require("re2/package.json").version'
  [ "$(cd "$package" && node -p "$re2_version")" = "$(cd "$root" && node -p "$re2_version")" ] || fail "$way: another re2"
  [ "$(node -p "require('$package/dist/launch.js').compileBundle().cachedDataRejected")" = false ] || fail "$way: no bytecode"
  ZJTOOLS_COMMANDS=$commands node "$root/test/platforms/main-job.mjs" > job.log || fail "$(cat job.log)"
  echo "$way: ok in $megabytes MB, on Node $(node --version) with npm $(npm --version)"
done
