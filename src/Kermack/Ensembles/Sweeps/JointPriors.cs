using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Ensembles.Sweeps;

/// <summary>Draws each value whose <c>fit</c> statement names other varied values from the prior that it has at theirs.</summary>
internal sealed class JointPriors
{
    private readonly Variation[] _variations;
    private readonly Dictionary<string, int> _owners = [];
    private readonly List<int> _order = [];

    public JointPriors(Variation[] variations)
    {
        _variations = variations;
        foreach ((int at, Variation variation) in variations.Index())
        {
            variation.Targets.ToList().ForEach(target => _owners[target.Target] = at);
        }

        void Add(int at)
        {
            if (variations[at].Tie is { } tie && !_order.Contains(at))
            {
                tie.Names.ToList().ForEach(name => Add(_owners[name]));
                _order.Add(at);
            }
        }

        Enumerable.Range(0, variations.Length).ToList().ForEach(Add);
    }

    /// <summary>Gives a <see cref="Variation.Tie"/> to each variation that takes a prior which depends on others among them.</summary>
    public static Variation[] Tied(Model model, Variation[] variations)
    {
        if (variations.Length < 2 || variations.All(each => each.Stated is null) || model.Parts.Fitted.All(value => value.Written is null))
        {
            return variations;
        }

        // A varied value is followed just as a fitted one is, so it counts as one here.
        RunInput[] targets = [.. variations.SelectMany(each => each.Targets)];
        IEnumerable<FittedValue> added = targets
            .ExceptBy(model.Parts.Fitted.Select(value => value.Target), target => target.Target)
            .Select(target => new FittedValue(
                target.NameIn(model),
                target.Target,
                target.IsInitial,
                Variation.ValueOf(model, target) > 0 ? 0 : double.NegativeInfinity,
                double.PositiveInfinity,
                null
            ));
        Dictionary<string, FittedValue> stated = Model
            .From(model.Parts with { Fitted = [.. model.Parts.Fitted, .. added] }, model.Layout)
            .Fitted.ToDictionary(value => value.Target);
        Dictionary<Expr, Expr> held = stated
            .Values.ExceptBy(targets.Select(target => target.Target), value => value.Target)
            .ToDictionary(value => value.Symbol, value => Expr.Number(value.GuessFrom(model.AtStart()[Expr.Symbol(value.Target)])));
        Expr InVaried(Expr formula) => formula.Replace(held.GetValueOrDefault);
        return Array.ConvertAll(variations, each =>
            each is { Prior: not null, Stated: { } own } && stated[own.Target] is var value
                ? each with
                {
                    Stated = value,
                    Tie =
                        value.Tie is { } all
                        && new Tie(InVaried(all.Lower), InVaried(all.Upper), Array.ConvertAll(all.Arguments, InVaried)) is var tie
                        && tie.Names.Any()
                            ? tie
                            : null,
                }
                : each
        );
    }

    /// <summary>Tells of the varied values that a statement names but cannot follow.</summary>
    public static IEnumerable<Diagnostic> Circles(IReadOnlyList<Variation> variations) =>
        from value in variations.Select(each => each.Stated).OfType<FittedValue>()
        let frozen = value.Unfollowed.Intersect(variations.Select(each => each.Name)).ToArray()
        where frozen.Length > 0
        select Diagnostic.Warning(
            Code.CircularPrior,
            $"{value.Name} is drawn as at the first guess of {Printable.List(frozen)}, since their fit statements name each other.",
            "State the relation in one of the statements only.",
            value.Place
        );

    /// <summary>Turns the shares of the tied values into draws. One whose bounds cross, or whose prior has no sense, is NaN.</summary>
    /// <param name="inputs">A run's value for each variation, but for a tied one its share of the prior.</param>
    public void Draw(Span<double> inputs)
    {
        foreach (int at in _order)
        {
            (double[] known, Tie tie) = (inputs.ToArray(), _variations[at].Tie!);
            double Value(Expr formula) => formula.Evaluate(leaf => known[_owners[(leaf.Op == Op.Initial ? leaf.Args[0] : leaf).Name]]);
            (double lower, double upper) = (Value(tie.Lower), Value(tie.Upper));
            Prior family =
                tie.Arguments.Length == 0
                    ? new Prior(PriorKind.Uniform, lower, upper)
                    : Prior.Of(_variations[at].Prior!.Kind, Array.ConvertAll(tie.Arguments, Value));
            inputs[at] =
                lower == upper ? lower
                : family.IsProper && lower < upper && family.Within(lower, upper) is { Mass: > 0 } prior ? prior.Quantile(inputs[at])
                : double.NaN;
        }
    }
}
