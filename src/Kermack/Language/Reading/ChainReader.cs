using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Binding;
using Kermack.Language.Lexing;
using Kermack.Language.Parsing;
using Kermack.Modeling;

namespace Kermack.Language.Reading;

/// <summary>Turns equations into values and rates, stated totals, and claims that two sides are equal.</summary>
internal sealed class ChainReader(Scope scope, Binder binder, ModelBuilder builder, SourceText source, Problems problems)
{
    private readonly List<Gift> _gifts = [];
    private readonly Dictionary<string, Gift> _plainValues = [];
    private readonly List<Claim> _claims = [];

    public List<StatedTotal> Totals { get; } = [];

    /// <summary>The symbol or the member's template that a target stands for.</summary>
    public static Expr TemplateOf(Target target, Scope scope, Binder binder, SourceText source) =>
        scope.Families.TryGetValue(target.Name, out Family? family)
        && (target.Indices is not null || family.HasTotal || !scope.Names.ContainsKey(target.Name))
            ? binder.Member(family, target.Indices ?? [], target.Span)
        : target.Indices is null ? Expr.Symbol(target.Name)
        : throw source.Error(target.Span, Code.BadIndex, $"{target.Name} has no groups.", "Leave the index out.");

    public static void RequireStart(Target target, Scope scope, Binder binder, SourceText source)
    {
        if (target.Arguments is not [var time] || !binder.IsStart(time))
        {
            throw source.Error(
                target.Span,
                Code.MixedTimes,
                $"{source.Quote(target.Span)} is not at the start of the run, which is {scope.Start}.",
                $"All initial values name one time. Write {target.Name}({scope.Start}); a later change is an event (at 30: ...)."
            );
        }
    }

    public void Read(Chain chain, IReadOnlyDictionary<string, Target> constantsFromStart)
    {
        Expr[] targets = [.. chain.Defined.Select(side => TemplateOf(side.Target, scope, binder, source))];
        binder.TableIndices = [.. targets.Take(1).SelectMany(Templates.FreeIndices)];
        Expr Bound(Syntax value) =>
            (chain is { Defined: [(_, Aspect.Value)], Values: [_] } ? binder.AsSpline(value) : null) ?? binder.Definition(value);
        List<Expr> values = [.. chain.Values.Select(value => problems.Try(() => Bound(value)) ?? Expr.One)];
        binder.TableIndices = [];
        Place place = source.PlaceOf(chain.Span);

        Expr? named = targets.Where((_, at) => chain.Defined[at].Aspect == Aspect.Value).FirstOrDefault();
        if (
            values.Count > 1
            && chain.Defined.TrueForAll(side => side.Aspect == Aspect.Value)
            && values.Find(IsSumOfCompartments) is { } sum
            && values.Find(IsFreeOfCompartments) is { } constant
        )
        {
            State(sum, named ?? constant, place);
            values = [constant, .. values.Where(value => value != sum && value != constant)];
        }
        else if (targets.Length == 0 && chain.Values[0] is not SumSyntax { Terms.Count: > 1 })
        {
            throw source.Error(
                chain.Values[0].Span,
                Code.WrongTarget,
                $"{source.Quote(chain.Values[0].Span)} cannot be given a value.",
                "The left side is one name, a rate (S' or dS/dt), an initial value (S(0)) or a function (f(x, y))."
            );
        }

        for (int at = 0; at < targets.Length; at++)
        {
            (Target target, Aspect aspect) = chain.Defined[at];
            if (aspect == Aspect.Initial)
            {
                problems.Try(() => RequireStart(target, scope, binder, source));
                aspect = constantsFromStart.ContainsKey(target.Name) ? Aspect.Value : aspect;
            }

            // In S(0) = S_0 = 999 the initial value follows the name.
            Add(new Gift(targets[at], aspect, aspect == Aspect.Initial ? named ?? values[0] : values[0], source.PlaceOf(target.Span)));
        }

        if (chain.Defined is [(_, Aspect.Rate), ..] && SuspectConstants.In(values[0], place) is { } suspect)
        {
            problems.Add(suspect);
        }

        string? rateOf = chain.Defined is [(_, Aspect.Rate), ..] && targets[0].Op == Op.Symbol ? targets[0].Name : null;
        _claims.AddRange(values.Skip(1).Select(value => new Claim(values[0], value, place, value == values[^1] ? rateOf : null)));
    }

