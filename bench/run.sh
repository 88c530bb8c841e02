#!/usr/bin/env bash
# Runs the benchmarks that are named, or all of them, and prints their tables. Run nothing else meanwhile.
set -euo pipefail
cd "$(dirname "$0")/.."
mapfile -t packages <bench/packages.txt
bash scripts/debian.sh "${packages[@]}"
bash scripts/install-tool.sh
dotnet build bench/Kermack.Bench --configuration Release --nologo --verbosity quiet
dotnet artifacts/bin/Kermack.Bench/release/Kermack.Bench.dll "$@"
