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

# Arguments choose among the C# tests, so the browser and the clients run only without them.
log=artifacts/browser.log
{ (($# > 0)) || bash scripts/browser-tests.sh; } | tee "$log" || status=$?
count() { sed -nE "s/^  ([0-9]+) $1( \(.*)?$/\1/p" "$log" | grep . || echo 0; }

clients=artifacts/clients.log
{ (($# > 0)) || bash scripts/client-tests.sh; } | tee "$clients" || status=$?
of_clients() { sed -nE "s/^([0-9]+ passed, )?([0-9]+) $1(, [0-9]+ failed)?$/\2/p" "$clients" | tail -n 1 | grep . || echo 0; }

passed=$((total - failed - skipped + $(count passed) + $(of_clients passed)))
failed=$((failed + errors + $(count failed) + $(of_clients failed)))
echo "$passed passed, $failed failed, $((skipped + $(count skipped) + $(of_clients skipped))) skipped"
exit "$status"
