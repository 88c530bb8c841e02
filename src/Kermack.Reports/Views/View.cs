using System.Diagnostics;
using System.Text;
using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Questions;
using Kermack.Questions.Json;
using Kermack.Reports.Charts;
using Kermack.Reports.Diagrams;
using Kermack.Reports.Documents;
using Kermack.Reports.Pages;

namespace Kermack.Reports.Views;

/// <summary>An answer as every front end shows it: as text, a file, a picture and JSON.</summary>
public abstract class View
{
    private protected View(Inquiry inquiry) => (Display, Work) = (inquiry.Display, inquiry.Work);

    public abstract Answer Answer { get; }

    /// <summary>Read them last, since drawing may add to them.</summary>
    public virtual IReadOnlyList<Diagnostic> Warnings => Answer.Warnings;

    /// <summary>What a person reads; empty unless the display has text.</summary>
    public string Text => Display.Text ? Work.Do(() => string.Join("\n", Sections().Where(section => section.Length > 0))) : "";

    /// <summary>What a person should still be told, beside a file that takes the place of the text.</summary>
    public virtual string Aside => Display.Text || Display.Json ? "" : Brief();

    private protected Display Display { get; }

    private protected Work Work { get; }

    /// <summary>Asks a question, and writes the display's files.</summary>
    /// <param name="request">The question.</param>
    /// <param name="display">What will be shown.</param>
    /// <param name="work">How to carry it out.</param>
    /// <param name="known">An earlier answer to the same request, which is used if it holds what the display needs.</param>
    public static View Of(Request request, Display display, Work work, Answer? known = null) =>
        work.Do(() =>
        {
            string? set = request is SolverRequest { Set.Count: > 0 } solver ? string.Join(", ", solver.Set) : null;

            // What is set may be only a first guess.
            set =
                set is not null && request is (FitRequest or RankRequest or BacktestRequest or PetabRequest)
                    ? $"{set} before the fit"
                    : set;
            var inquiry = new Inquiry(display with { Values = display.Values ?? set }, work, known);
            View view = request switch
            {
                RunRequest run => new RunView(run, inquiry),
                ChanceRequest chance => new ChanceView(chance, inquiry),
                ShowRequest => new ShowView(request, inquiry),
                ConvertRequest => new ConvertView(request, inquiry),
                AnalyzeRequest => new AnalyzeView(request, inquiry),
                CompareRequest => new CompareView(request, inquiry),
                SweepRequest => new SweepView(request, inquiry),
                SensitivityRequest => new SensitivityView(request, inquiry),
                FindRequest => new FindView(request, inquiry),
                PhaseRequest => new PhasePlaneView(request, inquiry),
                BifurcateRequest => new BifurcateView(request, inquiry),
                DataRequest => new DataView(request, inquiry),
                FitRequest => new FitView(request, inquiry),
                RankRequest => new RankView(request, inquiry),
                FitEachRequest each => new FitEachView(each, inquiry),
                BacktestRequest or ScoreRequest => new ScoreView(request, inquiry),
                PetabRequest => new PetabView(request, inquiry),
                ReportRequest => new ReportView(request, inquiry),
                _ => throw new UnreachableException($"{request.GetType().Name} has no view."),
            };
            view.WriteFiles();
            return view;
        });

    /// <summary>The picture as SVG or as PNG.</summary>
    /// <exception cref="InputException">The answer has none.</exception>
    public byte[] Picture(bool asSvg) => Work.Do(() => Draw(asSvg));

    /// <summary>The answer's JSON on one line, with what the display adds to it.</summary>
    public void WriteJson(Stream stream) =>
        Work.Do(() =>
        {
            Chart? chart = Display.Page ? Scaled(PageChart()) : null;
            JsonReport.Write(stream, Warnings, Display.Wording, json =>
            {
                Answer.WriteKeys(json, Display.Wording);
                if (Display.Latex && Latex() is { } latex)
                {
                    json.WriteString("latex", latex);
                }

                if (Display.Page)
                {
                    json.WriteObject("page", () =>
                    {
                        // The page has no painter for these two. It sets bars itself, and shows a map as a picture.
                        ChartJson.Write(json, "chart", chart is { Layers: [HeatMap or RankedBars] } ? null : chart);
                        json.WriteString("picture", chart is { Layers: [HeatMap] } ? Convert.ToBase64String(Draw(asSvg: true)) : null);
                        WritePage(json);
                    });
                }
            });
            return stream;
        });

