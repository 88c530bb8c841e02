using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Questions.Wording;
using Kermack.Reports.Output;

namespace Kermack.Reports.Models;

/// <summary>How a model was read, for a person.</summary>
internal static class ModelText
{
    private const int MostRows = 60;

    public static string Of(Model model, string title, Func<Option, string> word)
    {
        ExprPrinter printer = model.Printer;
        string Print(Expr expr) => Printable.Shortened(printer.Print(expr), 300);

        // 1/60 is shown with its value, 0.5 just once.
        string Valued(string name, Expr? written, double value) =>
            written is null
                ? $"{name} has no value"
                : $"{name} = {Print(written)}" + (written.Literal is null && !double.IsNaN(value) ? $" = {NumberText.Rounded(value)}" : "");

        // Rows are made only if they are shown, since a grouped model has thousands.
        string Section(string heading, IEnumerable<Func<string[]>> rows)
        {
            Func<string[]>[] all = [.. rows];
            string rest =
                all.Length > MostRows
                    ? $"  ... and {NumberText.Count(all.Length - MostRows)} more; {word(Mention.Json.Option)} has them all\n"
                    : "";
            return all.Length == 0 ? "" : $"{heading}\n{TextTable.Format(all.Take(MostRows).Select(row => row()), textColumns: 2)}{rest}";
        }

        ModelParts parts = model.Parts;
        string span =
            $"From {parts.TimeName} = {NumberText.Rounded(model.Start)} to {NumberText.Rounded(model.End)} {model.TimeUnit}".TrimEnd();
        return string.Join(
            "\n",
            new[]
            {
                Printable.Text($"{title}\n{span}.\n"),
                Section("Equations", model.Compartments.Select((name, at) => Row(() => $"{name}' = {Print(model.Layout.Rates[at])}"))),
                Section("Formulas", Statements.Formulas(model).Select(formula => Row(() => $"{formula.Name} = {Print(formula.Value!)}"))),
                Section(
                    "Flows",
                    model.Flows.Select(flow =>
                        (Func<string[]>)(
                            () => [(flow.Name is null ? "" : flow.Name + ": ") + flow.Arrow, "@ " + Print(flow.Rate) + Remark(flow)]
                        )
                    )
                ),
                Section(
                    "Parameters",
                    model.Layout.Parameters.Select(
                        (name, at) => Row(() => Valued(name, model.MeaningAtStart(Expr.Symbol(name)), model.Values.Parameters[at]))
                    )
                ),
                Section(
                    "Initial values",
                    parts.Compartments.Select(
                        (each, at) => Row(() => Valued(model.InitialName(each.Name), each.Initial, model.Values.State[at]))
                    )
                ),
                Section("Events", parts.Events.Select(change => Row(() => Statements.Event(model, change)))),
                Section("Names", parts.Labels.Select(label => (Func<string[]>)(() => [label.Key, label.Value]))),
                Section(
                    "Scenarios",
                    parts.Scenarios.Select(scenario => Row(() => $"{scenario.Name}: {Statements.Scenario(model, scenario)}"))
                ),
                Section("Fitted", model.Fitted.Select(value => Row(() => Statements.Fitted(value)))),
                Section("Observed", parts.Observations.Select(observation => Row(() => observation.Print(printer)))),
            }.Where(section => section.Length > 0)
        );
    }

    private static string Remark(Flow flow) =>
        (flow.Tallies.Count > 0 ? $"   (counted by {Printable.List(flow.Tallies)})" : "")
        + (flow.IsAmbiguous ? "   (the terms could pair in another way)" : "");

    private static Func<string[]> Row(Func<string> text) => () => [text()];
}
