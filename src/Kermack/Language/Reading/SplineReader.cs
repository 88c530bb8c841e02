using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Language.Reading;

/// <summary>Turns the definitions that call <c>spline</c> into splines. Their knots wait until the model can work their number out.</summary>
internal sealed class SplineReader(Problems problems)
{
    private readonly Dictionary<string, Expr[]> _guesses = [];

    /// <summary>The parts with each spline standing at its first guess.</summary>
    public ModelParts Declared(ModelParts parts)
    {
        List<Spline> splines = [];
        Definition Flat(Definition definition)
        {
            Expr[] arguments = definition.Value!.Args;
            Expr[] guesses = arguments[0].IsList ? arguments[0].Args : arguments[..1];
            problems.Try(() => splines.Add(Read(definition, guesses)));

            // It must count as a formula in time from the first, so that no event may assign it.
            return definition with
            {
                Value = Expr.Apply(Op.If, Expr.Time, guesses[0], guesses[0]),
            };
        }

        Definition[] definitions =
        [
            .. parts.Definitions.Select(each => each.Value is { Op: Op.Call, Name: Spline.Call } ? Flat(each) : each),
        ];
        return parts with { Definitions = definitions, Splines = splines };
    }

    /// <summary>The model with the knots, which take over the <c>fit</c> statements that name their splines.</summary>
    public Model WithKnots(Model model)
    {
        if (model.Parts.Splines.Count == 0)
        {
            return model;
        }

        ExprFold<Dependence> dependence = model.Layout.Dependences();
        (Spline, Expr[]) Stated(Spline spline) =>
            _guesses[spline.Name]
                .Concat([spline.Spacing, spline.From, spline.Until])
                .Any(each => each is not null && dependence[each] != Dependence.None)
                ? throw Wrong(spline.Place, $"The arguments of the spline {spline.Name} must be constant.", "Use numbers or parameters.")
                : (spline with { Stated = model.Parts.Fitted.FirstOrDefault(value => value.Target == spline.Name) }, _guesses[spline.Name]);

        ModelParts others = model.Parts with { Fitted = [.. model.Parts.Fitted.Where(value => !_guesses.ContainsKey(value.Target))] };
        Model laid = SplineKnots.Laid(Model.From(others, model.Layout), [.. model.Parts.Splines.Select(Stated)], last: null);
        _ = laid.Fitted;
        return laid;
    }

    private static InputException Wrong(Place? place, string fault, string mend) => new(Code.BadSpline, fault, mend, place);

    private Spline Read(Definition definition, Expr[] guesses)
    {
        Expr? Option(string word) => Array.Find(definition.Value!.Args, argument => argument.Word == word)?.Args[0];
        var spline = new Spline(definition.Name, Option("every"), Option("from"), Option("until"), definition.Place);
        double? count = Option("knots") is { } stated ? stated.Literal : guesses.Length;
        if (spline.Spacing is not null && Option("knots") is not null)
        {
            throw Wrong(spline.Place, "A spline takes the spacing of its knots or their number, and not both.", "Leave one out.");
        }

        if (
            spline.Spacing is null
            && !(count is >= 2 and <= Spline.MostKnots && double.IsInteger(count.Value) && (guesses.Length == 1 || guesses.Length == count))
        )
        {
            throw Wrong(
                spline.Place,
                $"A spline has 2 to {Spline.MostKnots} knots, and one first guess or one for each.",
                $"Write it as in {Spline.Example}, or beta = spline(0.3, knots 8)"
            );
        }

        _guesses[spline.Name] =
            spline.Spacing is null && guesses.Length == 1 ? [.. Enumerable.Repeat(guesses[0], (int)count!.Value)] : guesses;
        return spline;
    }
}
