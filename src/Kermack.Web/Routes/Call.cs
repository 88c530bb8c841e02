using System.Text.Json;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Files;
using Kermack.Language.Reading;
using Kermack.Measures;
using Kermack.Reports.Charts;
using Kermack.Reports.Output;
using Kermack.Simulation;

namespace Kermack.Web.Routes;

/// <summary>A question being answered: its model, its files, and the ways to reply.</summary>
internal sealed class Call(Question question, Workbench workbench) : IFileResolver
{
    /// <summary>One core is left for the sliders.</summary>
    public static readonly int Threads = Math.Max(1, Environment.ProcessorCount - 1);

    public Question Question => question;

    public CancellationToken Cancellation { get; set; }

    public Progress Progress { get; set; } = new("Computing");

    public Model Model =>
        field ??= question.Set.Aggregate(Model.Parse(question.Model, "model", this), (model, each) => model.With(each.Key, each.Value));

    public string Title => Printable.Text(Model.Title ?? "Model");

    public SimulationOptions Options =>
        new()
        {
            Until = question.Until,
            Method = question.Method,
            Step = question.Step,
            Cancellation = Cancellation,
        };

    public List<(string Text, Expr Value)> Measures =>
        string.IsNullOrWhiteSpace(question.Measures)
            ? []
            : [.. Fragments.List(Model, question.Measures, "measures").DistinctBy(measure => measure.Text)];

    /// <summary>A browser tells an upload's name but not its folder, so the last part of a path also finds it.</summary>
    public Stream Open(string path) =>
        new MemoryStream(
            question.Files.GetValueOrDefault(path)
                ?? question.Files.GetValueOrDefault(path[(path.AsSpan().LastIndexOfAny('/', '\\') + 1)..])
                ?? workbench.Files.GetValueOrDefault(path)
                ?? throw new IOException("it has not been uploaded. Add it with Open, or drop it on the editor."),
            writable: false
        );

    public (string Name, Expr Value)? Axis(string? text, string key) =>
        string.IsNullOrWhiteSpace(text) ? null : (text.Trim(), Fragments.Measure(Model, text, key));

    /// <summary>Adds the measures to the JSON of a command that makes no run of its own.</summary>
    public Action<Utf8JsonWriter> WithMeasures(Action<Utf8JsonWriter> write) =>
        json =>
        {
            List<(string Text, Expr Value)> measures = Measures;
            MeasureEvaluator evaluator = Trajectory.Evaluator(Model, () => Model.Simulate(Options));
            write(json);
            json.WriteNamed(
                "measures",
                measures.Select(measure => measure.Text),
                measures.Select(measure => evaluator.Evaluate(measure.Value))
            );
        };

    /// <summary>The result in the format that was asked for.</summary>
    /// <param name="chart">Its picture.</param>
    /// <param name="table">Writes its table, if it has one.</param>
    /// <param name="warnings">Asked for last, since drawing may add to them.</param>
    /// <param name="json">Writes the keys that the command writes.</param>
    /// <param name="page">Writes what only the page needs, which goes under <c>page</c> with the chart.</param>
    public Reply Answer(
        Func<Chart?> chart,
        Action<Stream, char>? table,
        Func<IEnumerable<Diagnostic>> warnings,
        Action<Utf8JsonWriter> json,
        Action<Utf8JsonWriter> page
    )
    {
        Chart? drawn = question.Format != Format.Csv && chart() is { } plain ? plain with { LogY = plain.LogY || question.Log } : null;
        return question.Format switch
        {
            Format.Png when drawn is not null => new Reply("image/png", ChartRenderer.Draw(drawn).Png()),
            Format.Svg when drawn is not null => new Reply("image/svg+xml", ChartRenderer.Draw(drawn).Svg()),
            Format.Csv when table is not null => Reply.Written("text/csv; charset=utf-8", stream => table(stream, ',')),
            Format.Json => Reply.Json(warnings(), writer =>
            {
                json(writer);
                writer.WriteObject("page", () =>
                {
                    ChartJson.Write(writer, "chart", drawn);
                    page(writer);
                });
            }),
            _ => throw new InputException(
                Code.BadRequest,
                $"This result cannot be had as {question.Format.ToString().ToUpperInvariant()}.",
                "Choose another view."
            ),
        };
    }
}
