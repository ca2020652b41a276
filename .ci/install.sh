#!/usr/bin/env bash
# Installs the package as a user would, both ways, and runs the main job from each. The git URL gives the last commit.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

(cd "$project" && npm pack --silent --pack-destination "$work" >/dev/null)
for source in "$work"/narrowcap-*.tgz "git+file://$project"; do
  cd "$(mktemp -d -p "$work")"
  echo '{ "type": "module" }' >package.json
  npm install --silent "$source"
  packages=$(($(npm ls --all --parseable | wc -l) - 1))
  echo "$packages packages from ${source##*/}"
  ((packages < 100))
  npx --no narrowcap optimize --domain ellipsoid --traps 7 --no-cache | tee summary.txt
  grep -qF -- '-1.80744028' summary.txt
  node --eval "import('narrowcap').then(({ inspect }) => inspect({ domain: 'torus' })).then(({ genus }) => process.exit(genus - 1))"
done
