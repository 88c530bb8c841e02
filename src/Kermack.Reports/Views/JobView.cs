using Kermack.Ensembles;
using Kermack.Questions;
using Kermack.Reports.Ensembles;
using Kermack.Reports.Output;

namespace Kermack.Reports.Views;

/// <summary>A view of many runs. Their rows go to the file as they are computed, so that they take no memory.</summary>
internal abstract class JobView(Inquiry inquiry) : View(inquiry)
{
    private bool _hasStreamed;

    private protected override void WriteFiles()
    {
        if (!_hasStreamed)
        {
            base.WriteFiles();
        }
    }

    private protected override void WriteFile(Stream stream, FileTarget file)
    {
        using var csv = new CsvRows(stream, file.Separator);
        csv.Columns(((JobAnswer)Answer).Rows!);
    }

    /// <param name="request">The question.</param>
    /// <param name="inquiry">What it is asked for.</param>
    /// <param name="tuning">Says what to gather.</param>
    /// <param name="wantsRows">Whether the display's file has a row for each run.</param>
    /// <param name="sinks">Gives what else is to see the runs.</param>
    private protected T Ask<T, TOutputs>(
        Request request,
        Inquiry inquiry,
        Func<TOutputs, TOutputs> tuning,
        bool wantsRows,
        Func<Job, IRowSink[]> sinks
    )
        where T : JobAnswer
    {
        if (inquiry is { IsForTable: true, Known: T { Rows: not null } known, Display.File.Ending: not ".parquet" })
        {
            return known;
        }

        Work work = Work with { Tuning = tuning, Sinks = Display.KeepsRows ? null : sinks };
        if (!wantsRows || Display.File is not { } file)
        {
            return (T)request.Ask(work);
        }

        T? answer = null;
        IRowSink Writer(Job job, Stream stream) =>
            file.Ending == ".parquet" ? new ParquetSink(job, stream) : new CsvSink(job, stream, file.Separator);
        file.Write(stream => answer = (T)request.Ask(work with { Sinks = job => [Writer(job, stream), .. sinks(job)] }));
        _hasStreamed = true;
        return answer!;
    }
}
