using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Forecasts;
using Kermack.Questions;
using Kermack.Questions.Json;
using Kermack.Reports.Output;
using Kermack.Reports.Views;

namespace Kermack.Reports.Fits;

/// <summary>A fit's tables as CSV.</summary>
internal static class FitTables
{
    /// <summary>A row for each scenario, series, time and quantile.</summary>
    public static void WriteForecast(FitAnswer report, Stream stream, char separator)
    {
        using var csv = new CsvRows(stream, separator);
        csv.Header(["scenario", .. RowHeadings(report), "quantile", "value"]);
        foreach (
            (string scenario, Prediction prediction) in report.Forecasts.SelectMany(forecast =>
                forecast.Series.Select(each => (forecast.Scenario, each))
            )
        )
        {
            foreach ((int row, double[] quantiles) in prediction.Quantiles.Index())
            {
                foreach ((double level, double value) in Prediction.Levels.Zip(quantiles))
                {
                    csv.Text(scenario);
                    BeginRow(csv, report, prediction.Series, row);
                    csv.Numbers(level, value);
                    csv.EndRow();
                }
            }
        }
    }

    /// <summary>A row for each number of the data, with the fit and the prediction's quantiles.</summary>
    public static void WriteFit(FitAnswer report, Stream stream, char separator)
    {
        using var csv = new CsvRows(stream, separator);
        csv.Header([.. RowHeadings(report), "observed", "fitted", "residual", .. Prediction.Levels.Select(FitJson.NameOf)]);
        foreach ((FittedSeries fitted, Prediction band) in report.Fit.Series.Zip(report.Bands))
        {
            (double[] expected, double[] residuals) = (fitted.Expected, fitted.Residuals);
            for (int row = 0; row < expected.Length; row++)
            {
                BeginRow(csv, report, fitted.Series, row);
                csv.Numbers([fitted.Series.Values[row], expected[row], residuals[row], .. band.Quantiles[row]]);
                csv.EndRow();
            }
        }
    }

    /// <summary>The posterior's draws, as CSV or Parquet.</summary>
    public static void WriteDraws(FitResult? fit, Stream stream, FileTarget file)
    {
        IReadOnlyDictionary<string, IReadOnlyList<double>> draws = FitAnswer.DrawsOf(fit)
            ?? throw new InputException(Code.BadCall, "Only a posterior has draws.", $"Add {Mention.Bayes}.");
        if (file.Ending == ".parquet")
        {
            WriteParquet(draws, Math.Min(2 + fit!.Parameters.Count, draws.Count), stream);
            return;
        }

        using var csv = new CsvRows(stream, file.Separator);
        csv.Columns(draws);
    }

    // The first so many columns always have a value.
    private static void WriteParquet(IReadOnlyDictionary<string, IReadOnlyList<double>> draws, int certain, Stream stream)
    {
        int count = draws.Values.First().Count;
        var parquet = new ParquetRows(stream, draws.Keys, certain, draws.Count - certain, count);
        for (int row = 0; row < count; row++)
        {
            double[] values = [.. draws.Values.Select(column => column[row])];
            parquet.Add(values.AsSpan(0, certain), values.AsSpan(certain));
        }

        parquet.Finish();
    }

    private static string[] RowHeadings(FitAnswer report) => report.IsDated ? ["column", "t", "date"] : ["column", "t"];

    private static void BeginRow(CsvRows csv, FitAnswer report, ObservedSeries series, int row)
    {
        csv.Text(series.Name);
        csv.Numbers(series.Times[row]);
        if (report.IsDated)
        {
            csv.Text(report.Binding.TimeText(series.Times[row]));
        }
    }
}
