using System.Globalization;
using System.Text;
using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Inference.Gradients;
using Kermack.Questions;
using Kermack.Tests.Support;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Kermack.Tests.Inference;

public class ReportingTests
{
    private const int Days = 150;

    // A logistic wave that doubles every five days at first.
    private const string Wave = """
        wave: S -> I @ r*S*I/N
        r = ln(2)/5, N = 1e6, S(0) = N - 100, I(0) = 100, p = 1
        fit p

        """;

    private const string Steady = "flow: -> X @ a\na = 50, X(0) = 0\nfit a\n";

    private static readonly double[] Factors = [0.7, 1.2, 1.25, 1.2, 1.15, 0.9, 0.6];

    public static TheoryData<string, string, double, double> Delays =>
        new()
        {
            { "gamma(mean 18, sd 8)", "gamma", 18, 8 },
            { "gamma(mean 4, sd 5)", "gamma", 4, 5 },
            { "lognormal(mean 18, sd 9)", "lognormal", 18, 9 },
            { "lognormal(sd 6, mean 6)", "lognormal", 6, 6 },
            { "weibull(mean 18, sd 18*sqrt(4/pi - 1))", "rayleigh", 18, 0 },
            { "gamma(mean m, sd 8)", "gamma", 17.3, 8 },
            { "lognormal(mean 18, sd s)", "lognormal", 18, 6 },
        };

    [Theory]
    [MemberData(nameof(Delays))]
    public void ADelayIsTheConvolutionWithItsDistribution(string delay, string family, double mean, double sd)
    {
        double[] expected = Convolved(Of(family, mean, sd)),
            found = Expected(Wave + $"m = 17.3, s = 6\nfit m in 12..25, s in 6..10\nobserve y ~ poisson(p*new(wave, after {delay}))");

        // Where next to nothing has come through yet, or is still to come, only the absolute error matters.
        double floor = 1e-4 * expected.Max();
        Assert.All(Enumerable.Range(0, Days), day => Check.Near(expected[day], found[day], 2e-3, floor));
    }

    // Under a steady flow the reports of each day follow the delay's cumulative curve.
    [Theory]
    [InlineData("gamma(mean 18, sd s)", "gamma", 9.37)]
    [InlineData("lognormal(mean 18, sd 12)", "lognormal", 12)]
    [InlineData("weibull(mean 18, sd 18*sqrt(4/pi - 1))", "rayleigh", 0)]
    public void AReportIsAsNearToItsPlaceAsTheManualSays(string delay, string family, double sd)
    {
        double[] found = Expected(Steady + $"s = 9.37\nfit s in 8..12\nobserve y ~ poisson(new(flow, after {delay}))");
        IContinuousDistribution exact = Of(family, 18, sd);
        double moved = found
            .Select((count, day) => Math.Abs((count / 50) - Integrate.GaussLegendre(exact.CumulativeDistribution, day, day + 1, 8)))
            .Sum();
        Assert.InRange(moved, 0, 0.0015 * 18);
    }

    [Theory]
    [InlineData("erlang(mean 12, stages 4)", 4)]
    [InlineData("exponential(mean 12)", 1)]
    public void AnErlangDelayIsExact(string delay, int stages)
    {
        double[] found = Expected(Steady + $"observe y ~ poisson(total(flow, after {delay}))");
        Assert.All(Enumerable.Range(1, Days), day =>
            Check.Near(
                50 * ((day * Gamma.CDF(stages, stages / 12.0, day)) - (12 * Gamma.CDF(stages + 1, stages / 12.0, day))),
                found[day - 1],
                1e-7,
                1e-7
            )
        );
    }

    [Theory]
    [InlineData("", "ln(2)/5")]
    [InlineData("until 30 weeks", "7*ln(2)/5")]
    public void DailySharesAreExact(string unit, string rate)
    {
        double[] found = Expected(
            $"{unit}\n{Wave.Replace("ln(2)/5", rate, StringComparison.Ordinal)}observe y ~ poisson(p*new(I, after [0.1, 0, 0.6, 0.3]))"
        );
        static double New(int day) => Infected(day) - Infected(day - 1);
        Assert.All(Enumerable.Range(1, Days), day =>
            Check.Near((0.1 * New(day)) + (0.6 * New(day - 2)) + (0.3 * New(day - 3)), found[day - 1], 1e-5)
        );
    }

