using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>What the user must know of how the infected were chosen.</summary>
internal static class ReadingWarnings
{
    // Two values of R0 within this share are printed alike, and may differ only by the error of the disease-free state.
    private const double SameNumber = 1e-6;

    /// <summary>The other ways to read a model, each with its R0; NaN where that has none.</summary>
    public static (IReadOnlyList<string> Infected, double Number)[] Rivals(Model model) =>
        [.. model.Infection.Rivals.Select(names => (names, Reproduction.Basic(Model.From(model.Parts with { Infected = names }))))];

    /// <summary>The statement that names some compartments as the infected.</summary>
    public static string Line(IEnumerable<string> infected) => $"infected {string.Join(", ", infected.Select(Family.StemOf).Distinct())}";

    public static IEnumerable<Diagnostic> Of(Model model) =>
        new[] { OfInfected(model), OfShedding(model), OfTotal(model) }.OfType<Diagnostic>();

    private static Diagnostic? OfInfected(Model model)
    {
        Infection infection = model.Infection;
        if (infection.IsDoubtful)
        {
            static string Reading((IReadOnlyList<string> Infected, double Number) each) =>
                $"'{Line(each.Infected)}'{(double.IsNaN(each.Number) ? "" : $" gives R0 = {NumberText.Rounded(each.Number)}")}";
            return Diagnostic.Warning(
                Code.TwoReadings,
                $"The model can be read in more than one way, and the first was taken: {string.Join("; ", Rivals(model).Prepend((infection.Infected, Reproduction.Basic(model))).Select(Reading))}.",
                $"{model.Parts.WhereToAdd}Add the line that you mean."
            );
        }

        IReadOnlyList<string> stated = model.Parts.Infected ?? infection.Infected;
        string[] changes =
        [
            .. infection.Infected.Except(stated).ToArray() is [_, ..] added
                ?
                [
                    $"The infection passes through {Printable.List(added)} on its way to the stated infected, so that counts as infected too.",
                ]
                : Array.Empty<string>(),
            .. stated.Except(infection.Infected).ToArray() is [_, ..] dropped
                ? [$"Nobody leaves {Printable.List(dropped)} or is infected from there, so that does not count as infected."]
                : Array.Empty<string>(),
        ];
        return changes.Length == 0
            ? null
            : Diagnostic.Warning(Code.InfectedAmended, string.Join(" ", changes), $"Write the line as: {Line(infection.Infected)}");
    }

    /// <summary>Where a bare number may be shedding or a move, and the choice changes R0, gives both. Null elsewhere.</summary>
    private static Diagnostic? OfShedding(Model model)
    {
        Link[] doubtful =
            model.Infection.Infected.Count > 0 && model.Values.AreComplete
                ? Array.FindAll(InfectionCode.Of(model).DiseaseFreeStart.DoubtfulMoves, link => model.Values.State[link.To] > 0)
                : [];
        if (doubtful.Length == 0)
        {
            return null;
        }

        // As hosts, they would have been in the compartment that they came from.
        double[] start = [.. model.Values.State];
        foreach (Link link in doubtful)
        {
            (start[link.From], start[link.To]) = (start[link.From] + start[link.To], 0);
        }

        double shed = Reproduction.Basic(model),
            moved = new Reproduction(model).Basic(model, model.Values.Parameters, start);
        string names = Printable.List([.. doubtful.Select(link => link.Flow.To!).Distinct()]);
        return Math.Abs(moved - shed) > SameNumber * shed
            ? Diagnostic.Warning(
                Code.TwoReadings,
                $"The bare numbers do not tell whether {names} holds germs or hosts. Germs were taken, which gives R0 = {NumberText.Rounded(shed)}. "
                    + $"Hosts would count in the population, which gives R0 = {NumberText.Rounded(moved)}.",
                "Give the rates names. A move has the same name in both equations, and shedding has a name of its own."
            )
            : null;
    }

    /// <summary>Where the infected gain just the bare number that a total of proportions loses, gives R0 for a vector too. Null elsewhere.</summary>
    private static Diagnostic? OfTotal(Model model)
    {
        Infection infection = model.Infection;
        if (
            model.Parts.Infections is not null
            || infection.NewInfections.Count == 0
            || model.Compartments.Count > ReducedSystem.MostCompartments
        )
        {
            return null;
        }

        (var graph, var proportions) = (new FlowGraph(model), new Proportions(model));
        bool IsPaidByTotal(Link gain) =>
            infection.Infected.Contains(gain.Flow.To!)
            && !gain.Drivers.Contains(gain.To)
            && !gain.Flow.Rate.Symbols().Any(model.Layout.Parameters.Contains)
            && graph.Into[-1].Any(loss => graph.AreEqual(gain, loss) && proportions.CountsDeaths(loss));
        if (graph.OutOf[-1].FirstOrDefault(IsPaidByTotal)?.Flow is not { } shedding)
        {
            return null;
        }

        Expr[] rates = [.. infection.NewInfections.Append(shedding).Select(flow => flow.Rate)];
        double shed = Reproduction.Basic(model),
            caught = Reproduction.Basic(Model.From(model.Parts with { Infected = infection.Infected, Infections = rates }));
        return Math.Abs(caught - shed) > SameNumber * shed
            ? Diagnostic.Warning(
                Code.TwoReadings,
                $"The bare numbers do not tell whether {shedding.To} holds germs or vectors. Germs were taken, which gives R0 = {NumberText.Rounded(shed)}. "
                    + $"Vectors would add a generation, which gives R0 = {NumberText.Rounded(caught)}.",
                $"{model.Parts.WhereToAdd}Give the rates names, or add for vectors the line: infections {string.Join(", ", rates.Select(rate => model.Printer.Print(rate)))}"
            )
            : null;
    }
}
