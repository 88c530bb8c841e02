using System.Text.Json;
using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Questions.Wording;

namespace Kermack.Questions.Json;

/// <summary>An analysis as JSON.</summary>
internal static class AnalysisJson
{
    public static void Write(Utf8JsonWriter json, ModelAnalysis analysis)
    {
        (Model model, Invasion? invasion) = (analysis.Model, analysis.Invasion);
        ExprPrinter printer = model.Printer;
        json.WriteStrings("infected", analysis.Infected);
        json.WriteStrings("susceptible", model.Infection.Susceptible);
        json.WriteObjects("other_readings", analysis.Rivals, rival =>
        {
            json.WriteStrings("infected", rival.Infected);
            json.WriteValue("r0", rival.Number);
        });
        json.WriteStrings("conserved", analysis.Conserved.Select(printer.Print));
        json.WriteNamed("held", analysis.Held.Select(held => printer.Print(held.What)), analysis.Held.Select(held => held.Value));
        json.WriteObjectOrNull("r0", analysis.ReproductionNumber, number =>
        {
            json.WriteValue("value", number.Value);
            json.WriteString("formula", number.Formula);
            json.WriteStrings("positive", (number.Formula is null ? [] : invasion!.Matrices!.Assumptions).Select(printer.Print));
            json.WriteValue("at_start", number.AtStart);
        });
        json.WriteObjectOrNull("threshold", invasion?.Threshold is { Exists: true } ? invasion.Threshold : null, threshold =>
            json.WriteValue(model.Infection.Susceptible[0], threshold.Value)
        );
        json.WriteValue("herd_immunity", analysis.HerdImmunity);
        HostImmunity[] hosts = invasion?.ImmunityOfHosts ?? [];
        void OfHosts(string key, Func<HostImmunity, double> value) =>
            json.WriteNamed(
                key,
                hosts.Where(host => !double.IsNaN(value(host))).Select(host => host.Names[0]),
                hosts.Select(value).Where(each => !double.IsNaN(each))
            );
        OfHosts("herd_immunity_of", host => host.Share);
        OfHosts("threshold_of", host => host.Threshold);
        json.WriteValue("growth_rate", analysis.GrowthRate);
        json.WriteValue("doubling_time", analysis.DoublingTime);
        json.WriteValue("final_size", analysis.FinalSize);
        json.WriteObject("shares", () =>
            Array.ForEach(invasion?.Shares ?? [], shares =>
                json.WriteNamed(shares.Index, shares.Groups.Select(group => group.Group), shares.Groups.Select(group => group.Share))
            )
        );
        json.WriteObjects("equilibria", analysis.Equilibria.Zip(analysis.Worked), each =>
            Equilibrium(json, printer, each.First, each.Second)
        );
        json.WriteBoolean("complete", analysis.HasAllEquilibria);
        json.WriteString("orbit", analysis.Orbit is { } orbit ? printer.Print(orbit.Left - orbit.Right) : null);
        VerdictJson.Write(json, analysis);
    }

    private static void Equilibrium(Utf8JsonWriter json, ExprPrinter printer, Equilibrium point, WorkedEquilibrium each)
    {
        json.WriteString("kind", KindWords.Of(point.Kind));
        json.WriteNamed("state", point.State.Keys, point.State.Values);
        json.WriteObject("formulas", () =>
        {
            foreach ((string name, string? formula) in point.Formulas)
            {
                json.WriteString(name, formula);
            }
        });
        json.WriteObjects("eigenvalues", Enumerable.Range(0, Math.Max(point.Eigenvalues.Count, each.Eigenvalues.Length)), at =>
        {
            json.WriteValue("re", at < point.Eigenvalues.Count ? point.Eigenvalues[at].Real : null);
            json.WriteValue("im", at < point.Eigenvalues.Count ? point.Eigenvalues[at].Imaginary : null);
            json.WriteString("formula", each.Eigenvalues.ElementAtOrDefault(at) is { } formula ? printer.Print(formula) : null);
        });
        json.WriteString("stability", KindWords.Of(point.Stability));
        json.WriteString("type", KindWords.Of(point.Type));
        json.WriteValue("period", point.Period);
        json.WriteStrings("free", point.Free);
        json.WriteStrings("withheld", each.Withheld.Select(claim => KindWords.Of(claim)!));
    }
}
