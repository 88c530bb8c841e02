#!/usr/bin/env bash
# Unpacks an archive and uses it as a newcomer would. Further words start a foreign one: bash scripts/try-archive.sh ARCHIVE [wine]
set -euo pipefail
if (($# == 0)); then
  echo "Name an archive, and perhaps what starts it, as in: bash $0 downloads/kermack-win-x64.zip wine" >&2
  exit 2
fi

archive=$(realpath "$1")
place=$(mktemp -d)
server=
trap '[[ -z $server ]] || kill -- "-$server" 2>/dev/null || true; rm -rf "$place"' EXIT
cd "$place"
if [[ $archive == *.zip ]]; then python3 -m zipfile -e "$archive" .; else tar -xzf "$archive"; fi
programs=("$place"/kermack-*/kermack*)
kermack=("${@:2}" "${programs[0]}")

# No installed .NET may be found.
export DOTNET_ROOT=$place/none
expect() { [[ $1 == *"$2"* ]] || { echo "Expected '$2' in: $1" >&2; exit 1; }; }
expect "$("${kermack[@]}" run sirs --measure "final(S)" --plot sirs.png)" 500.642
expect "$(head -c 4 sirs.png | tail -c 3)" PNG
expect "$("${kermack[@]}" analyze sirs)" "R0 = b*N/k = 2"
expect "$("${kermack[@]}" sweep sirs --vary b=0.001,0.003 --measure "R0()" --out -)" "0.003,6,0"
expect "$("${kermack[@]}" run sirs --stochastic --runs 20 --seed 1 --measure "final(S + I + R)" --json)" '"mean":1000,'
expect "$("${kermack[@]}" fit boarding-school)" 1.6692
expect "$("${kermack[@]}" report sir --out sir.docx)" Wrote

# A session of its own has no terminal, as when the program is started from a file manager.
BROWSER=true setsid "${kermack[@]}" </dev/null >said 2>&1 &
server=$!
for _ in $(seq 120); do if grep -q http: said || ! kill -0 "$server" 2>/dev/null; then break; fi; sleep 1; done
expect "$(cat said)" "The workbench is at"
address=$(grep -o 'http://[0-9.:]*/' said | head -n 1)
ask() { curl --silent --show-error --noproxy '*' --max-time 120 "$address$1" "${@:2}" || cat said >&2; }
post() { ask "api/$1" --header 'Content-Type: application/json' --data "{\"model\": \"$model\", \"format\": \"$2\"}" --output "served.$2"; }
model="dS/dt = -b*S*I\ndI/dt = b*S*I - k*I\nb = 0.001\nk = 0.5\nS(0) = 999\nI(0) = 1"
expect "$(ask "")" main.js
post run png
expect "$(head -c 4 served.png | tail -c 3)" PNG
post report docx
expect "$(python3 -m zipfile -l served.docx)" word/document.xml
echo "$(basename "$archive") works."
