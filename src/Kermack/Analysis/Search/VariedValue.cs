using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Reading;
using Kermack.Modeling;

namespace Kermack.Analysis.Search;

/// <summary>A parameter or an initial value that takes many values in turn. A grouped name moves all its groups together.</summary>
internal sealed class VariedValue
{
    private readonly List<Assignment> _targets;

    /// <param name="model">The model.</param>
    /// <param name="name">As it was typed: <c>beta</c>, <c>I(0)</c>, <c>N[young]</c>.</param>
    /// <param name="origin">The name under which errors in it appear.</param>
    /// <exception cref="InputException">The model has no such value, or it cannot change by itself.</exception>
    public VariedValue(Model model, string name, string origin)
    {
        if (name.Contains('=') || string.IsNullOrWhiteSpace(name))
        {
            throw new InputException(
                Code.CannotVary,
                $"'{name}' is not a name.",
                "Name one parameter or initial value, as in beta or \"I(0)\"."
            );
        }

        (Model, _targets) = (model, Fragments.Changes(model, $"{name} = 0", origin));
        Assignment first = _targets[0];
        if (!first.IsInitial && model.Layout[first.Target] is { Role: Role.Formula, Dependence: not Dependence.None })
        {
            throw new InputException(
                Code.CannotVary,
                $"{first.Target} is a formula that changes during a run.",
                "Name a parameter or an initial value that it uses."
            );
        }

        Name =
            _targets.Count > 1 ? name.Trim()
            : first.IsInitial ? model.InitialName(first.Target)
            : first.Target;
        Present = model.AtStart()[Expr.Symbol(first.Target)];

        // Any other value shows whether a stated total forbids the change, or whether more values are missing.
        Model other = At(double.IsFinite(Present) && Present != 0 ? Present * 0.99 : 0.01);
        if (StartValues.Missing(other.Parts).ToArray() is { Length: > 0 } missing)
        {
            throw new InputException(missing);
        }
    }

    public Model Model { get; }

    public string Name { get; }

    /// <summary>The value in the model; NaN where it has none.</summary>
    public double Present { get; }

    public IReadOnlyList<Assignment> Targets => _targets;

    /// <summary>The model at a value. All that depends on it follows.</summary>
    public Model At(double value) => Model.With(_targets.ConvertAll(target => target with { Value = Expr.Number(value) }));
}
