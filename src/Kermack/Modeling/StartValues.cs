using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Modeling;

/// <summary>A model's numbers at the start of a run, in the order of its layout. What has no value is NaN.</summary>
internal sealed class StartValues
{
    private readonly Model _model;

    public StartValues(Model model)
    {
        _model = model;
        ModelParts parts = model.Parts;
        ExprFold<double> value = model.AtStart();
        double Of(Expr? expr) => expr is null ? double.NaN : expr.Literal ?? value[expr];

        (Start, End) = (Of(parts.Start), Of(parts.End));
        Parameters = Array.ConvertAll(model.Layout.Parameters, name => Of(parts.Definitions[model.Layout.DefinitionAt(name)].Value));
        State = new double[parts.Compartments.Count];
        for (int i = 0; i < State.Length; i++)
        {
            State[i] = Of(parts.Compartments[i].Initial);
        }

        AreComplete = Array.TrueForAll(Parameters, double.IsFinite) && Array.TrueForAll(State, double.IsFinite) && double.IsFinite(Start);
    }

    public double Start { get; }

    public double End { get; }

    public double[] Parameters { get; }

    public double[] State { get; }

    public bool AreComplete { get; }

    /// <summary>An error for each compartment without an initial value and each parameter without a value.</summary>
    public static IEnumerable<Diagnostic> Missing(ModelParts parts)
    {
        foreach (
            var family in parts.Compartments.Where(compartment => compartment.Initial is null).GroupBy(compartment => compartment.Stem)
        )
        {
            string[] names = [.. family.Select(compartment => $"{compartment.Name}({parts.Start})")];
            yield return new Diagnostic(
                Code.MissingValue,
                $"{Printable.List(names, most: 3)} {(names.Length == 1 ? "has" : "have")} no value, and a run needs every initial value.",
                $"Add a line such as: {names[0]} = 0",
                family.First().Place
            );
        }

        foreach (Definition definition in parts.Definitions.Where(definition => definition.Value is null))
        {
            yield return Missing(definition);
        }
    }

    public static Diagnostic Missing(Definition parameter) =>
        parameter.Column is null
            ? new(
                Code.MissingValue,
                $"The parameter {parameter.Name} has no value, and a run needs every value.",
                $"Add a line such as: {parameter.Name} = 0.5",
                parameter.Place
            )
            : new(
                Code.MissingValue,
                $"{parameter.Name} comes from the column \"{parameter.Column}\" of the data that are fitted, and there are none here.",
                $"Give it a value, as in {Mention.Set.With($"{parameter.Name}=1000")}.",
                parameter.Place
            );

    /// <exception cref="InputException">A value is missing or is not a finite number.</exception>
    public void RequireComplete()
    {
        if (AreComplete)
        {
            return;
        }

        Diagnostic[] missing = [.. Missing(_model.Parts)];
        throw new InputException(missing.Length > 0 ? missing : [Undefined()]);
    }

    // Follows the first undefined value down to the definition in which it arises.
    private Diagnostic Undefined()
    {
        ModelLayout layout = _model.Layout;
        ExprFold<double> value = _model.AtStart();
        bool IsUndefined(string name) => !double.IsFinite(value[Expr.Symbol(name)]);

        string culprit = layout.Parameters.Concat(layout.Compartments).FirstOrDefault(IsUndefined) ?? "";
        if (culprit.Length == 0)
        {
            return new Diagnostic(Code.UndefinedValue, "The start time is not a finite number.", "Write it as a number, as in S(0).");
        }

        while (_model.MeaningAtStart(Expr.Symbol(culprit))!.Symbols().FirstOrDefault(IsUndefined) is { } deeper)
        {
            culprit = deeper;
        }

        Expr symbol = Expr.Symbol(culprit);
        int state = layout.StateOf(symbol),
            at = layout.DefinitionAt(culprit);
        return new Diagnostic(
            Code.UndefinedValue,
            $"{(state >= 0 ? _model.InitialName(culprit) : culprit)} = {Printable.Shortened(_model.Printer.Print(_model.MeaningAtStart(symbol)!))} "
                + $"is {NumberText.Rounded(value[symbol])}.",
            "Look for a division by zero, an overflow, or the root or logarithm of a negative number.",
            state >= 0 ? _model.Parts.Compartments[state].Place
                : at >= 0 ? _model.Parts.Definitions[at].Place
                : null
        );
    }
}
