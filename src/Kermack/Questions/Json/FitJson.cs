using System.Globalization;
using System.Text.Json;
using Kermack.Ensembles;
using Kermack.Inference;
using Kermack.Inference.Forecasts;
using Kermack.Inference.Particles;
using Kermack.Questions.Wording;

namespace Kermack.Questions.Json;

internal static class FitJson
{
    /// <summary><c>median</c>, <c>q025</c>, <c>q25</c>, as in the summaries of other commands.</summary>
    public static string NameOf(double level) => level == 0.5 ? "median" : "q" + level.ToString("0.00#", CultureInfo.InvariantCulture)[2..];

    /// <summary>What the times of the curves are called.</summary>
    public static string TimeKey(FitAnswer report) =>
        report.CurveColumns.Any(column => column.Name == "t") ? report.Binding.Model.Parts.TimeName : "t";

    public static void Write(Utf8JsonWriter json, FitAnswer report)
    {
        void WriteTimes(double[] times)
        {
            json.WriteValues("t", times);
            if (report.IsDated)
            {
                json.WriteStrings("dates", times.Select(report.Binding.TimeText));
            }
        }

        void WriteCurves(int scenario) => json.WriteObjectOrNull("curves", report.Curves.ElementAtOrDefault(scenario), bands =>
            {
                // A curve may have the name that one of the other keys has.
                json.WriteValues(TimeKey(report), bands.Times);
                if (report.IsDated)
                {
                    json.WriteStrings(bands.Curves.ContainsKey("dates") ? "dates()" : "dates", bands.Times.Select(report.Binding.TimeText));
                }

                foreach ((string name, IReadOnlyList<Distribution> curve) in bands.Curves)
                {
                    JobJson.WriteCurve(json, name, curve);
                }
            });

        Write(json, report.Fit);
        json.WriteString("start_date", report.IsDated ? report.Binding.TimeText(0) : null);
        json.WriteObjects("series", report.Fit.Series, fitted =>
        {
            json.WriteString("column", fitted.Series.Name);
            json.WriteValue("deviation", fitted.Series.IsPooled ? fitted.Spreads[0] : null);
            WriteTimes(fitted.Series.Times);
            json.WriteValues("observed", fitted.Series.Exact);
            DataAnswer.WriteCensored(json, "censored", fitted.Series.Censored);
            json.WriteValues("fitted", fitted.Expected);
            json.WriteValues("residuals", fitted.Residuals);
        });
        if (report.Fit.Filter is { } filter)
        {
            json.WriteValue("log_likelihood_se", filter.Error);
            json.WriteObject("filter", () =>
            {
                json.WriteString("method", filter.Method.ToString().ToLowerInvariant());
                json.WriteValue("step", filter.Leap);
                json.WriteNumber("particles", filter.Particles);
                json.WriteNumber("filters", FilterReport.Filters);
                WriteTimes(filter.Times);
                json.WriteValues("log_likelihood", filter.Conditionals);
                json.WriteValues("ess", filter.Effective);
            });
        }

        WriteCurves(0);
        json.WriteObjects("forecasts", report.Forecasts.Index(), each =>
        {
            Forecast forecast = each.Item;
            json.WriteString("scenario", forecast.Scenario);
            WriteEstimates(json, "measures", forecast.Measures, report.Fit);
            json.WriteObjects("series", forecast.Series, prediction =>
            {
                json.WriteString("column", prediction.Series.Name);
                WriteTimes(prediction.Series.Times);
                Array.ForEach(Prediction.Levels, level => json.WriteValues(FitJson.NameOf(level), prediction.At(level)));
            });
            WriteCurves(each.Index);
        });
    }

    /// <summary>The keys that any problem has, whatever its data came from.</summary>
    public static void Write(Utf8JsonWriter json, FitResult fit)
    {
        json.WriteValue("log_likelihood", fit.LogLikelihood);
        json.WriteValue("aic", fit.Aic);
        WriteEstimates(json, "parameters", fit.Parameters, fit);
        WriteEstimates(json, "measures", fit.Measures, fit);
        json.WriteNumber("observations", fit.Problem.Rows);
        json.WriteNumber("starts", fit.IsSearched ? fit.Searches.All.Count : 0);
        json.WriteNumber("starts_agreeing", fit.IsSearched ? fit.Searches.Agreeing : 0);
        json.WriteNumber("seed", fit.Options.Seed);
        if (fit.Chains is { } chains)
        {
            json.WriteNumber("chains", chains.Length);
            json.WriteNumber("samples", chains[0].Draws.Length);
            json.WriteNumber("divergences", chains.Sum(chain => chain.Divergences));
        }
    }

    public static void WriteEstimates(
        Utf8JsonWriter json,
        string key,
        IReadOnlyDictionary<string, Estimate> estimates,
        FitResult? fit = null
    ) => json.WriteObject(key, () =>
        {
            foreach ((string name, Estimate estimate) in estimates)
            {
                json.WriteObject(name, () =>
                {
                    json.WriteValue("estimate", estimate.Value);
                    json.WriteValue("lower", estimate.Lower);
                    json.WriteValue("upper", estimate.Upper);
                    if (fit is not null && FitDates.Of(fit, name, estimate) is [var date, var first, var last])
                    {
                        json.WriteString("date", date);
                        json.WriteString("lower_date", first);
                        json.WriteString("upper_date", last);
                    }

                    if (estimate.Posterior is { } posterior)
                    {
                        json.WriteValue("mean", posterior.Mean);
                        json.WriteValue("sd", posterior.StandardDeviation);
                        json.WriteValue("rhat", posterior.RHat);
                        json.WriteValue("ess", posterior.EffectiveSamples);
                        json.WriteValue("ess_tail", posterior.TailEffectiveSamples);
                    }
                });
            }
        });
}
