using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Modeling;

/// <summary>A parameter or an initial value that a <c>fit</c> statement leaves to the data.</summary>
/// <param name="Name">As the model writes it: <c>beta</c>, <c>I(0)</c>, <c>beta[young]</c>.</param>
/// <param name="Target">The parameter or the compartment.</param>
/// <param name="IsInitial">Whether it is the target's value at the start.</param>
/// <param name="Lower">The least value; 0 unless the statement says otherwise.</param>
/// <param name="Upper">The greatest value, perhaps infinite.</param>
/// <param name="Prior">The stated prior, else the uniform one between finite bounds, else null.</param>
/// <param name="Place">Where it was written.</param>
internal sealed record FittedValue(
    string Name,
    string Target,
    bool IsInitial,
    double Lower,
    double Upper,
    Prior? Prior,
    Place? Place = null
)
{
    /// <summary>The bounds and the prior where they name other values. <see cref="Model.Fitted"/> works them out.</summary>
    public FitFormulas? Written { get; init; }

    /// <summary>How it follows other fitted values, if it does. The bounds and the prior above are then those at their first guesses.</summary>
    public Tie? Tie { get; init; }

    /// <summary>The fitted values that it names but cannot follow, since they follow it. Their first guesses stand in for them.</summary>
    public string[] Unfollowed { get; init; } = [];

    /// <summary>Whether a spline or a weekday effect brings it, and no statement of its own.</summary>
    public bool IsImplied { get; init; }

    /// <summary>Whether its prior is the one that comes with a spline or a weekday effect, which the model does not state.</summary>
    public bool HasUsualPrior { get; init; }

    /// <summary>How a formula names it.</summary>
    public Expr Symbol => IsInitial ? Expr.Apply(Op.Initial, Expr.Symbol(Target)) : Expr.Symbol(Target);

    public Assignment Set(double value) => new(Target, Expr.Number(value), IsInitial);

    /// <summary>Where a search starts, given the model's own value or NaN.</summary>
    public double GuessFrom(double own) =>
        own >= Lower && own <= Upper && (own > 0 || Lower < 0) ? own
        : Lower > 0 && double.IsFinite(Upper) ? Math.Sqrt(Lower * Upper)
        : Prior?.Quantile(0.5) ?? (double.IsFinite(Lower) ? Lower + 1 : Math.Min(0, Upper - 1));
}

/// <summary>A <c>fit</c> statement's numbers as they are written.</summary>
/// <param name="Numbers">Any two bounds, and then the prior's arguments.</param>
/// <param name="HasBounds">Whether there are bounds.</param>
/// <param name="With">The value for given numbers. The flag tells that the prior's centre may turn negative.</param>
internal sealed record FitFormulas(Expr[] Numbers, bool HasBounds, Func<Model, double[], bool, FittedValue> With);

/// <summary>Bounds and a prior as formulas in the <see cref="FittedValue.Symbol"/>s of other fitted values.</summary>
/// <param name="Lower">The least value.</param>
/// <param name="Upper">The greatest value.</param>
/// <param name="Arguments">Those of the prior, if one is stated.</param>
internal sealed record Tie(Expr Lower, Expr Upper, Expr[] Arguments)
{
    /// <summary>Whether the prior itself follows them, and not only its bounds. It is then part of the model, and counts in every fit.</summary>
    public bool PriorFollows => Array.Exists(Arguments, argument => argument.Uses(Op.Symbol));

    /// <summary>The parameters and compartments that it follows.</summary>
    public IEnumerable<string> Names => Arguments.Append(Lower).Append(Upper).SelectMany(formula => formula.Symbols()).Distinct();
}
