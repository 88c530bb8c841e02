using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>What the user must know of how the infected were chosen.</summary>
internal static class ReadingWarnings
{
    /// <summary>The other ways to read a model, each with its R0; NaN where that has none.</summary>
    public static (IReadOnlyList<string> Infected, double Number)[] Rivals(Model model) =>
        [.. model.Infection.Rivals.Select(names => (names, Reproduction.Basic(Model.From(model.Parts with { Infected = names }))))];

    /// <summary>The statement that names some compartments as the infected.</summary>
    public static string Line(IEnumerable<string> infected) => $"infected {string.Join(", ", infected.Select(Family.StemOf).Distinct())}";

    /// <summary>Null where there is nothing to say.</summary>
    public static Diagnostic? Of(Model model)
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
}
