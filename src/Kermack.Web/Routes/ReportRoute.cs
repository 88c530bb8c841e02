using Kermack.Questions;
using Kermack.Reports.FrontEnds;
using Kermack.Reports.Pages;

namespace Kermack.Web.Routes;

/// <summary>The report, with the command that makes it again from the downloaded model.</summary>
internal static class ReportRoute
{
    public static Reply Answer(Call call)
    {
        (string ending, string type) = KindOf(call.Question.Format);
        var request = new ReportRequest(call.Model) { Data = call.Question.Data is null ? null : Requests.Table(call.Question) };
        return call.File(call.Completed(request) with { Seed = null }, call.Display with { Command = [.. Command(call)] }, ending, type);
    }

    public static (string Ending, string Type) KindOf(Format format) =>
        format switch
        {
            Format.Html => (".html", "text/html; charset=utf-8"),
            Format.Docx => (".docx", "application/vnd.openxmlformats-officedocument.wordprocessingml.document"),
            _ => throw Fault.Input(Fault.BadRequest, "A report needs a format.", "Give html or docx."),
        };

    private static IEnumerable<string> Command(Call call)
    {
        (Question question, DataQuestion? data) = (call.Question, call.Question.Data);
        static string? Choice(Enum? value) => value?.ToString().ToLowerInvariant();
        static string? Number(double? value) => value is double known ? Words.Exact(known) : null;
        (string Flag, string? Value)[] flags =
        [
            .. question.Set.Select(each => ("--set", $"{each.Key}={Number(each.Value)}")),
            .. call.Measures.Select(measure => ("--measure", measure)),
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
        return new[] { "report", question.Name + Editor.EndingOf(call.Model, question.Model), data?.File }
            .OfType<string>()
            .Concat(flags.Where(each => each.Value is not null).SelectMany(each => new[] { each.Flag, each.Value! }));
    }
}
