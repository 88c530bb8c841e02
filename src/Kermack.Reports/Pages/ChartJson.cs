using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Kermack.Questions.Json;
using Kermack.Reports.Charts;
using Kermack.Reports.Output;

namespace Kermack.Reports.Pages;

/// <summary>A chart as data, for the page to draw. Page/charts/model.ts declares the same shape.</summary>
internal static class ChartJson
{
    public static void Write(Utf8JsonWriter json, string key, Chart? chart)
    {
        if (chart is null)
        {
            json.WriteNull(key);
            return;
        }

        json.WriteObject(key, () => WriteKeys(json, chart.Coloured()));
    }

    private static void WriteKeys(Utf8JsonWriter json, Chart chart)
    {
        json.WriteString("title", chart.Title);
        json.WriteString("x_label", chart.XLabel);
        json.WriteString("y_label", chart.YLabel);
        json.WriteString("note", chart.Note);
        json.WriteString("day_zero", chart.DayZero?.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture));
        json.WriteBoolean("log_x", chart.LogX);
        json.WriteBoolean("log_y", chart.LogY);
        json.WriteValues("x_range", chart.XRange is { } x ? [x.Low, x.High] : []);
        json.WriteValues("y_range", chart.YRange is { } y ? [y.Low, y.High] : []);
        json.WriteObjects("layers", chart.Layers, layer => Write(json, layer));
        Write(json, "below", chart.Below);
        Write(json, "sequel", chart.Sequel);
        json.WriteObjects("panels", chart.Panels, panel => WriteKeys(json, panel));
        json.WriteObjects("facets", chart.Facets, facet =>
        {
            WriteKeys(json, facet.Chart);
            json.WriteNumber("across", facet.Across);
            json.WriteBoolean("minor", facet.IsMinor);
        });
    }

    private static void Write(Utf8JsonWriter json, Layer layer)
    {
        void Shape(string kind, params (string Key, IReadOnlyList<double> Values)[] lists)
        {
            json.WriteString("kind", kind);
            Array.ForEach(lists, list => json.WriteValues(list.Key, list.Values));
        }

        json.WriteString("label", layer.Label);
        json.WriteString("meaning", layer.Meaning);
        json.WriteNumber("colour", layer.Colour);
        switch (layer)
        {
            case Line line:
                Shape("line", ("x", line.X), ("y", line.Y));
                json.WriteString("stroke", line.Stroke.ToString().ToLowerInvariant());
                json.WriteBoolean("dots", line.Dots);
                break;
            case Markers markers:
                Shape("markers", ("x", markers.X), ("y", markers.Y));
                json.WriteBoolean("filled", markers.Filled);
                json.WriteString("text", markers.Text);
                break;
            case Rule rule:
                Shape(rule is VerticalRule ? "vertical" : "horizontal");
                json.WriteValue("at", rule.At);
                json.WriteString("stroke", rule.Stroke.ToString().ToLowerInvariant());
                json.WriteString("text", rule.Text);
                json.WriteBoolean("mark", rule is VerticalRule { IsMark: true });
                break;
            case DirectionField field:
                Shape("field", ("x", field.X), ("y", field.Y), ("dx", field.Dx), ("dy", field.Dy));
                break;
            case Region region:
                Shape("region", ("x", region.X), ("y", region.Y));
                break;
            case Band band:
                Shape("band", ("x", band.X), ("low", band.Low), ("high", band.High));
                break;
            case Histogram histogram:
                Shape("histogram", ("x", histogram.Edges), ("y", histogram.Heights));
                break;
            default:
                throw new UnreachableException($"No view has a {layer.GetType().Name}.");
        }
    }
}
