using System.Text;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Simulation;

namespace Kermack.Tests.Inference;

/// <summary>Models and tables for the tests of fitting.</summary>
internal static class Fits
{
    public const string School = "start 1978-01-21\ninfection: S -> I @ beta*S*I/763\nI -> R @ gamma*I\nS(0) = 762, I(0) = 1, R(0) = 0\n";

    /// <summary>A model in which nothing moves, so that estimates have closed forms.</summary>
    public const string Still = "x' = 0, x(0) = 1\n";

    public static string SchoolData => File.ReadAllText(Outside.Project("examples/boarding-school.csv"));

    /// <summary>The column y at the times 1, 2, 3 and so on.</summary>
    public static string Table(params double[] values) => "t,y\n" + string.Concat(values.Select((value, at) => $"{at + 1},{value:R}\n"));

    public static Dataset Data(string table) => Dataset.Read(new MemoryStream(Encoding.UTF8.GetBytes(table)));

    public static FitResult Fit(string model, string table, FitOptions? options = null) => Model.Parse(model).Fit(Data(table), options);

    public static DataBinding Bind(string model, string table) => new(Model.Parse(model), Data(table));

    public static Objective ObjectiveOf(string model, string table, SimulationOptions? options = null) =>
        new(new Likelihood(Bind(model, table).Problem, options ?? new SimulationOptions()));

    public static string[] Codes(this FitResult fit) => [.. fit.Warnings.Select(warning => warning.Code)];

    public static void Near(this Estimate estimate, double value, double lower, double upper, double relative = 1e-4)
    {
        Check.Near(value, estimate.Value, relative);
        Check.Near(lower, estimate.Lower!.Value, relative);
        Check.Near(upper, estimate.Upper!.Value, relative);
    }
}
