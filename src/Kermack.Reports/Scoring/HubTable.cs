using Kermack.Inference.Scoring;
using Kermack.Questions;
using Kermack.Reports.Output;
using Kermack.Reports.Views;
using Kermack.Tables;

namespace Kermack.Reports.Scoring;

/// <summary>Writes forecasts in the hubs' format.</summary>
internal static class HubTable
{
    public static QuantileForecast[] Of(FitAnswer fit, string location, Display display) =>
        HubForecasts.UpTo(fit.Fit, fit.End, location, display.Targets);

    public static void Write(IEnumerable<QuantileForecast> forecasts, bool isDated, Stream stream, FileTarget file)
    {
        using var csv = new CsvRows(stream, file.Separator);
        void Time(double time)
        {
            if (isDated)
            {
                csv.Text(TimeTable.Text(time, isDated));
            }
            else
            {
                csv.Numbers(time);
            }
        }

        csv.Header(HubFile.Headings);
        foreach (QuantileForecast forecast in forecasts)
        {
            foreach ((double level, double value) in forecast.Levels.Zip(forecast.Quantiles))
            {
                Time(forecast.Reference);
                csv.Text(forecast.Target);
                csv.Numbers(forecast.Horizon);
                Time(forecast.End);
                csv.Text(forecast.Location);
                csv.Text(HubFile.Quantile);
                csv.Numbers(level, value);
                csv.EndRow();
            }
        }
    }
}
