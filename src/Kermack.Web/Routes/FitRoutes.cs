using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Language.Reading;
using Kermack.Reports.Charts;
using Kermack.Reports.Fits;
using Kermack.Tables;

namespace Kermack.Web.Routes;

/// <summary>How an uploaded table is read, and the fit to it.</summary>
internal static class FitRoutes
{
    public static Reply Data(Call call)
    {
        Dataset data = Read(call);
        var report = new DataReport(data, [.. data.Columns], PageWording.Of);
        return call.Answer(
            () => DataPreview.Of(call, data) ?? report.Chart(),
            report.WriteCsv,
            () => data.Table.Warnings,
            report.Write,
            json => json.WriteString("text", report.Text())
        );
    }

    public static Reply Fit(Call call)
    {
        FitReport report = Fitted(call);
        Chart Chart()
        {
            call.Progress = new Progress("Working out the bands");
            return FitCharts.Of(report, call.Question.Log);
        }

        return call.Answer(
            Chart,
            report.Forecasts.Length > 0
                ? (stream, separator) => FitTables.WriteForecast(report, stream, separator)
                : (stream, separator) => FitTables.WriteFit(report, stream, separator),
            () => report.Warnings,
            json => FitJson.Write(json, report),
            json =>
            {
                json.WriteString(
                    "text",
                    string.Join('\n', FitText.Estimates(report.Fit), FitText.Method(report.Fit), FitText.Forecasts(report))
                );
                json.WriteString(
                    "fitted_model",
                    call.Model.Parts.Text is null ? null : ValueRewriter.Rewrite(call.Model, report.Fit.Model)
                );
            }
        );
    }

    private static FitReport Fitted(Call call)
    {
        (Question question, Dataset data) = (call.Question, Read(call));
        var binding = new DataBinding(call.Model, data);
        var options = new FitOptions
        {
            Measures = [.. call.Measures.Select(measure => measure.Text)],
            Bayes = question.Bayes,
            Seed = question.Seed,
            Threads = Call.Threads,
            Solver = call.Options,
        };
        call.Progress = new Progress(question.Bayes ? "Sampling the posterior" : "Searching for the best fit");
        return new FitReport(call.Title, binding, options, binding.Last + question.Forecast, question.Scenarios);
    }

    public static Dataset Read(Call call)
    {
        if (call.Question.Data is not { } asked || call.Question.Files.GetValueOrDefault(asked.File) is not { } bytes)
        {
            throw new InputException(
                Code.BadRequest,
                "No table of observations came with the request.",
                "Drop a CSV or Excel file on the Fit view."
            );
        }

        TableOptions options = TableFlags.Options([.. asked.Filters.Select(filter => $"--filter {filter}")]) with
        {
            TimeColumn = asked.TimeColumn,
            Sheet = asked.Sheet,
            Dates = asked.Dates,
            Weeks = asked.Weeks,
            DecimalMark = asked.Decimal,
            Count = asked.Count,
            Cancellation = call.Cancellation,
        };
        return Dataset.Read(new MemoryStream(bytes), asked.File, options).Differencing(asked.Difference).Between(asked.From, asked.To);
    }
}