    /// <summary>The picture with its title, its pins and its values; null where there is none.</summary>
    internal Figure? Drawn()
    {
        string? title = Display.Title is { } own ? Printable.Text(own) : null;
        if (Scaled(Chart()) is not { } chart)
        {
            return Diagram() is { } diagram ? DiagramRenderer.Draw(diagram with { Title = title ?? diagram.Title }) : null;
        }

        string? values = Display.Values is { Length: > 0 } known ? $"With {Printable.Text(known)}." : null;
        string note = $"{values} {chart.Note}".Trim();
        return ChartRenderer.Draw(
            Pin.Behind(chart, Display.Pins) with
            {
                Title = title ?? chart.Title,
                Note = note.Length > 0 ? note : null,
            }
        );
    }

    /// <summary>What the page says of the answer, for a document.</summary>
    internal virtual IEnumerable<Block> Findings() => TextBlocks.Of(PageText());

    private protected static InputException NotAs(string ending) =>
        new(Code.BadRequest, $"This result cannot be had as {ending.TrimStart('.').ToUpperInvariant()}.", "Choose another view.");

    private protected abstract IEnumerable<string> Sections();

    private protected virtual string Brief() => "";

    private protected virtual string? Latex() => null;

    private protected virtual Chart? Chart() => null;

    private protected virtual FlowDiagram? Diagram() => null;

    private protected virtual Chart? PageChart() => Chart();

    /// <summary>The tables and sentences beneath the page's chart.</summary>
    private protected virtual string PageText() => "";

    private protected virtual void WritePage(Utf8JsonWriter json) => json.WriteString("text", PageText());

    private protected virtual void WriteFiles() => Display.File?.Write(stream => WriteFile(stream, Display.File));

    private protected abstract void WriteFile(Stream stream, FileTarget file);

    /// <summary>For an answer whose file is its text.</summary>
    private protected static void WriteText(Stream stream, FileTarget file, string text) =>
        stream.Write(file.Ending == ".csv" ? throw NotAs(file.Ending) : Encoding.UTF8.GetBytes(text));

    /// <summary>A chart as text: in colour on a screen, plain in a pipe.</summary>
    private protected string Sketch(Chart chart) =>
        Display.ScreenWidth() is int width
            ? TerminalChart.Render(Scaled(chart)!, Math.Clamp(width - 1, 40, 110), 20, colour: true)
            : TerminalChart.Render(Scaled(chart)!, 78, 20, colour: false);

    // The vertical axis of a heat map is a varied value.
    private Chart? Scaled(Chart? chart) => Display.Log && chart is { Layers: not [HeatMap] } ? chart with { LogY = true } : chart;

    private byte[] Draw(bool asSvg)
    {
        Figure figure = Drawn() ?? throw NotAs(asSvg ? "svg" : "png");
        return asSvg ? figure.Svg() : figure.Png();
    }
}

/// <summary>What a view is made for.</summary>
internal sealed record Inquiry(Display Display, Work Work, Answer? Known)
{
    /// <summary>For a question whose answer is the same for any display.</summary>
    public T Ask<T>(Request request)
        where T : Answer => Known as T ?? (T)request.Ask(Work);

    /// <summary>For a question that gathers only what is shown. An earlier answer can still give its table.</summary>
    public T Ask<T, TOutputs>(Request request, Func<TOutputs, TOutputs> tuning)
        where T : Answer => (IsForTable ? Known as T : null) ?? (T)request.Ask(Work with { Tuning = tuning });

    public bool IsForTable => Display is { Text: false, Picture: false, Json: false };
}
