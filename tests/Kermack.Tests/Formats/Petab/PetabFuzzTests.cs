using System.Text.RegularExpressions;
using Kermack.Diagnostics;
using Kermack.Files;
using Kermack.Formats.Petab;
using Kermack.Inference;
using Kermack.Reports.Fits;
using static Kermack.Tests.Formats.Petab.Inflow;

namespace Kermack.Tests.Formats.Petab;

/// <summary>Seeded mutations of the tables and the YAML file of a problem that uses every column.</summary>
public partial class PetabFuzzTests
{
    private static readonly Inflow Problem = new()
    {
        Conditions = "conditionId|conditionName|k|X|room|H / c|plain|NaN|5|| / d|set|s|b|2|3 / rest|at rest|1|||3",
        Observables =
            $"{Observed}|observableTransformation|noiseDistribution"
            + " / y|observableParameter1_y*X + observableParameter2_y|noiseParameter1_y*y|log10|normal"
            + " / z|Piecewise((1, time < 1), (log(X, 2)**2, (time >= 1) & (X > 0)), (net, True))|Max(s, 0.1)|lin|laplace",
        Measurements =
            $"{Measured}|preequilibrationConditionId|observableParameters|noiseParameters"
            + " / y|c|2|3||2;1|1 / y|d|0|4|rest|s;b|s / z|d|inf|3 / z|c|1.5|2|rest",
        Parameters =
            $"{Estimated}|initializationPriorType|initializationPriorParameters|objectivePriorType|objectivePriorParameters"
            + " / b|log10|0.01|100|2|1|parameterScaleNormal|0;1|logLaplace|0;2 / s|lin|0.1|9|1|1|uniform|1;2|normal|1;3",
    };

    private static readonly string[] Pieces =
    [
        .. "0 -1 1e308 1e-320 inf -inf NaN t time X log logNormal noiseParameter9_y ; , ( ) [ ] { } : - * ** & < \" ' # ! ? ..".Split(' '),
        "",
        " ",
        "\t",
        "\n",
        "\0",
    ];

    [Fact]
    public void Every_problem_gets_a_result_or_a_coded_error()
    {
        using var scratch = new Scratch();
        (string Name, string Text)[] files = [.. Problem.Files().Where(file => file.Name != "m.xml")];
        Fuzz.Run(
            400,
            random => Damaged(random.OneOf(files), random),
            (damaged, cancellation) =>
            {
                string path = Problem.Write(scratch);
                scratch.Write(damaged.Name, damaged.Text);
                PetabProblem Read(PetabPurpose purpose) => PetabProblem.Read(path, new FolderResolver(scratch.Folder), new(purpose));

                var options = new FitOptions { Solver = new() { Cancellation = cancellation } };
                var report = new PetabReport(new(new PetabResult(Read(PetabPurpose.Evaluate), options)), Option.AsFlag);
                Assert.NotEmpty(report.Heading() + report.Values() + report.Method());
                report.WriteTable(Stream.Null, '\t');
                Assert.All(Read(PetabPurpose.Sample).Fit.Unknowns, unknown => Assert.True(double.IsFinite(unknown.Guess)));
            }
        );
    }

    private static (string Name, string Text) Damaged((string Name, string Text) file, Random random)
    {
        List<string> words = [.. Words().Matches(file.Text).Select(word => word.Value)];
        for (int changes = random.Next(1, 3); changes > 0; changes--)
        {
            int at = random.Next(words.Count);
            words[at] = random.OneOf<string>(random.Next(2) == 0 ? Pieces : words) + (random.Next(5) == 0 ? words[at] : "");
        }

        return (file.Name, string.Concat(words));
    }

    [GeneratedRegex(@"[\w.]+|\W")]
    private static partial Regex Words();
}
