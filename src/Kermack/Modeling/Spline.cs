using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Modeling;

/// <summary>A positive formula in time whose logarithm is a natural cubic spline. Its knots are evenly spaced, and are fitted.</summary>
/// <param name="Name">The definition that it is.</param>
/// <param name="Spacing">The time between knots; null where their number is stated.</param>
/// <param name="From">The time of the first knot, if not the start.</param>
/// <param name="Until">The latest time of a knot, if not the end of the data.</param>
/// <param name="Place">Where it was written.</param>
internal sealed record Spline(string Name, Expr? Spacing, Expr? From, Expr? Until, Place? Place)
{
    public const string Call = "spline";
    public const string Example = "beta = spline(0.3, every 28)";
    public const int MostKnots = 1000;

    /// <summary>The parameters that are its knots.</summary>
    public string[] Knots { get; init; } = [];

    /// <summary>The formula that it was given. A change may since have put another in its place.</summary>
    public Expr? Formula { get; init; }

    /// <summary>The <c>fit</c> statement that names it, which holds for each knot.</summary>
    public FittedValue? Stated { get; init; }

    /// <summary>What holds for each knot where nothing is stated.</summary>
    public FittedValue Unbounded => new(Name, Name, false, 0, double.PositiveInfinity, null, Place);

    /// <summary>
    /// The curve for some knots, which are the coefficients of uniform cubic B-splines (de Boor 1978). It is a weighted mean of at most
    /// four of them, so it keeps within their bounds. It passes through the first and the last, and holds those beyond them.
    /// </summary>
    public static Expr Curve(Expr[] knots, Expr from, Expr spacing)
    {
        int last = knots.Length - 1;
        Expr IsBefore(int knot) =>
            Expr.Apply(
                Op.Less,
                Expr.Time,
                from.Literal + (knot * spacing.Literal) is double time ? Expr.Number(time) : from + (Expr.Number(knot) * spacing)
            );
        Expr Chosen(Func<int, Expr> ofPiece, int first, int end)
        {
            int middle = (first + end) / 2;
            return middle == first
                ? ofPiece(first)
                : Expr.If(IsBefore(middle), Chosen(ofPiece, first, middle), Chosen(ofPiece, middle, end));
        }

        // A knot beyond each end lies in line with the two before it, which leaves no curvature there.
        Expr Knot(int at) =>
            at < 0 ? knots[0] * knots[0] / knots[1]
            : at > last ? knots[last] * knots[last] / knots[last - 1]
            : knots[at];

        Expr within = Expr.Gentle(Expr.Time - from, spacing) - Chosen(piece => Expr.Number(piece), 0, last);
        Expr done = Expr.If(IsBefore(0), Expr.Zero, Expr.If(IsBefore(last), within, Expr.One)),
            left = Expr.One - done;
        static Expr Outer(Expr share) => share * share * share;
        static Expr Inner(Expr share) => Expr.Number(4) + (share * share * ((Expr.Number(3) * share) - Expr.Number(6)));
        Expr[] sixths = [Outer(left), Inner(done), Inner(left), Outer(done)];
        IEnumerable<Expr> terms = sixths.Select(
            (weight, at) => weight * Expr.Apply(Op.Log, Chosen(piece => Knot(piece + at - 1), 0, last))
        );
        return Expr.Apply(Op.Exp, Expr.Sum(terms) / Expr.Number(6));
    }

    public Expr[] ValuesIn(Model model) => Array.ConvertAll(Knots, knot => model.MeaningAtStart(Expr.Symbol(knot))!);

    public bool StandsIn(Model model) => model.MeaningAtStart(Expr.Symbol(Name)) == Formula;

    /// <summary>The call that gives it with the values that its knots have in a model.</summary>
    public Expr WrittenIn(Model model)
    {
        Expr[] values = ValuesIn(model);
        bool isFlat = Array.TrueForAll(values, value => value == values[0]);
        (string Word, Expr? Value)[] options =
        [
            ("every", Spacing),
            ("knots", isFlat && Spacing is null ? Expr.Number(values.Length) : null),
            ("from", From),
            ("until", Until),
        ];
        return Expr.Call(
            Call,
            [
                isFlat ? values[0] : Expr.List(values),
                .. options.Where(option => option.Value is not null).Select(option => Expr.Worded(option.Word, option.Value!)),
            ]
        );
    }
}
