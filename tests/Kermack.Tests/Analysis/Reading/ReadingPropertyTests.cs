using Kermack.Analysis;

namespace Kermack.Tests.Analysis.Reading;

/// <summary>Random models, whose answers are known by construction, must be read alike however they are written.</summary>
public class ReadingPropertyTests
{
    private const int UsualCount = 300;

    // A long run tells each fault at once, and its progress after so many models.
    private const int ProgressEvery = 100;

    // Formulas cost far more than numbers, so only one model in so many gets them.
    private const int FormulasEvery = 10;

    // The disease-free state is found by iteration. A wrong reading is off by far more than this.
    private const double Tolerance = 1e-6;

    // A formula that merely fits the model's own values fails once transmission is scaled by this.
    private const double OtherTransmission = 0.75;

    // A reading that never ends should be listed with its model, and not hang the run.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private int _formulas;

    [Fact]
    public void Every_form_of_a_random_model_gives_its_R0_growth_rate_and_infected()
    {
        int asked = int.TryParse(Environment.GetEnvironmentVariable("KERMACK_READING_MODELS"), out int count) ? count : 0;
        var scorecard = new Scorecard();
        foreach (Writing writing in Enumerable.Range(1, Math.Max(asked, UsualCount)).SelectMany(Writing.AllOf))
        {
            string? fault = Fault(writing);
            scorecard.Add(writing, fault);
            if (asked > 0 && (fault is not null || (writing.Seed % ProgressEvery == 0 && writing.Form == Form.Renamed)))
            {
                Console.Error.WriteLine($"Seed {writing.Seed} of {asked}{(fault is null ? " is done." : $", {writing.Form}: {fault}")}");
            }
        }

        scorecard.AssertClean();
        Assert.True(_formulas > 0, "No model got a formula, so none was checked.");
    }

    private static string? Differs(string what, double expected, double? found) =>
        Math.Abs((found ?? double.NaN) - expected) <= Tolerance * Math.Abs(expected)
            ? null
            : FormattableString.Invariant($"{what} should be {expected:G9}, but is {found ?? double.NaN:G9}.");

    private static string? Differs(Sheet truth, IEnumerable<string> infected) =>
        infected.Order(StringComparer.Ordinal).ToArray() is var found && found.SequenceEqual(truth.Infected)
            ? null
            : $"The infected should be [{string.Join(", ", truth.Infected)}], but are [{string.Join(", ", found)}].";

    private static string?[] Numbers(Sheet truth, Model model, CancellationToken cancellation)
    {
        Invasion? invasion = model.Infection.Infected.Count == 0 ? null : new Invasion(model, null, cancellation);
        return
        [
            Differs(truth, model.Infection.Infected),
            Differs("R0", truth.R0, invasion?.Number.Value),
            Differs("The growth rate", truth.Growth, invasion?.Growth.Value),
        ];
    }

    private string? Fault(Writing writing)
    {
        using var timer = new CancellationTokenSource(Patience);
        try
        {
            Model model = Model.Parse(writing.Text);
            string?[] faults =
                writing.Seed % FormulasEvery == 0 ? Whole(writing, model, timer.Token) : Numbers(writing.Sheet, model, timer.Token);
            return faults.All(fault => fault is null) ? null : string.Join(' ', faults.OfType<string>());
        }
        catch (Exception error)
        {
            return $"It threw {error}";
        }
    }

    private string?[] Whole(Writing writing, Model model, CancellationToken cancellation)
    {
        ModelAnalysis analysis = model.Analyze(cancellation);
        List<string?> faults =
        [
            Differs(writing.Sheet, analysis.Infected),
            Differs("R0", writing.Sheet.R0, analysis.ReproductionNumber?.Value),
            Differs("The growth rate", writing.Sheet.Growth, analysis.GrowthRate),
        ];
        if (analysis.Invasion?.Number.Formula is { } formula)
        {
            _formulas++;
            Writing other = writing.IsBare ? writing : Writing.Of(writing.Seed, writing.Form, OtherTransmission);
            ModelAnalysis again = Model.Parse(other.Text).Analyze(cancellation);

            // A formula may name a total, which the system learns only while it works out the invasion.
            double? value = again.Invasion is null ? null : again.System?.ValueOf(formula);
            faults.Add(
                Differs($"The formula {analysis.ReproductionNumber?.Formula}, at other values if it has names,", other.Sheet.R0, value)
            );
        }

        return [.. faults];
    }
}
