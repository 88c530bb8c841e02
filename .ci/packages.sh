#!/usr/bin/env bash
# Uses both packages from a folder outside the checkout. The tool must have been installed by scripts/install-tool.sh.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
dotnet pack "$root/src/Kermack" --nologo --verbosity quiet
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
cd "$outside"

cp -a "$root/artifacts/tool" tool
tool/kermack examples sirs >mine.epi
tool/kermack run mine.epi --plot mine.png --measure "final(S)" | grep -q 500.642
test -s mine.png

# The workbench: its page, its script, and a run.
exec 3< <(exec tool/kermack serve mine.epi --port 0 --no-open)
server=$!
trap 'kill "$server" 2>/dev/null || true; rm -rf "$outside"' EXIT
read -r -t 60 -u 3 said
ask() { curl --silent --show-error --fail --noproxy '*' "${said##* }$1" "${@:2}"; }
[[ $(ask "") == *main.js* && $(ask main.js) == *"Phase plane"* && $(ask api/start) == *'"opened"'* ]]
[[ $(ask api/show --json "{\"model\": \"S -> I @ S, S(0) = 1, I(0) = 0\"}") == *"<math"*"<svg"* ]]

# The portable package, which other platforms get.
/usr/bin/python3 -m zipfile -e "$root"/artifacts/package/release/Kermack.Cli.any.*.nupkg portable
dotnet portable/tools/*/any/Kermack.Cli.dll run mine.epi --plot mine.svg --measure "final(S)" | grep -q 500.642

dotnet new console --name User --no-restore >/dev/null
tool/kermack convert mine.epi --out mine.xml
cat >User/Program.cs <<'CODE'
var model = Kermack.Model.Parse(File.ReadAllText("mine.xml")).With("r", 1);
Console.WriteLine(Math.Round(model.Simulate().Measure("final(S)")));
CODE
version=$(dotnet msbuild "$root/src/Kermack" -getProperty:Version)
sed -i "s|</Project>|<ItemGroup><PackageReference Include=\"Kermack\" Version=\"$version\" /></ItemGroup></Project>|" User/User.csproj

# Its own package folder, so that no earlier build of this version is taken from a cache.
dotnet restore User --packages packages -p:RestoreAdditionalProjectSources="$root/artifacts/package/release" -p:NuGetAudit=false --verbosity quiet
[[ $(dotnet run --project User --no-restore) == 500 ]]
test -s packages/kermack/"$version"/lib/*/Kermack.xml
