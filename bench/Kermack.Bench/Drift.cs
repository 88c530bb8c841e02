using System.Diagnostics;
using System.Text;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Inference.Forecasts;
using Kermack.Modeling;
using Kermack.Questions;
using Kermack.Scheduling;
using Kermack.Simulation;
using Kermack.Stochastic;

namespace Kermack.Bench;

/// <summary>Fits of long series whose contact drifts: what they cost, and how often their bands hold the true Rt.</summary>
internal static class Drift
{
    private const int Epidemics = 200;
    private const int WeeksOfEpidemic = 26;
    private const double People = 6e7;
    private const string Seir =
        "N = 6e7\ninfection: S -> E @ r/5*S*I/N\nE -> I @ E/3\nI -> R @ I/5\nS(0) = N - 1.6*I(0), E(0) = 0.6*I(0), R(0) = 0\n"
        + "I(0) = 3000, k = 20\nfit I(0) in 10..1e6\nfit k in 1..1e4\nobserve cases ~ negbin(0.3*new(infection), k)\n";
    private const string Walk =
        Seir + "r = r0*exp(x), x = 0, r0 = 1.2, s = 0.1\nevery 7: x ~ normal(x, s)\nfit r0 in 0.3..4\nfit s in 0.005..1\n";

    private static readonly int[] Lengths = [40, 80, 160, 320];

    public static void Speed()
    {
        Harness.Table([
            ["Unknowns", "One solve, ms", "One gradient, ms", "In solves"],
            GradientRow(30),
            GradientRow(300),
        ]);
        Console.WriteLine();
        Timed(Walk, 40);
        Harness.Table([
            ["Contact", "Weeks", "Fit, s", "Each week, ms", "Bands and forecast ÷ fit"],
            .. Lengths.Select(weeks => (string[])["drifts each week", .. Timed(Walk, weeks)]),
            ["fitted for each 3 weeks", .. Timed(Steps(24, 21), 72)],
        ]);
    }

    public static void Coverage()
    {
        int[][] held = Workers.Map(
            Epidemics,
            Environment.ProcessorCount,
            () => Model.Parse(Walk),
            (model, run) =>
            {
                var random = new RandomStream(7, run);
                double drift = 0.05 + (0.1 * random.NextUniform());
                (string table, double[] truth) = Simulated(
                    WeeksOfEpidemic,
                    1.1 + (0.4 * random.NextUniform()),
                    drift,
                    steers: false,
                    random
                );
                FitAnswer answer = new FitRequest(model)
                {
                    Data = new() { Text = table },
                    Columns = ["Reff"],
                    Every = 1,
                    Threads = 1,
                }.Ask();
                var bands = answer.Curves[0].Curves["Reff"].Zip(truth).ToArray();
                Estimate found = answer.Fit.Parameters["s"];
                return new[]
                {
                    bands.Count(day => day.First.Q025 <= day.Second && day.Second <= day.First.Q975),
                    bands.Count(day => day.First.Q25 <= day.Second && day.Second <= day.First.Q75),
                    found.Lower > drift || found.Upper < drift ? 0 : bands.Length,
                };
            }
        );
        double[] shares = [.. Enumerable.Range(0, 3).Select(at => 100.0 * held.Sum(each => each[at]) / (Epidemics * 7 * WeeksOfEpidemic))];
        Harness.Table([
            ["Epidemics", "Days with Rt in the 95% band", "In the 50% band", "Drift in its interval"],
            [$"{Epidemics}", .. shares.Select(share => $"{Harness.Figure(share)}%")],
        ]);
        if (shares[0] is < 90 or > 98)
        {
            throw new InvalidOperationException("The band holds Rt on less than 90% or more than 98% of the days.");
        }
    }

    private static string Steps(int count, int days) =>
        Seir + $"index w in 1..{count}\nrw[w] = 1, r = rw[1]\nat {days}*w: r = rw[w + 1]\nfit rw[w] in 0.2..4\n";

    private static Dataset Data(int weeks) =>
        Dataset.Read(new MemoryStream(Encoding.UTF8.GetBytes(Simulated(weeks, 1.1, 0.08, steers: true, new RandomStream(3, 0)).Table)));

    private static string[] GradientRow(int unknowns)
    {
        FitProblem problem = new DataBinding(Model.Parse(Steps(unknowns - 2, 7)), Data(unknowns - 2)).Problem;
        (Likelihood likelihood, double[] values) = (
            new(problem, new SimulationOptions()),
            [.. problem.Unknowns.Select(each => each.Guess)]
        );
        double Seconds(Action<double[]> work)
        {
            List<double> seconds = [];
            for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 2;)
            {
                // A new value each time keeps the last run from being used again.
                values[0] += 1e-6;
                long began = Stopwatch.GetTimestamp();
                work(values);
                seconds.Add(Stopwatch.GetElapsedTime(began).TotalSeconds);
            }

            return seconds[^50..].Order().ElementAt(25);
        }

        (double solve, double gradient) = (Seconds(at => likelihood.Cost(at)), Seconds(at => likelihood.Gradient(at)));
        return [$"{unknowns}", Harness.Figure(1000 * solve), Harness.Figure(1000 * gradient), Harness.Figure(gradient / solve)];
    }

    private static string[] Timed(string model, int weeks)
    {
        var clock = Stopwatch.StartNew();
        FitResult fit = Model.Parse(model).Fit(Data(weeks));
        double fitting = clock.Elapsed.TotalSeconds;
        Prediction.Of(fit, fit.Problem.Experiments[0]);
        fit.Forecast(28);
        return
        [
            $"{weeks}",
            Harness.Figure(fitting),
            Harness.Figure(1000 * fitting / weeks),
            Harness.Figure((clock.Elapsed.TotalSeconds / fitting) - 1),
        ];
    }

    // Weekly reports and each day's Rt, by a Runge-Kutta loop of its own. A long series is steered, as people's caution steers a real one.
    private static (string Table, double[] Rt) Simulated(int weeks, double number, double drift, bool steers, RandomStream random)
    {
        const double Step = 0.125;
        (double[] state, List<double> truth, StringBuilder table) = ([People - 4800, 1800, 3000], [], new("day,cases\n"));
        double[] Rates(double[] y) =>
            number / 5 * y[0] * y[2] / People is var infection ? [-infection, infection - (y[1] / 3), (y[1] / 3) - (y[2] / 5)] : [];
        for (int week = 1; week <= weeks; week++)
        {
            double before = state[0];
            for (int step = 0; step < 7 / Step; step++)
            {
                truth.AddRange(step * Step % 1 == 0 ? [number * state[0] / People] : []);
                (double[] from, double[] slope, double[] sum) = (state, new double[3], new double[3]);
                foreach ((double reach, double weight) in new (double, double)[] { (0, 1), (0.5, 2), (0.5, 2), (1, 1) })
                {
                    slope = Rates([.. from.Zip(slope, (y, k) => y + (reach * Step * k))]);
                    sum = [.. sum.Zip(slope, (total, k) => total + (weight * k))];
                }

                state = [.. from.Zip(sum, (y, k) => y + (Step * k / 6))];
            }

            table
                .Append(7 * week)
                .Append(',')
                .Append(Prediction.Observe(ref random, NoiseKind.NegBin, 0.3 * (before - state[0]), 30))
                .Append('\n');
            number *= Math.Exp(
                (drift * random.NextNormal()) - (steers ? (0.03 * Math.Log(state[2] / 3000)) + (0.1 * Math.Log(number)) : 0)
            );
        }

        return (table.ToString(), [.. truth]);
    }
}
