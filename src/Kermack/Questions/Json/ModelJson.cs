using System.Text.Json;
using Kermack.Algebra;
using Kermack.Questions.Wording;

namespace Kermack.Questions.Json;

internal static class ModelJson
{
    public static void Write(Utf8JsonWriter json, Model model)
    {
        ExprPrinter printer = model.Printer;
        void WriteTexts(string key, IEnumerable<(string Name, string Text)> entries) => json.WriteObject(key, () =>
            {
                foreach ((string name, string text) in entries)
                {
                    json.WriteString(name, text);
                }
            });

        json.WriteString("title", model.Title);
        json.WriteString("time_unit", model.TimeUnit);
        json.WriteValue("start", model.Start);
        json.WriteValue("until", model.End);
        json.WriteStrings("compartments", model.Compartments);
        json.WriteNamed("initial", model.Compartments, model.Values.State);
        json.WriteNamed("parameters", model.Layout.Parameters, model.Values.Parameters);
        WriteTexts("formulas", Statements.Formulas(model).Select(formula => (formula.Name, printer.Print(formula.Value!))));
        WriteTexts("equations", model.Compartments.Select((name, at) => (name, printer.Print(model.Layout.Rates[at]))));
        json.WriteObjects("flows", model.Flows, flow =>
        {
            json.WriteString("name", flow.Name);
            json.WriteString("from", flow.From);
            json.WriteString("to", flow.To);
            json.WriteString("rate", printer.Print(flow.Rate));
            WriteTexts("changes", flow.Changes.Select(change => (change.Compartment, printer.Print(change.Amount))));
            json.WriteStrings("counted_by", flow.Tallies);
            json.WriteBoolean("ambiguous", flow.IsAmbiguous);
        });
        json.WriteStrings("events", model.Parts.Events.Select(change => Statements.Event(model, change)));
        json.WriteStrings("fitted", model.Fitted.Select(Statements.Fitted));
        json.WriteStrings("observed", model.Parts.Observations.Select(observation => observation.Print(printer)));
        WriteTexts("scenarios", model.Parts.Scenarios.Select(scenario => (scenario.Name, Statements.Scenario(model, scenario))));
    }
}
