#!/usr/bin/env bash
# Packs the command and installs it as artifacts/tool/kermack, as a user would get it.
set -euo pipefail
cd "$(dirname "$0")/.."
rm -rf artifacts/tool artifacts/package
dotnet pack src/Kermack.Cli --nologo --verbosity quiet "$@"
dotnet tool install Kermack.Cli --tool-path artifacts/tool --source artifacts/package/release >/dev/null