    [Fact]
    public void TheMeanAndTheSpreadOfADelayAreFitted()
    {
        double[] counts = Convolved(Of("gamma", 11, 6));
        FitResult fit = Model
            .Parse(Wave + "fit m in 9..14, s in 5..8\nobserve y ~ normal(p*new(wave, after gamma(mean m, sd s)), 10)")
            .Fit(Table(day => counts[day - 1]), new() { Starts = 1 });
        Check.Near(11, fit.Parameters["m"].Value, 1e-3);
        Check.Near(6, fit.Parameters["s"].Value, 3e-3);
    }

    [Theory]
    [InlineData("run --every 10")]
    [InlineData("analyze")]
    [InlineData("run --stochastic leap --runs 5 --seed 1")]
    public void ADelayChangesNoOtherAnswer(string call)
    {
        string Answer(string delay) =>
            Command
                .WithInput($"{Wave}I -> R @ I/20\nR(0) = 0\nobserve y ~ poisson(p*new(wave{delay}))", [.. call.Split(' '), "-", "--json"])
                .Text;
        Assert.Equal(Answer(""), Answer(", after gamma(mean 18, sd 8)"));
    }

    [Theory]
    [InlineData("gamma(18, 8)", "", "'mean' or 'sd' with its value")]
    [InlineData("gamma(mean 18)", "", "needs its mean and sd")]
    [InlineData("poisson(mean 18)", "", "then a list or one of")]
    [InlineData("gamma(mean -1, sd 8)", "", "above zero")]
    [InlineData("gamma(mean 18, sd 0.5)", "", "no chain of stages")]
    [InlineData("gamma(mean m, sd 8)", "m = 18\nfit m", "without bounds")]
    [InlineData("gamma(mean m, sd 8)", "m = 18\nat 50: m = 10", "during a run")]
    [InlineData("gamma(mean if(t < 50, 18, 10), sd 8)", "", "during a run")]
    [InlineData("gamma(mean \"y\", sd 8)", "", "names a column")]
    [InlineData("[0.2, 0.3]", "", "add up to 0.5")]
    public void AWrongDelayIsRefused(string delay, string more, string told)
    {
        Diagnostic fault = Check.Refusal(() => Expected($"{Wave}{more}\nobserve y ~ poisson(p*new(wave, after {delay}))"));
        Assert.Equal(Code.BadReportingDelay, fault.Code);
        Assert.Contains(told, fault.Message);
    }

    [Fact]
    public void RowsFromBeforeTheStartAreWarnedOf()
    {
        var model = Model.Parse(Steady + "observe y ~ poisson(new(flow, after erlang(mean 12, stages 4)))");
        bool Warns(Func<int, double> count) =>
            new DataBinding(model, Table(count)).Problem.Warnings.Any(each => each.Code == Code.ReportsBeforeStart);
        Assert.True(Warns(_ => 50));
        Assert.False(Warns(day => Math.Round(50 * Gamma.CDF(4, 4 / 12.0, day))));
    }

    [Theory]
    [InlineData("")]
    [InlineData("start 2021-02-20")]
    [InlineData("until 30 weeks")]
    public void WeekdaysFollowTheCalendarIntoTheForecastAndTheFittedText(string setting)
    {
        // The first row, 4 March 2021, is a Thursday.
        using var scratch = new Scratch();
        string data = scratch.Write("data.csv", Csv(day => 100 * Factors[(day + 2) % 7], 28));
        string model = scratch.Write("model.epi", $"{setting}\n{Steady}observe y ~ normal(weekday()*new(flow), 0.01)");
        JsonElement fit = Command.Run("fit", model, data, "--json", "--starts", "2", "--out", scratch["fitted.epi"]).Json;
        Check.Near(0.7, fit.GetProperty("parameters").GetProperty("y_Mon").GetProperty("estimate").GetDouble(), 1e-5);
        Check.Near(1.25, fit.GetProperty("measures").GetProperty("y_Wed").GetProperty("estimate").GetDouble(), 1e-5);

        var fitted = Model.Parse(File.ReadAllText(scratch["fitted.epi"]));
        Check.Near(0.6, fitted.Parameters["y_Sun"]!.Value, 1e-5);
        Assert.Equal(7, fitted.Fitted.Count);

        string[] rows = Command
            .Run("fit", scratch["fitted.epi"], data, "--starts", "1", "--forecast", "2021-04-05", "--out", "-")
            .Text.Split('\n');
        string sunday = Assert.Single(rows, row => row.Contains("2021-04-04,0.5,", StringComparison.Ordinal));
        Check.Near(60, double.Parse(sunday.Split(',')[^1], CultureInfo.InvariantCulture), 1e-3);
    }

