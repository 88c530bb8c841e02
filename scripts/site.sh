#!/usr/bin/env bash
# Writes the workbench as a static site into FOLDER, replacing any earlier version there. docs/site.md describes it.
set -euo pipefail
if (($# != 1)) || [[ $1 == -* ]]; then
  echo "Usage: bash scripts/site.sh FOLDER" >&2
  exit 2
fi

if [[ -e $1/index.html ]] && ! grep -q kermack-site "$1/index.html"; then
  echo "$1 has an index.html of its own. Choose another folder." >&2
  exit 2
fi

mkdir -p "$1"
folder=$(cd "$1" && pwd)
cd "$(dirname "$0")/.."
work=artifacts/site-parts

# Publishing leaves earlier files in place, and they would be shipped.
rm -rf "$work"
[[ -d node_modules/esbuild ]] || npm ci --omit=dev --ignore-scripts --no-audit --no-fund --silent
dotnet publish src/Kermack.Browser --configuration Release --output "$work/engine" --nologo --verbosity quiet
npm run --silent bundle -- "--outdir=$work/page"
npm run --silent bundle-builder -- "--outfile=$work/builder.mjs"
node "$work/builder.mjs" "$work/engine/wwwroot/_framework" "$work/page" "$folder"
