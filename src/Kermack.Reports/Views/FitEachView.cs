using System.Text;
using Kermack.Diagnostics;
using Kermack.Questions;
using Kermack.Reports.Charts;
using Kermack.Reports.Fits;
using Kermack.Reports.Output;
using Kermack.Reports.Scoring;

namespace Kermack.Reports.Views;

/// <summary>Shows a fit for each label, by gathering what the view of each fit shows.</summary>
internal sealed class FitEachView(FitEachRequest request, Inquiry inquiry) : View(inquiry)
{
    private readonly List<Diagnostic> _unshown = [];

    public override FitEachAnswer Answer { get; } = inquiry.Ask<FitEachAnswer>(request);

    public override IReadOnlyList<Diagnostic> Warnings => [.. Answer.Warnings, .. _unshown.Distinct()];

    private protected override IEnumerable<string> Sections() =>
        [
            FitEachText.Heading(Answer) + FitText.Remarks(Answer.Fits.Values, Display.Wording),
            FitEachText.Estimates(Answer),
            FitEachText.Bands(Answer),
            Parted(Display.File),
            Parted(Display.Draws),
        ];

    private protected override string Brief() => FitEachText.Estimates(Answer);

    private protected override Chart Chart() =>
        FitEachChart.Of(
            Answer,
            ForEach("is left out of the plot", fit => FitCharts.Of(fit, Display.Log), FitEachChart.Room(Answer.Fits.Values.First()))
        );

    private protected override void WriteFiles()
    {
        Write(Display.Draws, file => new Display { Draws = file });
        if (Display is { Targets.Count: > 0, File: { } table })
        {
            var parts = ForEach("is left out of the file", fit => HubTable.Of(fit, "", Display));
            var forecasts = parts.SelectMany(part => part.Shown, (part, each) => each with { Location = part.Label });
            table.Write(stream => HubTable.Write(forecasts, Answer.Fits.Values.First().IsDated, stream, table));
            return;
        }

        Write(Display.File, file => new Display { File = file });
    }

    private protected override void WriteFile(Stream stream, FileTarget file) => throw NotAs(file.Ending);

    // A model is one fit's own, and so are the types of a Parquet file's columns.
    private static bool IsParted(FileTarget? file) => file?.Ending is ".epi" or ".parquet";

    private string Parted(FileTarget? file) =>
        IsParted(file)
            ? Printable.Text($"Each {Answer.Column} has its own {file!.Ending} file, with the label at the end of the name.\n")
            : "";

    private void Write(FileTarget? file, Func<FileTarget, Display> display)
    {
        if (file is null)
        {
            return;
        }

        List<(string Label, byte[] Bytes)> parts = ForEach("is left out of the file", fit =>
        {
            using var bytes = new MemoryStream();
            Of(request.Fit, display(new FileTarget(file.Ending, write => write(bytes))), Work, fit);
            return bytes.ToArray();
        });
        if (IsParted(file))
        {
            parts.ForEach(part =>
                (file.Labelled?.Invoke(part.Label) ?? throw NotAs(file.Ending)).Write(stream => stream.Write(part.Bytes))
            );
            return;
        }

        // The tables have the same headings, and are set one under the other with their labels in front.
        file.Write(stream =>
        {
            using var csv = new CsvRows(stream, file.Separator);
            foreach ((int at, (string label, byte[] bytes)) in parts.Index())
            {
                foreach ((int row, string line) in Encoding.UTF8.GetString(bytes).TrimEnd('\n').Split('\n').Index().Skip(at == 0 ? 0 : 1))
                {
                    csv.Text(row == 0 ? Answer.Column : label);
                    csv.EndRow(line);
                }
            }
        });
    }

    // The bands of a fit are made only when they are shown, and can fail where the fit did not.
    private List<(string Label, T Shown)> ForEach<T>(string lack, Func<FitAnswer, T> show, int most = int.MaxValue)
    {
        List<(string, T)> shown = [];
        List<KeyValuePair<string, FitAnswer>> fits = [.. Answer.Fits.Take(most)];
        foreach ((int at, (string label, FitAnswer fit)) in fits.Index())
        {
            Work.Progress?.Invoke(new Progress($"{Printable.Text(label)}: Working out the bands", at, fits.Count));
            try
            {
                shown.Add((label, show(fit)));
            }
            catch (KermackException failure) when (shown.Count > 0 || at < fits.Count - 1)
            {
                _unshown.Add(Answer.Failed(label, lack, failure.Diagnostics));
            }
        }

        Work.Progress?.Invoke(new Progress("The bands are done", fits.Count, fits.Count));
        return shown;
    }
}