    /// <summary>Hands the builder all that is not an initial value. Sparse tables go first, since their zeros shape the rest.</summary>
    public void GiveValuesAndRates()
    {
        List<Gift> rest = _gifts.FindAll(gift => gift.Aspect != Aspect.Initial);
        while (rest.Find(IsSparse) is { } first)
        {
            string name = Templates.FamilyOf(first.Target)!;
            scope.Families[name].IsSparse = true;
            rest.FindAll(gift => Templates.FamilyOf(gift.Target) == name).ForEach(Give);
            rest.RemoveAll(gift => Templates.FamilyOf(gift.Target) == name);
        }

        rest.ForEach(Give);
    }

    public void GiveInitialValues() => _gifts.FindAll(gift => gift.Aspect == Aspect.Initial).ForEach(Give);

    /// <summary>Checks the claims. Where a rate was simplified step by step, its last form is the one to keep.</summary>
    public Model Verified(Model model)
    {
        Dictionary<string, Expr> simplified = [];
        foreach (Claim claim in _claims)
        {
            foreach ((Expr left, Expr right) in Instances(claim.Left, claim.Right, claim.Place).Take(20))
            {
                if (!GenericPoint.Agree(model, left, right, keepValues: true))
                {
                    problems.Add(Unequal(model, left, right, claim.Place));
                }
                else if (claim.RateOf is { } name && GenericPoint.Agree(model, left, right, keepValues: false))
                {
                    simplified[name] = right;
                }
            }
        }

        return simplified.Count == 0
            ? model
            : Model.From(
                model.Parts with
                {
                    Compartments =
                    [
                        .. model.Parts.Compartments.Select(each =>
                            each with
                            {
                                Equation = simplified.GetValueOrDefault(each.Name) ?? each.Equation,
                            }
                        ),
                    ],
                }
            );
    }

    private static Diagnostic Unequal(Model model, Expr left, Expr right, Place place)
    {
        (ExprFold<Dependence> dependence, ExprFold<double> value) = (model.Layout.Dependences(), model.AtStart());
        string Shown(Expr side) =>
            Printable.Shortened(model.Printer.Print(side))
            + (dependence[side] == Dependence.None && side.Literal is null ? $", which is {NumberText.Rounded(value[side], 12)}," : "");
        return new Diagnostic(
            Code.UnequalSides,
            $"The sides are not equal: {Shown(left)} is not {Shown(right).TrimEnd(',')}.",
            "Correct one side, or keep only the one that you mean.",
            place
        );
    }

    private void Give(Gift gift) => problems.Try(() => builder.Give(gift.Target, gift.Aspect, gift.Value, gift.Place));

    private bool IsSparse(Gift gift) =>
        gift.Aspect == Aspect.Value && gift.Target.Op == Op.Call && new Expansion(scope, gift.Place)[gift.Value].Guards.Any();

    // "N = S + I + R" and "N = 1000" on two lines say what "S + I + R = N = 1000" says on one.
    private void Add(Gift gift)
    {
        if (gift is { Aspect: Aspect.Value, Target.Op: Op.Symbol } && !_plainValues.TryAdd(gift.Target.Name, gift))
        {
            Gift earlier = _plainValues[gift.Target.Name];
            (Gift sum, Gift constant) = IsSumOfCompartments(gift.Value) ? (gift, earlier) : (earlier, gift);
            if (IsSumOfCompartments(sum.Value) && IsFreeOfCompartments(constant.Value))
            {
                State(sum.Value, gift.Target, sum.Place);
                _gifts[_gifts.IndexOf(earlier)] = _plainValues[gift.Target.Name] = constant;
                return;
            }
        }

        _gifts.Add(gift);
    }

    private void State(Expr sum, Expr value, Place place) =>
        Totals.AddRange(Instances(sum, value, place).Take(20).Select(pair => new StatedTotal(pair.Left, pair.Right, place)));

    private List<(Expr Left, Expr Right)> Instances(Expr left, Expr right, Place place)
    {
        var expansion = new Expansion(scope, place);
        Pattern both = expansion[Expr.Apply(Op.Equal, left, right)];
        List<(Expr, Expr)> pairs = [];
        expansion.ForEach(both.Slots, null, () => pairs.AddRange(both.Build() is { } built ? [(built.Args[0], built.Args[1])] : []));
        return pairs;
    }

    private bool IsCompartment(Expr node) =>
        scope.Is(node.Op == Op.Symbol ? node.Name : Templates.FamilyOf(node) ?? "", NameKind.Compartment);

    private bool IsSumOfCompartments(Expr value) => value.Op == Op.Sum && value.Args.All(IsCompartment);

    private bool IsFreeOfCompartments(Expr value) =>
        !value.Nodes(node => node.Op != Op.Initial).Any(node => node.Op == Op.Time || IsCompartment(node));

    private sealed record Gift(Expr Target, Aspect Aspect, Expr Value, Place Place);

    private sealed record Claim(Expr Left, Expr Right, Place Place, string? RateOf);
}
