using Kermack.Files;
using Kermack.Questions;
using Kermack.Reports.FrontEnds;
using Kermack.Reports.Pages;
using Kermack.Reports.Views;

namespace Kermack.Web.Routes;

/// <summary>A question being answered: its model, its files, and the way to reply.</summary>
internal sealed class Call(Question question, Workbench workbench) : IFileResolver
{
    /// <summary>One core is left for the sliders.</summary>
    private static readonly int Threads = Math.Max(1, Environment.ProcessorCount - 1);

    public Question Question => question;

    public CancellationToken Cancellation { get; set; }

    public Progress Progress { get; private set; } = new("Computing");

    /// <summary>Told of progress as it is made, where no other thread can come and read it.</summary>
    public Action<Progress>? OnProgress { get; init; }

    public Work Work =>
        new()
        {
            Cancellation = Cancellation,
            Progress = progress =>
            {
                Progress = progress;
                OnProgress?.Invoke(progress);
            },
            Files = this,
        };

    public Model Model =>
        field ??= question.Set.Aggregate(Model.Parse(question.Model, "model", this), (model, each) => model.With(each.Key, each.Value));

    public IReadOnlyList<string> Measures => Editor.Measures(Model, question.Measures);

    public Display Display =>
        new()
        {
            Wording = PageWording.Of,
            Page = true,
            Log = question.Log,
        };

    /// <summary>A browser tells an upload's name but not its folder, so the last part of a path also finds it.</summary>
    public Stream Open(string path) =>
        new MemoryStream(
            question.Files.GetValueOrDefault(path)
                ?? question.Files.GetValueOrDefault(path[(path.AsSpan().LastIndexOfAny('/', '\\') + 1)..])
                ?? workbench.Files.GetValueOrDefault(path)
                ?? throw new IOException("it has not been uploaded. Add it with Open, or drop it on the editor."),
            writable: false
        );

    /// <summary>Another question, which stops when this one does.</summary>
    public Call For(Question other) => new(other, workbench) { Cancellation = Cancellation, OnProgress = OnProgress };

    /// <summary>A request with the options that every route takes.</summary>
    public T Completed<T>(T request)
        where T : ModelRequest =>
        // The page repeats its question at every change, so its runs must not choose a new seed each time.
        Seeds.Steady(
            request with
            {
                Until = question.Until,
                Measure = Measures,
                Method = question.Method,
                Step = question.Step,
                Seed = question.Seed,
                Threads = Threads,
            }
        );

    public Reply Answer(ModelRequest request) => Answer(Completed(request), Display);

    /// <summary>The answer in the format that was asked for.</summary>
    public Reply Answer(Request request, Display display) =>
        question.Format switch
        {
            Format.Json => Reply.Written(Reply.JsonType, View.Of(request, display with { Json = true }, Work).WriteJson),
            Format.Png => new Reply("image/png", View.Of(request, display with { Picture = true }, Work).Picture(asSvg: false)),
            Format.Svg => new Reply("image/svg+xml", View.Of(request, display with { Picture = true }, Work).Picture(asSvg: true)),
            Format.Csv => File(request, display, ".csv", "text/csv; charset=utf-8"),
            _ => throw Fault.Input(
                Fault.BadRequest,
                $"This result cannot be had as {question.Format.ToString().ToUpperInvariant()}.",
                "Choose another view."
            ),
        };

    public Reply File(Request request, Display display, string ending, string type) =>
        Reply.Written(type, stream => View.Of(request, display with { File = new(ending, write => write(stream)) }, Work));
}
