using System.Globalization;
using Kermack.Inference;
using Kermack.Inference.Forecasts;
using Kermack.Reports.Output;

namespace Kermack.Reports.Fits;

/// <summary>A fit's tables as CSV.</summary>
internal static class FitTables
{
    /// <summary><c>median</c>, <c>q025</c>, <c>q25</c>, as in the summaries of other commands.</summary>
    public static string NameOf(double level) => level == 0.5 ? "median" : "q" + level.ToString("0.00#", CultureInfo.InvariantCulture)[2..];

    /// <summary>A row for each scenario, series, time and quantile.</summary>
    public static void WriteForecast(FitReport report, Stream stream, char separator)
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
    public static void WriteFit(FitReport report, Stream stream, char separator)
    {
        using var csv = new CsvRows(stream, separator);
        csv.Header([.. RowHeadings(report), "observed", "fitted", "residual", .. Prediction.Levels.Select(NameOf)]);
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

    /// <summary>The posterior's draws by column: the chain and the draw from 1, each fitted value, and each measure.</summary>
    public static List<(string Name, double[] Values)> Draws(FitResult fit)
    {
        double[][] draws = [.. fit.Chains!.SelectMany(chain => chain.Draws)];
        int each = fit.Chains![0].Draws.Length;
        List<(string Name, double[] Values)> columns =
        [
            ("chain", [.. draws.Select((_, at) => (at / each) + 1.0)]),
            ("draw", [.. draws.Select((_, at) => (at % each) + 1.0)]),
            .. fit.Parameters.Keys.Select((name, k) => (name, Array.ConvertAll(draws, draw => draw[k]))),
            .. fit.Measures.Keys.Zip(fit.MeasureDraws),
        ];
        return [.. columns.DistinctBy(column => column.Name)];
    }

    public static void WriteDraws(FitResult fit, Stream stream, char separator)
    {
        using var csv = new CsvRows(stream, separator);
        List<(string Name, double[] Values)> columns = Draws(fit);
        csv.Header(columns.Select(column => column.Name));
        for (int row = 0; row < columns[0].Values.Length; row++)
        {
            csv.Numbers([.. columns.Select(column => column.Values[row])]);
            csv.EndRow();
        }
    }

    public static void WriteDrawsAsParquet(FitResult fit, Stream stream)
    {
        List<(string Name, double[] Values)> columns = Draws(fit);
        (int count, int certain) = (columns[0].Values.Length, Math.Min(2 + fit.Parameters.Count, columns.Count));
        var parquet = new ParquetRows(stream, columns.Select(column => column.Name), certain, columns.Count - certain, count);
        for (int row = 0; row < count; row++)
        {
            double[] values = [.. columns.Select(column => column.Values[row])];
            parquet.Add(values.AsSpan(0, certain), values.AsSpan(certain));
        }

        parquet.Finish();
    }

    private static string[] RowHeadings(FitReport report) => report.IsDated ? ["column", "t", "date"] : ["column", "t"];

    private static void BeginRow(CsvRows csv, FitReport report, ObservedSeries series, int row)
    {
        csv.Text(series.Name);
        csv.Numbers(series.Times[row]);
        if (report.IsDated)
        {
            csv.Text(report.Binding.TimeText(series.Times[row]));
        }
    }
}
