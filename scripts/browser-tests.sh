#!/usr/bin/env bash
# Tests the workbench of the Release build in Chromium. Without Node or Chromium it skips, except in CI, where it fails.
set -euo pipefail
cd "$(dirname "$0")/.."
if ! command -v npm >/dev/null || ! command -v "${CHROMIUM:-chromium}" >/dev/null; then
  echo "The browser tests need Node.js and Chromium."
  [[ ${CI:-} != true ]] || exit 1
  echo "  1 skipped"
  exit 0
fi

npm ci --ignore-scripts --no-audit --no-fund --silent
NO_COLOR=1 npm test --silent
