using System.Text;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Scheduling;
using Kermack.Stochastic;

namespace Kermack.Bench;

/// <summary>Fits small outbreaks with particles and with the equations, and counts how often each 95% interval holds the true R0.</summary>
internal static class SmallOutbreaks
{
    private const int Outbreaks = 200;
    private const int People = 100;
    private const int Infected = 3;
    private const int Large = 10;
    private const int Days = 20;
    private const double Recovery = 0.4;
    private const double Reported = 0.7;

    private static readonly string Sir =
        $"S -> I @ R_0*gamma*S*I/{People}\nI -> R @ gamma*I\nS(0) = {People - Infected}, I(0) = {Infected}, R(0) = 0, R_0 = 2, gamma = 0.5\n"
        + "fit R_0 in 0.05..20\nfit gamma in 0.05..5\n";

    public static void Run()
    {
        (bool TookOff, bool Particles, bool Equations)[] held = Workers.Map(
            Outbreaks,
            Environment.ProcessorCount,
            () => 0,
            (_, run) =>
            {
                var random = new RandomStream(11, run);
                double number = 1.5 + (1.5 * random.NextUniform());
                (string table, double infected) = Simulated(number, ref random);

                // An end is open only where the interval reaches a bound, and those lie far from the truth.
                bool Holds(string observed, FitOptions options) =>
                    Model
                        .Parse(Sir + observed)
                        .Fit(Dataset.Read(new MemoryStream(Encoding.UTF8.GetBytes(table))), options with { Threads = 1 })
                        .Parameters["R_0"]
                        is var found
                    && !(found.Lower > number)
                    && !(found.Upper < number);

                // The equations' I is no whole number of trials, so they get the usual Poisson count.
                return (
                    infected >= Large,
                    Holds($"observe ill ~ binomial(I, {Reported})", new() { Stochastic = ChanceMethod.Exact, Starts = 2 }),
                    Holds($"observe ill ~ poisson({Reported}*I)", new())
                );
            }
        );
        static string[] Row(string name, (bool TookOff, bool Particles, bool Equations)[] some) =>
            [name, $"{some.Length}", $"{some.Count(each => each.Particles)}", $"{some.Count(each => each.Equations)}"];
        Harness.Table([
            [$"Outbreaks among {People}", "Number", "R0 in the interval of --stochastic", "In that of the equations"],
            Row("all", held),
            Row($"with {Large} cases or more", Array.FindAll(held, each => each.TookOff)),
            Row("that fizzled", Array.FindAll(held, each => !each.TookOff)),
        ]);
        double share = 100.0 * held.Count(each => each.Particles) / Outbreaks;
        if (share is < 90 or > 98)
        {
            throw new InvalidOperationException("The intervals cover R0 in less than 90% or more than 98% of the outbreaks.");
        }
    }

    // Gillespie's method, written out here. Outbreaks that fizzle are kept, since leaving them out would bias any fit.
    private static (string Table, double Infected) Simulated(double number, ref RandomStream random)
    {
        (double left, double ill, StringBuilder table) = (People - Infected, Infected, new("day,ill\n"));
        for (int day = 1; day <= Days; day++)
        {
            for (double time = 0; ill > 0;)
            {
                double infection = number * Recovery * left * ill / People,
                    total = infection + (Recovery * ill);
                if ((time -= Math.Log(random.NextUniform()) / total) > 1)
                {
                    break;
                }

                (left, ill) = random.NextUniform() * total < infection ? (left - 1, ill + 1) : (left, ill - 1);
            }

            table.Append(day).Append(',').Append(random.NextBinomial(ill, Reported)).Append('\n');
        }

        return (table.ToString(), People - left);
    }
}
