using System.CommandLine;
using Kermack.Cli.Commands;
using Kermack.Cli.Jobs;
using Kermack.Questions;
using Kermack.Reports.FrontEnds;
using Kermack.Reports.Views;

namespace Kermack.Cli.Flags;

/// <summary>The flag that repeats a fit for each label in a column.</summary>
internal sealed class EachFlag(KermackCommand command)
{
    private readonly Option<string?> _each = command.Flag<string?>(
        "--each",
        "Fit the rows of each label in this column by themselves.",
        "COLUMN"
    );

    public Option Option => _each;

    /// <summary>Makes the fits under a progress bar; null where the flag is not given.</summary>
    public View? Fitted(ParseResult call, Terminal terminal, FittingRequest fit, Display display, Work work)
    {
        if (call.GetValue(_each) is not { } column)
        {
            return null;
        }

        // The fits and then their bands each have a bar, which is wiped before anything is printed.
        ProgressBar? bar = null;
        void Show(Progress progress)
        {
            bar ??= new ProgressBar(terminal) { Unit = "fits" };
            if (progress.Done < progress.Total)
            {
                bar.Show(progress);
            }
            else if (progress.Total > 0)
            {
                bar.Dispose();
                bar = null;
            }
        }

        var request = new FitEachRequest(
            fit as FitRequest
                ?? throw Fault.Input(Fault.BadCall, "--each is for one model.", "To rank models, choose one label with --filter."),
            column
        );
        return View.Of(request, display, work with { Progress = Show });
    }
}
