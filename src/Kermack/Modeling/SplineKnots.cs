using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Modeling;

/// <summary>Gives a model's splines their knots: a parameter and a fitted value for each, and the formula that joins them.</summary>
internal static class SplineKnots
{
    // The deviation of the logarithm in a knot's usual prior, which then holds a factor of seven either way with a chance of 95%.
    private const double PriorSpread = 1;

    // A knot that rounding puts this share of a spacing past the end is at the end.
    private const double Rounding = 1e-9;

    /// <summary>The model with its knots spread over data that end at a time.</summary>
    /// <exception cref="InputException">A spline has been given another value, or the data leave it no room.</exception>
    public static Model Over(Model model, double last) =>
        model.Parts.Splines.FirstOrDefault(spline => !spline.StandsIn(model)) is { } replaced
            ? throw new InputException(
                Code.BadSpline,
                $"{replaced.Name} is a spline, whose knots are fitted, so it cannot be given another value in a fit.",
                $"Change the model's text, or give a knot its first guess, as in {Mention.Set.With($"{replaced.Knots[0]}=0.3")}.",
                replaced.Place
            )
            : Laid(model, [.. model.Parts.Splines.Select(spline => (spline, spline.ValuesIn(model)))], last);

    /// <summary>The definitions as a model writes them: each spline that still stands is a call, which holds its knots.</summary>
    public static Definition[] Folded(Model model)
    {
        Dictionary<string, Spline> splines = model
            .Parts.Splines.Where(spline => spline.StandsIn(model))
            .ToDictionary(spline => spline.Name);
        HashSet<string> knots = [.. splines.Values.SelectMany(spline => spline.Knots)];
        return
        [
            .. model
                .Parts.Definitions.Where(each => !knots.Contains(each.Name))
                .Select(each => splines.TryGetValue(each.Name, out Spline? spline) ? each with { Value = spline.WrittenIn(model) } : each),
        ];
    }

    /// <param name="model">It has a definition for each spline.</param>
    /// <param name="splines">Each with the values of its first knots. The last of them serves for any more.</param>
    /// <param name="last">The end of the data, where there are any.</param>
    /// <exception cref="InputException">A spline's numbers are impossible.</exception>
    public static Model Laid(Model model, IReadOnlyList<(Spline Spline, Expr[] Values)> splines, double? last)
    {
        if (splines.Count == 0)
        {
            return model;
        }

        HashSet<string> old = [.. splines.SelectMany(each => each.Spline.Knots)];
        List<Definition> definitions = [.. model.Parts.Definitions.Where(each => !old.Contains(each.Name))];
        List<FittedValue> fitted = [.. model.Parts.Fitted.Where(each => !old.Contains(each.Target))];
        HashSet<string> taken = [.. definitions.Select(each => each.Name), .. Names(model)];
        List<Spline> laid = [];
        ExprFold<double> atStart = model.AtStart();
        foreach ((Spline spline, Expr[] values) in splines)
        {
            Expr from = spline.From ?? model.Parts.Start;
            Expr? until = spline.Until ?? (spline.Spacing is null && last is double end ? Expr.Number(end) : null);
            Expr span = (until ?? model.Parts.End ?? Expr.Number(model.End)) - from;
            int count = Count(spline, values.Length, atStart, atStart[from], atStart[span], last);
            Expr spacing = spline.Spacing ?? span / Expr.Number(count - 1);
            double centre = values.Average(value => Math.Log(atStart[value]));
            if (!double.IsFinite(centre))
            {
                throw Wrong(spline, "needs a first guess above zero", $"It is a spline of the logarithm. Write it as in: {Spline.Example}");
            }

            string[] knots =
            [
                .. Enumerable.Range(1, count).Select(at => MadeNames.Take($"{MadeNames.Plain(spline.Name)}_knot_{at}", taken)),
            ];
            Expr formula = Spline.Curve(
                Array.ConvertAll(knots, Expr.Symbol),
                from,
                spacing.Uses(Op.Symbol) ? spacing : Expr.Number(atStart[spacing])
            );
            int place = definitions.FindIndex(each => each.Name == spline.Name);
            definitions[place] = definitions[place] with { Value = formula };
            definitions.AddRange(knots.Select((knot, at) => new Definition(knot, values[Math.Min(at, values.Length - 1)], spline.Place)));

            fitted.AddRange(knots.Select(knot => Knot(spline, spline.Stated ?? spline.Unbounded, knot, centre)));
            laid.Add(spline with { Until = until, Knots = knots, Formula = formula });
        }

        return Model.From(model.Parts with { Definitions = definitions, Fitted = fitted, Splines = laid });
    }

    private static IEnumerable<string> Names(Model model) =>
        model.Stems.Concat(model.Parts.Families.Keys).Concat(model.Parts.Functions.Keys).Concat(model.Parts.Indices.Keys);

    private static int Count(Spline spline, int given, ExprFold<double> atStart, double from, double span, double? last)
    {
        if (spline.Spacing is null)
        {
            return span > 0 ? given : throw Wrong(spline, "does not end after it begins", "Give it an earlier 'from' or a later 'until'.");
        }

        (double spacing, double end) = (
            atStart[spline.Spacing],
            Math.Min(spline.Until is null ? double.PositiveInfinity : from + span, last ?? double.PositiveInfinity)
        );
        if (!(spacing > 0))
        {
            throw Wrong(spline, "needs a spacing above zero", $"Write it as in: {Spline.Example}");
        }

        double count = double.IsPositiveInfinity(end) ? Math.Max(given, 2) : Math.Floor(((end - from) / spacing) + Rounding) + 1;
        string room = $"between {NumberText.Rounded(from)} and {NumberText.Rounded(end)}";
        return !(count >= 2) ? throw Wrong(spline, $"has no room for two knots {room}", "Give it a shorter spacing, or fit a constant.")
            : count > Spline.MostKnots ? throw Wrong(spline, $"would have more than {Spline.MostKnots} knots", "Give it a longer spacing.")
            : last is null && given > count
                ? throw Wrong(spline, $"lists {given} values, but has {count} knots {room}", "Shorten the list.")
            : (int)count;
    }

    private static FittedValue Knot(Spline spline, FittedValue stated, string name, double centre) =>
        stated with
        {
            Name = name,
            Target = name,
            IsImplied = true,
            HasUsualPrior = stated.Prior is null,
            Lower =
                stated.Lower >= 0
                    ? stated.Lower
                    : throw Wrong(spline, "is positive, but its bounds or its prior reach below zero", "Begin its bounds at 0 or above."),
            Prior = stated.Prior ?? new Prior(PriorKind.LogNormal, centre, PriorSpread).Within(stated.Lower, stated.Upper),
            Written = stated.Written is { } written
                ? written with
                {
                    With = (model, numbers, isSigned) => Knot(spline, written.With(model, numbers, isSigned), name, centre),
                }
                : null,
        };

    private static InputException Wrong(Spline spline, string fault, string mend) =>
        new(Code.BadSpline, $"The spline {spline.Name} {fault}.", mend, spline.Place);
}
