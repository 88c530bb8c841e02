#!/usr/bin/env bash
# Builds and installs the Python and R packages outside the checkout, and tests them against the Release build, or the command in KERMACK.
# Without Python or R it skips their package, except in CI, where it fails. Ends with the line "N passed, N failed".
set -uo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
KERMACK=$(realpath "${KERMACK:-$root/artifacts/bin/Kermack.Cli/release/Kermack.Cli}") || exit
export KERMACK
outside=$(mktemp -d) || exit
trap 'rm -rf "$outside"' EXIT
cp -R "$root/clients/." "$outside"
cd "$outside" || exit
python=/usr/bin/python3
passed=0 failed=0 skipped=0

# Runs a command as one check, and shows its output only if it fails.
check() {
  if "$@" >log 2>&1; then
    passed=$((passed + 1))
  else
    cat log
    failed=$((failed + 1))
    return 1
  fi
}

lacks() {
  echo "The tests of the $1 package need $2."
  if [[ ${CI:-} == true ]]; then failed=$((failed + 1)); else skipped=$((skipped + 1)); fi
}

# Adds the counts in a file of test output. Tests that end without them count as a failure.
count() {
  local good bad
  read -r good bad < <(sed -nE 's/^([0-9]+) passed, ([0-9]+) failed$/\1 \2/p' "$1")
  passed=$((passed + ${good:-0}))
  failed=$((failed + ${bad:-1}))
  [[ $bad == 0 ]] || grep -v '^[>+] ' "$1"
}

test_python() {
  check "$python" -m build --no-isolation --outdir dist python || return
  check "$python" -m pip install --no-index --no-deps --target site dist/*.whl || return
  PYTHONPATH=$outside/site "$python" - >python.log 2>&1 <<'CODE'
import unittest

result = unittest.TextTestRunner().run(unittest.defaultTestLoader.discover("python/tests"))
failed = len(result.failures) + len(result.errors)
print(f"{result.testsRun - failed} passed, {failed} failed")
CODE
  count python.log
}

# R CMD check installs the package and runs its tests. Its status is 0 even with warnings.
check_r() {
  R CMD check --no-manual kermack_*.tar.gz && ! grep -E '^Status:.*(ERROR|WARNING)' kermack.Rcheck/00check.log
}

test_r() {
  # With an empty repository, the check needs no network.
  mkdir -p repository/src/contrib
  touch repository/src/contrib/PACKAGES
  echo 'options(repos = c(CRAN = paste0("file://", Sys.getenv("REPOSITORY"))))' >profile.R
  check R CMD build r || return
  REPOSITORY=$outside/repository R_PROFILE_USER=$outside/profile.R check check_r
  count kermack.Rcheck/tests/client.Rout*
}

if "$python" -c 'import sys, setuptools, build, pandas, pip, wheel; assert sys.version_info >= (3, 11)' 2>/dev/null; then
  test_python
else
  lacks Python "Python 3.11 with build, pandas, pip, setuptools and wheel"
fi

if Rscript -e 'for (name in c("jsonlite", "knitr", "png", "processx", "repr")) find.package(name)' 2>/dev/null; then
  test_r
else
  lacks R "R with jsonlite, knitr, png, processx and repr"
fi

((skipped == 0)) || echo "$skipped skipped"
echo "$passed passed, $failed failed"
((failed == 0))
