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
Questions.AskAll(model, args[0]);
Console.WriteLine(Math.Round(model.Simulate().Measure("final(S)")));
CODE
cat >User/Questions.cs <<'CODE'
using Kermack;
using Kermack.Questions;

// Every question must be open to a program that has the package alone.
static class Questions
{
    public static void AskAll(Model model, string petab)
    {
        var data = new DataRequest { Text = "day,ill\n0,100\n1,50\n2,25" };
        var decay = Model.Parse("I' = -kI, I(0) = 100, k = 1\nfit k\nobserve ill ~ normal(I, 1)\nscenario none: k = 0");
        string forecast = "reference_date,target,horizon,target_end_date,location,output_type,output_type_id,value\n"
            + "2023-12-30,cases,1,2024-01-06,US,quantile,0.5,10";
        Request[] requests =
        [
            new RunRequest(model), new ChanceRequest(decay), new ShowRequest(model), new AnalyzeRequest(model), new CompareRequest(decay),
            new SweepRequest(model) { Vary = ["b=0.001,0.002"] }, new SensitivityRequest(model), data, new FitRequest(decay) { Data = data },
            new PetabRequest { File = petab, Evaluate = true }, new PhaseRequest(model), new BifurcateRequest(model) { Vary = "b" },
            new FindRequest(model) { Name = "b", Where = "R0() = 1" }, new ReportRequest(model), new ConvertRequest(model) { To = "xpp" },
            new RankRequest(decay) { Rivals = [decay], Names = ["one", "other"], Data = data },
            new BacktestRequest(decay) { Data = new() { Text = "day,ill\n0,100\n1,50\n2,25\n3,12\n4,6\n5,3" }, Horizon = 1 },
            new ScoreRequest { Forecasts = new() { Text = forecast }, Truth = new() { Text = "date,cases\n2023-12-30,9\n2024-01-06,15" } },
        ];
        var work = new Work { Files = new Kermack.Files.FolderResolver(".") };
        if (requests.Count(request => request.Ask(work).ToJson().Contains("\"warnings\"")) != Request.Questions.Count)
        {
            throw new InvalidOperationException("A question was not asked.");
        }
    }
}
CODE
version=$(dotnet msbuild "$root/src/Kermack" -getProperty:Version)
sed -i "s|</Project>|<ItemGroup><PackageReference Include=\"Kermack\" Version=\"$version\" /></ItemGroup></Project>|" User/User.csproj

# Its own package folder, so that no earlier build of this version is taken from a cache.
dotnet restore User --packages packages -p:RestoreAdditionalProjectSources="$root/artifacts/package/release" -p:NuGetAudit=false --verbosity quiet
printf 'conditionId\nplain\n' >conditions.tsv
printf 'observableId\tobservableFormula\tnoiseFormula\nill\tI\t1\n' >observables.tsv
printf 'observableId\tsimulationConditionId\ttime\tmeasurement\nill\tplain\t1\t2\n' >measurements.tsv
printf 'parameterId\tparameterScale\tlowerBound\tupperBound\tnominalValue\testimate\nk\tlin\t0\t1\t0.5\t1\n' >parameters.tsv
cat >problem.yaml <<'YAML'
format_version: 1
parameter_file: parameters.tsv
problems:
  - {sbml_files: [mine.xml], condition_files: [conditions.tsv], observable_files: [observables.tsv], measurement_files: [measurements.tsv]}
YAML
[[ $(dotnet run --project User --no-restore -- problem.yaml) == 500 ]]
test -s packages/kermack/"$version"/lib/*/Kermack.xml
