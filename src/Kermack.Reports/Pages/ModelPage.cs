using System.Text;
using System.Text.Json;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Reading;
using Kermack.Modeling;
using Kermack.Questions.Json;
using Kermack.Reports.Diagrams;
using Kermack.Reports.Documents;
using Kermack.Reports.Models;
using Kermack.Reports.Output;

namespace Kermack.Reports.Pages;

/// <summary>How the model was read, with what the editor and the sliders need.</summary>
internal static class ModelPage
{
    private const int MostSliders = 200,
        MostNames = 2000;

    public static void Write(Utf8JsonWriter json, Model model)
    {
        json.WriteBoolean("editable", model.Parts.Text is not null);
        json.WriteBoolean("grouped", model.Parts.Indices.Count > 0);
        json.WriteString("equations", Html.Equations(model));
        json.WriteString("diagram", Diagram(model));
        json.WriteStrings("stems", model.Stems.Take(MostNames));
        json.WriteStrings("infected", model.Infection.Infected.Select(Family.StemOf).Distinct().Take(MostNames));
        json.WriteStrings("names", model.Parts.Definitions.Select(definition => Family.StemOf(definition.Name)).Distinct().Take(MostNames));
        json.WriteValue("population", model.Values.State.Where(double.IsFinite).Sum(Math.Abs));
        json.WriteBoolean("draws", Draws.In(model).Any());
        var labels = new CommentLabels(model);
        WriteValues(json, model, labels);
        json.WriteObjects("key", model.Stems.Where(stem => labels.Of(stem) is not null).Take(MostSliders), stem =>
        {
            json.WriteString("name", model.LabelOf(stem));
            json.WriteString("comment", labels.Of(stem));
        });

        // The page rewrites these lines, so a spline stands for its knots, and has a line only if a fit statement names it.
        IEnumerable<FittedValue> splines = model.Parts.Splines.Select(each => each.Stated ?? each.Unbounded with { Place = null });
        json.WriteObjects("fitted", model.Parts.Fitted.Where(value => !value.IsImplied).Concat(splines), value =>
        {
            json.WriteString("name", value.Name);
            json.WriteValue("line", value.Place?.Line);
            json.WriteString(
                "statement",
                $"fit {value.Name}"
                    + (
                        value is { Lower: 0, Upper: double.PositiveInfinity }
                            ? ""
                            : $" in {NumberText.Exact(value.Lower)}..{NumberText.Exact(value.Upper)}"
                    )
                    + (value.Prior is null or { Kind: PriorKind.Uniform } ? "" : $" ~ {value.Prior}")
            );
        });
        json.WriteObjects("observed", model.Parts.Observations, observation =>
        {
            json.WriteString("column", observation.Column);
            json.WriteValue("line", observation.Place?.Line);
            json.WriteString("noise", observation.Kind.ToString().ToLowerInvariant());
            json.WriteString("centre", model.Printer.Print(observation.Centre));
            json.WriteString("spread", observation.Spread is null ? null : model.Printer.Print(observation.Spread));
        });
    }

    private static string? Diagram(Model model)
    {
        try
        {
            return Encoding.UTF8.GetString(DiagramRenderer.Draw(ModelDiagram.Of(model, "")).Svg());
        }
        catch (InputException tooLarge) when (tooLarge.Diagnostics[0].Code == Code.LimitExceeded)
        {
            return null;
        }
    }

    private static void WriteValues(Utf8JsonWriter json, Model model, CommentLabels labels)
    {
        // Single values come first, so that a table of contacts cannot crowd them out.
        static IEnumerable<(string Name, bool IsInitial, double Value)> Listed(
            IEnumerable<string> names,
            bool isInitial,
            Func<int, double> value
        ) =>
            names
                .Select((name, at) => (Name: name, isInitial, value(at)))
                .GroupBy(each => Family.StemOf(each.Name))
                .OrderBy(family => family.Count())
                .SelectMany(family => family);
        var values = Listed(model.Layout.Parameters, false, at => model.Values.Parameters[at])
            .Where(each => !model.Parts.Splines.Any(spline => spline.Knots.Contains(each.Name)))
            .Take(MostSliders / 2)
            .Concat(Listed(model.Compartments, true, at => model.Values.State[at]))
            .Take(MostSliders);
        ValuePlaces? places = model.Parts.Text is null ? null : new ValuePlaces(model);
        json.WriteObjects("values", values, each =>
        {
            Expr? written = model.MeaningAtStart(Expr.Symbol(each.Name));
            json.WriteString("name", each.IsInitial ? model.InitialName(each.Name) : each.Name);
            json.WriteString("label", each.IsInitial ? model.InitialName(model.LabelOf(each.Name)) : model.LabelOf(each.Name));
            json.WriteString("comment", labels.Of(each.Name));
            json.WriteString("family", model.LabelOf(Family.StemOf(each.Name)));
            json.WriteBoolean("initial", each.IsInitial);
            json.WriteBoolean("whole", model.Parts.Sizes.ContainsKey(each.Name));
            json.WriteValue("value", each.Value);
            json.WriteString("formula", written is { Literal: null } ? Printable.Shortened(model.Printer.Print(written)) : null);
            ValuePlace? place = places?.Find(each.Name, each.IsInitial);
            json.WriteValues("span", place is { IsShared: false, Span: var own } ? [own.Start, own.End] : []);
            json.WriteValues("cut", place is { IsShared: true, Span: var shared } ? [shared.Start, shared.End] : []);
        });
    }
}
