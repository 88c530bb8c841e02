using System.Text.Json;
using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Reports.Output;

namespace Kermack.Reports.Analyses;

/// <summary>An analysis as JSON.</summary>
internal static class AnalysisJson
{
    public static void Write(Utf8JsonWriter json, ModelAnalysis analysis)
    {
        (Model model, Invasion? invasion) = (analysis.Model, analysis.Invasion);
        ExprPrinter printer = model.Printer;
        json.WriteStrings("infected", analysis.Infected);
        json.WriteStrings("susceptible", model.Infection.Susceptible);
        json.WriteStrings("conserved", analysis.Conserved.Select(printer.Print));
        json.WriteNamed("held", analysis.Held.Select(held => printer.Print(held.What)), analysis.Held.Select(held => held.Value));
        ObjectOrNull(json, "r0", analysis.ReproductionNumber, number =>
        {
            json.WriteValue("value", number.Value);
            json.WriteString("formula", number.Formula);
            json.WriteValue("at_start", number.AtStart);
        });
        ObjectOrNull(json, "threshold", invasion?.Threshold is { Exists: true } ? invasion.Threshold : null, threshold =>
            json.WriteValue(model.Infection.Susceptible[0], threshold.Value)
        );
        json.WriteValue("herd_immunity", analysis.HerdImmunity);
        json.WriteValue("growth_rate", analysis.GrowthRate);
        json.WriteValue("doubling_time", analysis.DoublingTime);
        json.WriteValue("final_size", analysis.FinalSize);
        json.WriteObject("shares", () =>
            Array.ForEach(invasion?.Shares ?? [], shares =>
                json.WriteNamed(shares.Index, shares.Groups.Select(group => group.Group), shares.Groups.Select(group => group.Share))
            )
        );
        json.WriteObjects("equilibria", analysis.Equilibria, each => Equilibrium(json, analysis, each));
        json.WriteBoolean("complete", analysis.HasAllEquilibria);
        json.WriteString("orbit", analysis.Orbit is { } orbit ? printer.Print(orbit.Left - orbit.Right) : null);
        json.WriteString(
            "verdict",
            analysis.Course?.Verdict switch
            {
                Verdict.NeverStarts => "never starts",
                Verdict.DiesOut => "dies out",
                Verdict.BreaksOutOnce => "breaks out once",
                Verdict.Settles => "settles",
                Verdict.Oscillates => "oscillates",
                Verdict.Escapes => "escapes",
                _ => null,
            }
        );
    }

    private static void Equilibrium(Utf8JsonWriter json, ModelAnalysis analysis, WorkedEquilibrium each)
    {
        (Model model, Equilibrium point) = (analysis.Model, each.Point);
        string[] names = analysis.System?.Compartments ?? model.Layout.Compartments;
        string? Text(Expr? formula) => formula is null ? null : model.Printer.Print(formula);

        json.WriteString("kind", EquilibriaText.Word(point.Kind));
        json.WriteNamed("state", names, names.Select(name => point.State[model.Layout[name].Index]));
        json.WriteObject("formulas", () =>
        {
            foreach ((int at, string name) in analysis.System is null ? [] : names.Index())
            {
                Expr? formula = (each.Solved ?? each.Formulas)?[at];
                json.WriteString(name, each.Residual is not null && formula!.Symbols().Any(names.Contains) ? null : Text(formula));
            }
        });
        json.WriteObjects("eigenvalues", Enumerable.Range(0, Math.Max(point.Eigenvalues.Length, each.Eigenvalues.Length)), at =>
        {
            json.WriteValue("re", at < point.Eigenvalues.Length ? point.Eigenvalues[at].Real : null);
            json.WriteValue("im", at < point.Eigenvalues.Length ? point.Eigenvalues[at].Imaginary : null);
            json.WriteString("formula", Text(each.Eigenvalues.ElementAtOrDefault(at)));
        });
        json.WriteString("stability", EquilibriaText.Word(point.Stability));
        json.WriteString("type", EquilibriaText.Word(point.Type));
        json.WriteValue("period", point.Period);
        json.WriteStrings("free", point.Family?.Free ?? []);
    }

    private static void ObjectOrNull<T>(Utf8JsonWriter json, string key, T? value, Action<T> body)
        where T : class
    {
        if (value is null)
        {
            json.WriteNull(key);
        }
        else
        {
            json.WriteObject(key, () => body(value));
        }
    }
}
