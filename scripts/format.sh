#!/usr/bin/env bash
# CSharpier breaks the lines. dotnet format, which CI checks, then has the last word where the two differ.
set -euo pipefail
cd "$(dirname "$0")/.."
dotnet tool restore >/dev/null
git ls-files -z '*.cs' | xargs -0 dotnet csharpier format
dotnet format whitespace --folder --exclude artifacts
