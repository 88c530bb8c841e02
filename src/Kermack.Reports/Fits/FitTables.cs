using Kermack.Diagnostics;
using Kermack.Ensembles;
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
    /// <summary>A row for each scenario, series, time and quantile. Any curves follow, and a last column then tells the two apart.</summary>
    public static void WriteForecast(FitAnswer report, Stream stream, char separator)
    {
        using var csv = new CsvRows(stream, separator);
        csv.Header([
            "scenario",
            .. RowHeadings(report),
            "quantile",
            "value",
            .. report.Curves.Count > 0 ? ["kind"] : Array.Empty<string>(),
        ]);
        void Row(string scenario, string column, double time, double level, double value, string kind)
        {
            csv.Text(scenario);
            BeginRow(csv, report, column, time);
            csv.Numbers(level, value);
            if (report.Curves.Count > 0)
            {
                csv.Text(kind);
            }

            csv.EndRow();
        }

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
                    Row(scenario, prediction.Series.Name, prediction.Series.Times[row], level, value, "observation");
                }
            }
        }

        foreach (CurveBands bands in report.Curves)
        {
            foreach ((string name, IReadOnlyList<Distribution> curve) in bands.Curves)
            {
                foreach ((double time, Distribution values) in bands.Times.Zip(curve))
                {
                    Array.ForEach(CurveLevels.All, level => Row(bands.Scenario, name, time, level, CurveLevels.Of(values, level), "curve"));
                }
            }
        }
    }

    /// <summary>A row for each time, with the statistics of each curve as stochastic runs have them.</summary>
    public static void WriteCurves(FitAnswer report, Stream stream, char separator)
    {
        using var csv = new CsvRows(stream, separator);
        CurveBands bands = report.Curves[0];
        csv.Header([
            FitJson.TimeKey(report),
            .. report.IsDated ? ["date"] : Array.Empty<string>(),
            .. bands.Curves.Keys.SelectMany(name => JobJson.Summary.Select(statistic => $"{name}_{statistic.Key}")),
        ]);
        foreach ((int row, double time) in bands.Times.Index())
        {
            WriteTime(csv, report, time);
            csv.Numbers([.. bands.Curves.Values.SelectMany(curve => JobJson.Summary.Select(statistic => statistic.Of(curve[row])))]);
            csv.EndRow();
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
                BeginRow(csv, report, fitted.Series.Name, fitted.Series.Times[row]);
                csv.Observed(fitted.Series.Values[row], fitted.Series.Censored?[row]);
                csv.Numbers([expected[row], residuals[row], .. band.Quantiles[row]]);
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

    private static void BeginRow(CsvRows csv, FitAnswer report, string column, double time)
    {
        csv.Text(column);
        WriteTime(csv, report, time);
    }

    private static void WriteTime(CsvRows csv, FitAnswer report, double time)
    {
        csv.Numbers(time);
        if (report.IsDated)
        {
            csv.Text(report.Binding.TimeText(time));
        }
    }
}
