#!/usr/bin/env bash
# Builds everything and runs every test. Arguments go to the test runner, as in: bash test.sh -class "*.LexerTests"
set -euo pipefail
cd "$(dirname "$0")"

# Tests that need one of these programs skip without it, except in CI, where they fail.
mapfile -t packages <tests/packages.txt
bash scripts/debian.sh "${packages[@]}" || echo "The tests that need them will be skipped." >&2

dotnet build --configuration Release --nologo --verbosity quiet
log=artifacts/tests.log
status=0
dotnet artifacts/bin/Kermack.Tests/release/Kermack.Tests.dll -noColor -noLogo "$@" | tee "$log" || status=$?

read -r total errors failed skipped < <(sed -nE 's/.*Total: ([0-9]+), Errors: ([0-9]+), Failed: ([0-9]+), Skipped: ([0-9]+).*/\1 \2 \3 \4/p' "$log")
echo "$((total - failed - skipped)) passed, $((failed + errors)) failed, $skipped skipped"
exit "$status"
