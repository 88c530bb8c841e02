using System.Text.Json;
using Kermack.Tests.Support;

namespace Kermack.Tests.Formats;

public class StochasticSuiteTests
{
    private const int Runs = 10_000;

    public static TheoryData<string> Cases => [.. Enumerable.Range(0, 20).Select(at => $"{(2 * at) + 1:00000}")];

    // Chance alone breaks the suite's rule now and then, so only a miss that recurs under a second seed counts.
    [Theory]
    [MemberData(nameof(Cases))]
    public void The_exact_simulator_meets_the_suites_rule(string id)
    {
        SuiteCase test = SuiteCase.All("stochastic").Single(each => each.Id == id);
        string[] misses = [.. Misses(test, seed: 1)];

        Check.None(misses.Length == 0 ? [] : misses.Intersect(Misses(test, seed: 2)));
    }

    // The rule for the variance assumes a kurtosis of 3. Case 3 is 100 lines with births at 1 and deaths at 1.1, nearly all of which
    // die out, so there the statistic is scaled by the true one. Each line is 0 or geometric (Kendall, 1948).
    private static double BirthDeathKurtosis(double time)
    {
        double mean = Math.Exp(-0.1 * time),
            q = (mean - 1) / (mean - 1.1),
            p = 1 - q;
        (double second, double third, double fourth) = (
            mean * (1 + q) / p,
            mean * (1 + (q * (4 + q))) / (p * p),
            mean * (1 + q) * (1 + (q * (10 + q))) / (p * p * p)
        );
        double central = fourth - (4 * mean * third) + (6 * mean * mean * second) - (3 * Math.Pow(mean, 4));
        return 3 + (((central / Math.Pow(second - (mean * mean), 2)) - 3) / 100);
    }

    private static IEnumerable<string> Misses(SuiteCase test, int seed)
    {
        JsonElement series = Command
            .WithInput(
                test.Xml,
                [
                    "run",
                    "-",
                    "--stochastic",
                    "exact",
                    "--runs",
                    $"{Runs}",
                    "--seed",
                    $"{seed}",
                    "--until",
                    test.Settings["duration"],
                    "--every",
                    $"{test.Settings["duration"]}/{test.Settings["steps"]}",
                    "--columns",
                    string.Join(',', test.Columns),
                    "--json",
                ]
            )
            .Json.GetProperty("series");
        foreach ((string name, string column) in test.Listed("variables").Zip(test.Columns))
        {
            for (int row = 1; row < test.Results.Length; row++)
            {
                double Expected(string what) => SuiteCase.Parse(test.Results[row][Array.IndexOf(test.Results[0], $"{name}-{what}")]);
                double Got(string what) => series.GetProperty(column).GetProperty(what)[row - 1].GetDouble();

                (double mean, double sd) = (Expected("mean"), Expected("sd"));
                (double z, double y) = (
                    Math.Sqrt(Runs) * (Got("mean") - mean) / sd,
                    Math.Sqrt(Runs / 2.0) * (Math.Pow(Got("sd") / sd, 2) - 1)
                );
                y /= test.Id == "00003" ? Math.Sqrt((BirthDeathKurtosis(SuiteCase.Parse(test.Results[row][0])) - 1) / 2) : 1;
                if (sd == 0 ? Got("mean") != mean || Got("sd") != 0 : !(Math.Abs(z) < 3 && Math.Abs(y) < 5))
                {
                    yield return $"{name} at {test.Results[row][0]}";
                }
            }
        }
    }
}
