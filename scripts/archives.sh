#!/usr/bin/env bash
# Writes archives of the command that need no .NET: bash scripts/archives.sh FOLDER [PLATFORM ...]
set -euo pipefail
if (($# == 0)); then
  echo "Name a folder for the archives, and perhaps some platforms, as in: bash $0 downloads win-x64" >&2
  exit 2
fi

mkdir -p "$1"
out=$(cd "$1" && pwd)
platforms=("${@:2}")
((${#platforms[@]} > 0)) || platforms=(win-x64 osx-arm64 osx-x64 linux-x64 linux-arm64 linux-musl-x64)
cd "$(dirname "$0")/.."
if ! command -v npm >/dev/null; then
  echo "The archives hold the workbench, whose page needs Node.js 20 or later. Install it, and try again." >&2
  exit 1
fi

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
for platform in "${platforms[@]}"; do
  name=kermack-$platform
  folder=$stage/$name
  dotnet publish src/Kermack.Cli --runtime "$platform" -p:Archive=true --artifacts-path artifacts/archives --output "$folder" --nologo --verbosity quiet

  # Symbols, comments and the module for IIS are of no use to a user.
  rm -f "$folder"/*.pdb "$folder"/*.xml "$folder"/aspnetcorev2_inprocess.dll "$out/$name".*
  cp LICENSE NOTICE.md "$folder"
  if [[ $platform == win-* ]]; then
    mv "$folder/Kermack.Cli.exe" "$folder/kermack.exe"
    (cd "$stage" && python3 -m zipfile -c "$out/$name.zip" "$name")
  else
    mv "$folder/Kermack.Cli" "$folder/kermack"

    # The Finder opens every program in a terminal, where the command alone would print its help.
    if [[ $platform == osx-* ]]; then
      cat >"$folder/Workbench.command" <<'LAUNCHER'
#!/bin/sh
exec "$(dirname "$0")/kermack" serve
LAUNCHER
      chmod +x "$folder/Workbench.command"
    fi
    tar -C "$stage" -czf "$out/$name.tar.gz" "$name"
  fi
  echo "Wrote $(ls "$out/$name".*)"
done
