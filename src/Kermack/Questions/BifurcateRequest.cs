using System.Text.Json;
using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Analysis.Continuation;
using Kermack.Analysis.Search;
using Kermack.Diagnostics;
using Kermack.Language.Reading;
using Kermack.Questions.Gathering;
using Kermack.Questions.Json;
using Kermack.Questions.Wording;

namespace Kermack.Questions;

/// <summary>Follows the equilibria as one value varies, and locates transcritical, fold and Hopf points.</summary>
/// <param name="Model">The model.</param>
public sealed record BifurcateRequest(Model Model) : ModelRequest(Model)
{
    /// <summary>
    /// The parameter or initial value with its range, as in <c>beta=0.5..10</c>. Ends that are left out are zero and twice the present
    /// value. By default the first parameter varies.
    /// </summary>
    [TakesNames(NamedList.Range)]
    public string? Vary { get; init; }

    /// <summary>What to follow: a compartment or a formula. By default it is the infected.</summary>
    public string? Y { get; init; }

    /// <inheritdoc/>
    public override BifurcateAnswer Ask(Work? work = null) => Doing(work, work =>
        {
            Model model = Loaded();
            string[] asked = (Vary ?? "").Split('=', 2, StringSplitOptions.TrimEntries);
            var varied = new VariedValue(
                model,
                asked[0].Length > 0 ? asked[0] : model.Layout.Parameters.FirstOrDefault() ?? "",
                Mention.Vary
            );
            double twice = double.IsFinite(varied.Present) && varied.Present != 0 ? 2 * varied.Present : 1;
            string range = asked is [_, var given] ? given : "..";
            range =
                (range.StartsWith("..", StringComparison.Ordinal) ? NumberText.Exact(Math.Min(0, twice)) : "")
                + range
                + (range.EndsWith("..", StringComparison.Ordinal) ? NumberText.Exact(Math.Max(0, twice)) : "");
            (double low, double high) = Amount.Range([range], Mention.Vary, model)!.Value;
            MeasuresAside aside = Aside(model, work);
            (string, Expr)? drawn = Y is null ? null : (Y.Trim(), Fragments.Measure(model, Y, Mention.Y));
            return new BifurcateAnswer(BifurcationSearch.Of(varied, low, high, drawn, work.Cancellation), aside, Overruled(varied))
            {
                Title = TitleOf(model),
            };
        });
}

/// <summary>A piece of a curve of equilibria that has one stability.</summary>
/// <param name="Kind">Whether anyone is infected.</param>
/// <param name="Stability">Null where the rates have no derivative.</param>
/// <param name="Values">Those of the varied value, rising.</param>
/// <param name="Y">What is followed, at each.</param>
public sealed record EquilibriumBranch(EquilibriumKind Kind, Stability? Stability, IReadOnlyList<double> Values, IReadOnlyList<double> Y);

/// <summary>A value at which the equilibria change in kind.</summary>
/// <param name="Kind"><c>transcritical</c>, <c>fold</c>, <c>hopf</c> or <c>pitchfork</c>.</param>
/// <param name="Value">That of the varied value.</param>
/// <param name="State">The equilibrium there.</param>
/// <param name="Period">That of the cycle which starts at a Hopf point; otherwise NaN.</param>
/// <param name="R0">The basic reproduction number there; NaN where there is none.</param>
public sealed record Bifurcation(string Kind, double Value, IReadOnlyDictionary<string, double> State, double Period, double R0);

/// <summary>The equilibria of a model as one value varies.</summary>
public sealed record BifurcateAnswer : Answer
{
    internal BifurcateAnswer(BifurcationDiagram diagram, MeasuresAside aside, Diagnostic[] doubts) =>
        (Diagram, Aside, Warnings) = (diagram, aside, [.. aside.Warnings.Union(diagram.Warnings), .. doubts]);

    /// <summary>The curves, cut wherever their stability changes.</summary>
    public IReadOnlyList<EquilibriumBranch> Branches =>
        [
            .. Diagram.Branches.Select(branch => new EquilibriumBranch(
                branch.Kind,
                branch.Stability,
                Array.ConvertAll(branch.Points, point => point.Value),
                Array.ConvertAll(branch.Points, point => point.Height)
            )),
        ];

    /// <summary>The bifurcations, by rising value.</summary>
    public IReadOnlyList<Bifurcation> Points =>
        [
            .. Diagram.Points.Select(point => new Bifurcation(
                KindWords.Of(point.Kind)!,
                point.At.Value,
                Diagram.Compartments.Zip(point.At.State).ToDictionary(),
                point.Period,
                point.Reproduction
            )),
        ];

    /// <summary>The measures at the model's own values.</summary>
    public IReadOnlyDictionary<string, double> Measures => Aside.ByText;

    /// <inheritdoc/>
    public override IReadOnlyList<Diagnostic> Warnings { get; }

    internal BifurcationDiagram Diagram { get; }

    internal MeasuresAside Aside { get; }

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word)
    {
        DynamicsJson.Write(json, Diagram);
        Aside.Write(json);
    }
}
