#!/usr/bin/env bash
# Installs the Debian packages that are named and missing. Without apt or the right to use it, says so and fails.
set -euo pipefail
missing=()
for package in "$@"; do
  [[ $(dpkg-query --show --showformat '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
done
((${#missing[@]} > 0)) || exit 0

if ! command -v apt-get >/dev/null || ((EUID != 0)); then
  echo "Not installed: ${missing[*]}. On Debian: sudo $0 ${missing[*]}" >&2
  exit 1
fi
export DEBIAN_FRONTEND=noninteractive
apt-get update -qq
apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
