using System.Numerics;
using Kermack.Algebra;
using Kermack.Algebra.Exact;
using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Questions.Wording;

namespace Kermack.Reports.Analyses;

/// <summary>The part of an analysis that lists equilibria.</summary>
internal sealed class EquilibriaText(ModelAnalysis analysis, Page page)
{
    private const int MostEigenvalues = 8;
    private const int LargestMatrix = 6;
    private const int LongestRow = 110;
    private const int LongestCondition = 140;

    public void Write()
    {
        List<WorkedEquilibrium> all = analysis.Worked;
        if (all.Count == 0 || !analysis.HasAllEquilibria)
        {
            page.Heading("Equilibria");
            page.Say(
                analysis.HasAllEquilibria ? "There is none without a negative compartment."
                : analysis.System is null ? "In a model of this size only the disease-free state and the long-run state are examined."
                : all.Count == 0 ? "None was found, but the search may be incomplete."
                : "The search may be incomplete: there may be others than these."
            );
        }

        foreach ((int at, WorkedEquilibrium each) in all.Index())
        {
            RestPoint point = each.Point;
            string[] traits =
            [
                .. new[]
                {
                    point.Kind == EquilibriumKind.Other ? null : KindWords.Of(point.Kind),
                    KindWords.Of(point.Stability),
                    point is { Type: EquilibriumType.Saddle, Eigenvalues: [{ Imaginary: not 0 }, ..] }
                        ? "saddle-focus"
                        : KindWords.Of(point.Type),
                }.OfType<string>(),
            ];
            page.Heading($"Equilibrium {at + 1}" + (traits.Length > 0 ? ": " + string.Join(", ", traits) : ""));
            State(each);
            Linearisation(each);
            Conditions(each);
            Array.ForEach(each.Withheld, claim => page.Say(WhyWithheld(claim)));
        }

        if (all.Exists(each => each.Formulas is not null) && analysis.System!.Balanced is { Length: > 0 } balanced)
        {
            page.Say(
                $"The formulas and conditions of the equilibria hold only for values of {page.Names(balanced)} that conserve the totals."
            );
        }
    }

    private static string WhyWithheld(EquilibriumClaim claim) =>
        claim switch
        {
            EquilibriumClaim.Formulas => "Its formulas are withheld: at other values of the parameters the model does not rest there.",
            EquilibriumClaim.Existence =>
                "The condition for it to exist is withheld: at some values it disagrees with the signs of the state.",
            _ => "The condition for it to be stable is withheld: at some values it disagrees with the eigenvalues.",
        };

    // A pair that is not the slowest mode is seen only if it turns faster than it fades, as an epidemic does beside slow births.
    private static bool ShowsPeriod(RestPoint point) =>
        !double.IsNaN(point.Period)
        && Array.Find(point.Eigenvalues, value => value.Imaginary > 0) is var pair
        && (pair.Real == point.Eigenvalues[0].Real || pair.Imaginary > -pair.Real);

    private void State(WorkedEquilibrium each)
    {
        (Model model, RestPoint point) = (analysis.Model, each.Point);
        string Left(string name) => page.Print(Expr.Symbol(name));
        page.Equations(
            each.Formulas is { } formulas
                ? analysis
                    .System!.Compartments.Zip(formulas, (name, formula) =>
                        page.Chain(Left(name), new Quantity(point.State[model.Layout[name].Index], formula))
                    )
                    .Where(row => row.Length > 1)
                : Phrases.Shown(model, point.State).Select(shown => page.Chain(Left(shown.Name), new Quantity(shown.Value)))
        );
        if (each.Residual is { } residual)
        {
            page.Say($"Here {page.Names([.. residual.Symbols().Where(model.Compartments.Contains)])} is a root of");
            page.Equations([
                [page.Print(residual), "0"],
            ]);
        }

        if (point.Family is { } family)
        {
            string[] fixedOnes =
            [
                .. analysis
                    .System!.Compartments.Zip(family.Values)
                    .Where(pair => !family.Free.Contains(pair.First))
                    .Select(pair => page.Inline(Left(pair.First), new Quantity(double.NaN, pair.Second))),
            ];
            page.Say(
                $"It belongs to a family of equilibria, with any {page.Names(family.Free)}{(fixedOnes.Length > 0 ? " and with " : "")}{Printable.List(fixedOnes, most: 20)}. "
                    + "Moving along the family gives an eigenvalue of 0, and stability may change along it."
            );
        }
    }

