using System.Text.Json;
using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Analysis.Phase;
using Kermack.Diagnostics;
using Kermack.Language.Reading;
using Kermack.Questions.Gathering;
using Kermack.Questions.Json;
using Kermack.Questions.Wording;
using Kermack.Simulation;

namespace Kermack.Questions;

/// <summary>Works out the phase plane: direction field, nullclines, trajectories and equilibria.</summary>
/// <param name="Model">The model.</param>
public sealed record PhaseRequest(Model Model) : ModelRequest(Model)
{
    /// <summary>The horizontal axis; by default the susceptible.</summary>
    public string? X { get; init; }

    /// <summary>The vertical axis; by default the infectious.</summary>
    public string? Y { get; init; }

    /// <summary>The two ends of the horizontal axis. One that is empty is chosen.</summary>
    public IReadOnlyList<Amount> XRange
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>The two ends of the vertical axis.</summary>
    public IReadOnlyList<Amount> YRange
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>The points where further trajectories start, each as across and up.</summary>
    public IReadOnlyList<IReadOnlyList<Amount>> From
    {
        get;
        init => field = [.. value.Select(point => point.ToArray())];
    } = [];

    /// <inheritdoc/>
    public override PhaseAnswer Ask(Work? work = null) => Doing(work, work =>
        {
            Model model = Loaded();
            (string, Expr)? Axis(string? text, Mention option) => text is null ? null : (text, Fragments.Measure(model, text, option));
            PlanePoint Start(string text) =>
                text.Split(',') is [var x, var y] && !text.Contains('=')
                    ? new PlanePoint(new Amount(x).In(model, Mention.From), new Amount(y).In(model, Mention.From))
                    : throw new InputException(
                        Code.BadOption,
                        $"{Mention.From} needs a point, but is given '{text}'.",
                        $"Write two numbers, across and up, as in {Mention.From.With("400,50")}."
                    );

            var run = RunSpan.Checked(model, Solver(model, work));
            MeasuresAside aside = Aside(model, work);
            PhasePortrait portrait = PhaseDrawing.Of(
                new PhaseChoices(run)
                {
                    X = Axis(X, Mention.X),
                    Y = Axis(Y, Mention.Y),
                    XRange = Ends(XRange, Mention.XRange, model),
                    YRange = Ends(YRange, Mention.YRange, model),
                    Starts = [.. From.Select(point => Start(string.Join(',', point.Select(each => each.Text))))],
                }
            );
            return new PhaseAnswer(portrait, aside) { Title = TitleOf(model) };
        });

    private static (double Low, double High)? Ends(IReadOnlyList<Amount> ends, Mention option, Model model) =>
        string.Join("..", ends.Select(end => end.Text)).Split("..", StringSplitOptions.TrimEntries) switch
        {
            ["", [not '.', ..] high] => (double.NaN, new Amount(high).In(model, option)),
            [[_, ..] low, ""] => (new Amount(low).In(model, option), double.NaN),
            _ => Amount.Range(ends, option, model),
        };
}

/// <summary>A curve in the phase plane.</summary>
/// <param name="Kind">For a nullcline, the axis whose rate is zero; for a trajectory <c>own</c>, <c>asked</c> or <c>spread</c>.</param>
/// <param name="X">Its points across.</param>
/// <param name="Y">Its points up.</param>
public sealed record PlaneCurve(string Kind, IReadOnlyList<double> X, IReadOnlyList<double> Y);

/// <summary>An equilibrium in the phase plane.</summary>
/// <param name="X">Its place across.</param>
/// <param name="Y">Its place up.</param>
/// <param name="Kind">Whether anyone is infected there.</param>
/// <param name="Stability">Null where the rates have no derivative.</param>
/// <param name="Type">Null likewise.</param>
public sealed record PlaneEquilibrium(double X, double Y, EquilibriumKind Kind, Stability? Stability, EquilibriumType? Type);

/// <summary>A model in the plane of two of its quantities.</summary>
public sealed record PhaseAnswer : Answer
{
    internal PhaseAnswer(PhasePortrait portrait, MeasuresAside aside) =>
        (Portrait, Aside, Warnings) = (portrait, aside, [.. aside.Warnings.Union(portrait.Warnings)]);

    /// <summary>What the horizontal axis shows.</summary>
    public string X => Portrait.X;

    /// <summary>What the vertical axis shows.</summary>
    public string Y => Portrait.Y;

    /// <summary>The curves on which the rate of one axis is zero.</summary>
    public IReadOnlyList<PlaneCurve> Nullclines => [.. Portrait.Nullclines.Select(each => Curve(each.Of, each.Points))];

    /// <summary>The model's own run, those that were asked for, and some that are spread over the plane.</summary>
    public IReadOnlyList<PlaneCurve> Trajectories => [.. Portrait.Orbits.Select(each => Curve(KindWords.Of(each.Kind)!, each.Points))];

    /// <summary>The equilibria on these axes.</summary>
    public IReadOnlyList<PlaneEquilibrium> Equilibria =>
        [
            .. Portrait.Equilibria.Select(mark => new PlaneEquilibrium(
                mark.At.X,
                mark.At.Y,
                mark.Point.Kind,
                mark.Point.Stability,
                mark.Point.Type
            )),
        ];

    /// <summary>The measures of the model's own run.</summary>
    public IReadOnlyDictionary<string, double> Measures => Aside.ByText;

    /// <inheritdoc/>
    public override IReadOnlyList<Diagnostic> Warnings { get; }

    internal PhasePortrait Portrait { get; }

    internal MeasuresAside Aside { get; }

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word)
    {
        DynamicsJson.Write(json, Portrait);
        Aside.Write(json);
    }

    private static PlaneCurve Curve(string kind, PlanePoint[] points) =>
        new(kind, Array.ConvertAll(points, point => point.X), Array.ConvertAll(points, point => point.Y));
}
