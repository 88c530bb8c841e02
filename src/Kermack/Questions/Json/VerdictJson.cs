using System.Text.Json;
using Kermack.Analysis;

namespace Kermack.Questions.Json;

/// <summary>What becomes of the model, as JSON: the run to its end, and the long run.</summary>
internal static class VerdictJson
{
    public static void Write(Utf8JsonWriter json, ModelAnalysis analysis)
    {
        if (analysis.Course is not { } course)
        {
            Array.ForEach(["run", "final_size_of", "hosts_lost", "verdict"], json.WriteNull);
            return;
        }

        Model model = analysis.Model;
        json.WriteObject("run", () =>
        {
            json.WriteValue("end", course.Seen.End);
            json.WriteNamed("state", model.Layout.Compartments, course.Seen.State);
            json.WriteObjects("hosts", course.Seen.Passages, passage =>
            {
                json.WriteStrings("infected", Caseload.Names(model, passage.Population.Infected));
                json.WriteNumber("waves", passage.Waves);
                json.WriteValue("peak", passage.Peak);
                json.WriteValue("peak_time", passage.PeakTime);
                json.WriteValue("new_infections", passage.Cases);
            });
        });
        json.WriteNamed("final_size_of", course.FinalSizes.Select(each => each.Name), course.FinalSizes.Select(each => each.Size));
        json.WriteStrings("hosts_lost", course.Lost.Select(population => population.Name));
        json.WriteString("verdict", Word(course.Verdict));
    }

    public static string? Word(Verdict verdict) =>
        verdict switch
        {
            Verdict.NeverStarts => "never starts",
            Verdict.DiesOut => "dies out",
            Verdict.BreaksOutOnce => "breaks out once",
            Verdict.Lingers => "lingers",
            Verdict.HostsDieOut => "hosts die out",
            Verdict.Settles => "settles",
            Verdict.Oscillates => "oscillates",
            Verdict.Escapes => "escapes",
            _ => null,
        };
}