    [Fact]
    public void WeeklyRowsHaveNoWeekdays()
    {
        var model = Model.Parse(Steady + "observe y ~ poisson(weekday()*new(flow))");
        Assert.Equal(Code.BadWeekdays, Check.Refusal(() => model.Fit(Read("t,y\n7,1\n14,2\n21,3\n"))).Code);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(6, true)]
    public void ARiseOverSeveralDaysIsNamed(int skipped, bool warns)
    {
        string totals = "t,y\n" + string.Concat(Enumerable.Range(1, 16).Where(day => day != skipped).Select(day => $"{day},{50 * day}\n"));
        var request = new FitRequest(Model.Parse(Steady + "observe y ~ poisson(weekday()*new(flow))"))
        {
            Data = new DataRequest { Text = totals, Difference = ["y"] },
            Evaluate = true,
        };
        Assert.Equal(warns, request.Ask().Warnings.Any(found => found.Code == Code.BadWeekdays));
    }

    [Fact]
    public void ConvertingKeepsThem()
    {
        const string Observed = "poisson(weekday()*new(flow, after gamma(mean 2*a, sd 3)) + total(flow, after [0.5, 0.5]))";
        string converted = Command.WithInput($"{Steady}observe y ~ {Observed}", "convert", "-", "--to", "epi").Text;
        Assert.Contains(Observed, converted);
        Assert.Equal(converted, Command.WithInput(converted, "convert", "-", "--to", "epi").Text);
        Assert.Equal(7, Model.Parse(converted).Fitted.Count);
    }

    private static double Infected(double time) => 1e6 / (1 + (9999 * Math.Pow(2, -Math.Max(time, 0) / 5)));

    private static IContinuousDistribution Of(string family, double mean, double sd) =>
        family switch
        {
            "gamma" => new Gamma(mean * mean / (sd * sd), mean / (sd * sd)),
            "lognormal" => LogNormal.WithMeanVariance(mean, sd * sd),
            _ => new Rayleigh(mean / Constants.SqrtPiOver2),
        };

    // By the midpoint rule, on the closed form of the wave.
    private static double[] Convolved(IContinuousDistribution delay)
    {
        const int Parts = 50;
        double[] reported = [.. Enumerable.Range(0, (Days * Parts) + 1).Select(part => delay.CumulativeDistribution((double)part / Parts))];
        double[] infected = [.. Enumerable.Range(0, Days * Parts).Select(part => Infected((part + 0.5) / Parts) - Infected(0))];
        double By(int day) =>
            Enumerable.Range(0, day * Parts).Sum(part => (reported[part + 1] - reported[part]) * infected[(day * Parts) - 1 - part]);
        return [.. Enumerable.Range(1, Days).Select(day => By(day) - By(day - 1))];
    }

    private static string Csv(Func<int, double> value, int days = Days) =>
        "date,y\n"
        + string.Concat(
            Enumerable
                .Range(1, days)
                .Select(day => FormattableString.Invariant($"{new DateOnly(2021, 3, 3).AddDays(day):O},{value(day)}\n"))
        );

    private static Dataset Read(string csv) => Dataset.Read(new MemoryStream(Encoding.UTF8.GetBytes(csv)));

    private static Dataset Table(Func<int, double> value) => Read(Csv(value));

    // What the model expects in each row, at its own values.
    private static double[] Expected(string text)
    {
        FitProblem problem = new DataBinding(Model.Parse("start 2021-03-03\n" + text), Table(_ => 1)).Problem;
        var solver = new ExperimentSolver(
            new CompiledExperiment(problem.Experiments[0], Wanted.None),
            new() { AbsoluteTolerance = problem.Floor }
        );
        solver.Solve([.. problem.Unknowns.Select(unknown => unknown.Guess)]);
        return [.. solver.Results[0].Where((_, at) => at % 2 == 0)];
    }
}
