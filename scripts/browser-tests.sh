#!/usr/bin/env bash
# Tests the workbench in Chromium, served by the Release build and as a static site.
# Without Node or Chromium it skips, except in CI, where it fails.
set -euo pipefail
cd "$(dirname "$0")/.."
if ! command -v npm >/dev/null || ! command -v "${CHROMIUM:-chromium}" >/dev/null; then
  echo "The browser tests need Node.js and Chromium."
  [[ ${CI:-} != true ]] || exit 1
  echo "  1 skipped"
  exit 0
fi

npm ci --ignore-scripts --no-audit --no-fund --silent

# The site needs packages that the rest does not. Without it its tests are counted as skipped.
rm -rf artifacts/site
if ! bash scripts/site.sh artifacts/site; then
  echo "The static site could not be built."
  [[ ${CI:-} != true ]] || exit 1
fi

NO_COLOR=1 npm test --silent
