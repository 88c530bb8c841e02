using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Questions.Wording;

/// <summary>A model's statements, each as one line.</summary>
internal static class Statements
{
    public static IEnumerable<Definition> Formulas(Model model) =>
        SplineKnots
            .Folded(model)
            .Where(definition => definition.Kind == DefinitionKind.Written && model.Layout[definition.Name].Role == Role.Formula);

    public static string Event(Model model, ModelEvent change) =>
        $"{(change.IsPlain ? change.Label : change.Heading(model.Printer.Print))}: {(change.Complaint is null ? Changes(model, change.Assignments) : "a warning")}";

    public static string Scenario(Model model, Scenario scenario) =>
        string.Join(
            "; ",
            scenario.Events.Select(change => Event(model, change)).Prepend(Changes(model, scenario.Changes)).Where(text => text.Length > 0)
        );

    /// <summary>Bounds and a prior that follow other fitted values are shown as formulas.</summary>
    public static string Fitted(FittedValue value)
    {
        static string End(Expr? followed, double number) =>
            followed is { Literal: null } ? followed.ToString() : NumberText.Rounded(number);
        return $"{value.Name} in {End(value.Tie?.Lower, value.Lower)}..{End(value.Tie?.Upper, value.Upper)}"
            + (
                value.Prior is null or { Kind: PriorKind.Uniform } ? ""
                : value.Tie is { } tie && !value.HasUsualPrior ? $" ~ {Draws.Of(value.Prior.Kind, tie.Arguments)}"
                : $" ~ {value.Prior}"
            );
    }

    private static string Changes(Model model, IEnumerable<Assignment> changes) =>
        string.Join(
            ", ",
            changes.Select(change =>
                $"{(change.IsInitial ? model.InitialName(change.Target) : change.Target)} {change.Sign} {model.Printer.Print(change.Value * change.Factor)}"
            )
        );
}