    private void Linearisation(WorkedEquilibrium each)
    {
        (ReducedSystem? system, Complex[] values) = (analysis.System, each.Point.Eigenvalues);
        if (system?.Unknowns.Length is null or 0)
        {
            return;
        }

        string[][]? matrix =
            each.Jacobian is { } formulas
            && (values.Length == 0 || formulas.All(row => row.Sum(entry => page.Print(entry).Length) <= LongestRow))
                ? Array.ConvertAll(formulas, row => Array.ConvertAll(row, page.Print))
            : values.Length is > 0 and <= LargestMatrix
                ? Array.ConvertAll(system.JacobianAt(system.UnknownsOf(each.Point.State)), row => Array.ConvertAll(row, page.Number))
            : null;
        if (matrix is not null)
        {
            page.Say($"The Jacobian, by {page.Names(system.Unknowns)}, is");
            page.Matrix("J", matrix);
        }

        string[] listed =
            values.Length == 0
                ? [.. each.Eigenvalues.OfType<Expr>().Select(formula => page.Math(page.Print(formula)))]
                :
                [
                    .. values
                        .Index()
                        .Where(pair => pair.Item.Imaginary >= 0)
                        .Select(pair => Eigenvalue(pair.Item, each.Eigenvalues.ElementAtOrDefault(pair.Index))),
                ];
        if (listed.Length > 0)
        {
            bool isAll = Math.Max(values.Length, listed.Length) == system.Unknowns.Length;
            page.Say(
                $"{(!isAll ? "The eigenvalues include" : system.Unknowns.Length == 1 ? "The eigenvalue is" : "The eigenvalues are")} {Printable.List(listed, most: MostEigenvalues)}."
            );
        }
        else if (analysis.Model.Values.AreComplete)
        {
            page.Say("The rates have no derivative here, so eigenvalues say nothing of its stability.");
        }

        foreach ((Expr real, Expr imaginary) in each.ComplexPairs)
        {
            Expr unit = analysis.Model.Layout.Find("i") is null ? Expr.Symbol("i") : Expr.Apply(Op.Sqrt, -Expr.One);
            string turn = $"{page.PlusMinus} {page.Print(unit * imaginary)}";
            page.Say($"As a formula, the complex pair is {page.Math(real.IsZero ? turn : $"{page.Print(real)} {turn}")}.");
        }

        if (ShowsPeriod(each.Point))
        {
            page.Say(
                $"Near it the solution oscillates with a period of {page.Duration(analysis.Model, each.Point.Period)}"
                    + (values[0].Real > 0 ? ", in waves that grow." : ".")
            );
        }

        if (each.Point is { Stability: Stability.Neutral, Family: null })
        {
            page.Say("The largest real part is 0, so the eigenvalues alone do not decide whether nearby runs approach it.");
        }
    }

    private string Eigenvalue(Complex value, Expr? formula) =>
        page.Math(
            value.Imaginary == 0
                ? string.Join(" = ", page.Chain("", new Quantity(value.Real, formula)).Skip(1))
                : $"{(value.Real == 0 ? "" : page.Number(value.Real) + " ")}{page.PlusMinus} {page.Number(value.Imaginary)}i"
        );

    private void Conditions(WorkedEquilibrium each)
    {
        if (each.Point.Family is null && Listed(each, each.ExistsIf) is { } exists)
        {
            page.Say($"It exists where {exists}.");
        }

        if (each.StableIf is not { } stableIf)
        {
            return;
        }

        bool isFlat = Array.Exists(stableIf, sign => sign.Kind == SignKind.Zero);
        string? where = Listed(each, stableIf),
            always = each.ExistsIf?.Length > 0 ? "wherever it exists" : "for all positive values";
        if (analysis.Model.Layout.Parameters.Length == 0 && where is null)
        {
            return;
        }

        string? sentence =
            Array.Exists(stableIf, sign => sign.Kind == SignKind.Negative) ? $"It is unstable {always}."
            : stableIf.Length == 0 ? $"It is stable {always}."
            : where is null ? null
            : isFlat ? $"No eigenvalue has a positive real part where {where}."
            : $"It is stable where {where}.";
        if (sentence is not null)
        {
            page.Say(sentence);
        }
    }

    // Null where there is no condition, or one too long to be of use.
    private string? Listed(WorkedEquilibrium each, Sign[]? signs)
    {
        Sign[] open = Array.FindAll(signs ?? [], sign => sign.Kind == SignKind.Depends);
        if (open.Length == 0 || !Array.TrueForAll(open, sign => EquilibriumFormulas.IsShort(sign.Gap(), LongestCondition)))
        {
            return null;
        }

        string Meaning(Sign sign) =>
            each.Threshold?.SideOf(analysis.System!.Algebra, sign, [.. each.ExistsIf ?? [], .. open]) is { } side and not 0
                ? $" (that is, {page.Math(page.R0 + (side > 0 ? " > 1" : " < 1"))})"
                : "";
        return Printable.List(open.Select(sign => page.Math($"{page.Print(sign.Greater!)} > {page.Print(sign.Lesser!)}") + Meaning(sign)));
    }
}
