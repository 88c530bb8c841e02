using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Reports.Documents;

namespace Kermack.Web.Routes;

/// <summary>The report, with the command that makes it again from the downloaded model.</summary>
internal static class ReportRoute
{
    public static Reply Answer(Call call)
    {
        (ReportFormat format, string type) = call.Question.Format switch
        {
            Format.Html => (ReportFormat.Html, "text/html; charset=utf-8"),
            Format.Docx => (ReportFormat.Word, "application/vnd.openxmlformats-officedocument.wordprocessingml.document"),
            _ => throw new InputException(Code.BadRequest, "A report needs a format.", "Give html or docx."),
        };
        call.Progress = new Progress("Writing the report");
        Dataset? data = call.Question.Data is null ? null : FitRoutes.Read(call);
        var options = new ReportOptions
        {
            Format = format,
            Title = call.Title,
            Solver = call.Options,
            Measures = [.. call.Measures.Select(measure => measure.Text)],
            Fit = new FitOptions { Threads = Call.Threads },
            Command = Report.CommandLine(Words(call)),
            Wording = PageWording.Of,
        };
        return Reply.Written(type, stream => Report.Write(call.Model, options, data, stream, call.Cancellation));
    }

    private static IEnumerable<string> Words(Call call)
    {
        (Question question, DataQuestion? data) = (call.Question, call.Question.Data);
        static string? Choice(Enum? value) => value?.ToString().ToLowerInvariant();
        static string? Number(double? value) => value is double known ? NumberText.Exact(known) : null;
        (string Flag, string? Value)[] flags =
        [
            .. question.Set.Select(each => ("--set", $"{each.Key}={Number(each.Value)}")),
            .. call.Measures.Select(measure => ("--measure", measure.Text)),
            ("--until", Number(question.Until)),
            ("--method", question.Method == default ? null : Choice(question.Method)),
            ("--step", Number(question.Step)),
            .. (data?.Filters ?? []).Select(filter => ("--filter", filter)),
            .. (data?.Difference ?? []).Select(column => ("--difference", column)),
            ("--from", data?.From),
            ("--to", data?.To),
            ("--time-column", data?.TimeColumn),
            ("--sheet", data?.Sheet),
            ("--dates", Choice(data?.Dates)),
            ("--weeks", Choice(data?.Weeks)),
            ("--decimal", Choice(data?.Decimal)),
            ("--count", Choice(data?.Count)),
            ("--out", $"{question.Name}.{Choice(question.Format)}"),
        ];
        string ending =
            call.Model.Parts.Text is not null ? ".epi"
            : question.Model.TrimStart().StartsWith('<') ? ".xml"
            : ".ode";
        return new[] { "report", question.Name + ending, data?.File }
            .OfType<string>()
            .Concat(flags.Where(each => each.Value is not null).SelectMany(each => new[] { each.Flag, each.Value! }));
    }
}
