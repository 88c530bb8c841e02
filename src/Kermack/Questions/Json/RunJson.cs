using System.Text.Json;
using Kermack.Questions.Gathering;
using Kermack.Questions.Wording;

namespace Kermack.Questions.Json;

internal static class RunJson
{
    public static void Write(Utf8JsonWriter json, StepComparison steps)
    {
        void Each(string key, Func<int, double> of) =>
            json.WriteNamed(key, steps.Measures.Select(measure => measure.Text), [.. steps.Measures.Select((_, at) => of(at))]);
        Each("accurate_values", at => steps.Accurate.Values[at]);
        json.WriteObjects("steps", steps.Trials.Index(), trial =>
        {
            json.WriteValue("step", trial.Item.Step);
            Each("values", at => trial.Item.Values[at]);
            Each("errors", at => steps.Error(trial.Index, at));
            Each("orders", at => steps.Order(trial.Index, at));
        });
    }

    public static void Write(Utf8JsonWriter json, RunResult result)
    {
        Model model = result.Request.Run.Model;
        json.WriteString("title", model.Title);
        json.WriteString("time_unit", model.TimeUnit);
        json.WriteString("start_date", Calendar.Date(model, 0));
        json.WriteObject("series", () =>
        {
            json.WriteValues(result.TimeKey, result.Series!.Times);
            foreach ((int at, string name) in result.Series.Names.Index())
            {
                json.WriteValues(name, result.Series.Column(at));
            }
        });
        json.WriteNamed("measures", result.Request.Measures.Select(measure => measure.Text), result.Measures);
        json.WriteObjects("events", result.Trajectory.Events, occurrence =>
        {
            json.WriteValue("t", occurrence.Time);
            json.WriteString("event", occurrence.Label);
        });
        if (result.Deviations.Length > 0)
        {
            json.WriteNamed("accurate_final", result.Deviations.Select(each => each.Name), result.Deviations.Select(each => each.Accurate));
            json.WriteNamed(
                "final_error",
                result.Deviations.Select(each => each.Name),
                result.Deviations.Select(each => each.Value - each.Accurate)
            );
        }

        if (result.Request.WantsWorkedSteps)
        {
            json.WriteStrings("worked_steps", result.WorkedSteps.Select((step, at) => WorkedText.Of(result.Request.Run, step, at + 1)));
        }
    }
}
