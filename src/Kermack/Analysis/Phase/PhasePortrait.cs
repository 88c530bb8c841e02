using Kermack.Diagnostics;

namespace Kermack.Analysis.Phase;

internal readonly record struct PlanePoint(double X, double Y);

/// <summary>The part of the plane that is shown.</summary>
internal sealed record Window(double Left, double Right, double Bottom, double Top)
{
    public PlanePoint At(double across, double up) => new(double.Lerp(Left, Right, across), double.Lerp(Bottom, Top, up));

    /// <summary>In widths and heights of the window.</summary>
    public double Distance(PlanePoint one, PlanePoint other) =>
        double.Hypot((one.X - other.X) / (Right - Left), (one.Y - other.Y) / (Top - Bottom));
}

internal enum OrbitKind
{
    /// <summary>The model's own run.</summary>
    Own,
    Asked,
    Spread,
}

internal sealed record PlanePath(OrbitKind Kind, double[] Times, PlanePoint[] Points);

/// <summary>A curve on which the rate of one axis is zero.</summary>
internal sealed record Nullcline(string Of, PlanePoint[] Points);

internal enum PhaseView
{
    /// <summary>The two axes decide their own rates.</summary>
    Plane,

    /// <summary>The rates depend on compartments that are not shown.</summary>
    Projection,

    /// <summary>There is one compartment, and its rate is drawn against it.</summary>
    Line,
}

/// <summary>A model in the plane of two of its quantities.</summary>
internal sealed record PhasePortrait(Model Model, string X, string Y, PhaseView View, Window Window)
{
    public IReadOnlyList<(PlanePoint At, PlanePoint Rate)> Arrows { get; init; } = [];

    public IReadOnlyList<Nullcline> Nullclines { get; init; } = [];

    public IReadOnlyList<PlanePath> Orbits { get; init; } = [];

    public IReadOnlyList<(PlanePoint At, RestPoint Point)> Equilibria { get; init; } = [];

    /// <summary>More points along each line of equilibria, which show where it turns unstable.</summary>
    public IReadOnlyList<(PlanePoint At, RestPoint Point)> FamilyMarks { get; init; } = [];

    /// <summary>The corners of the part of the window where no compartment is negative; empty where nothing bounds it.</summary>
    public IReadOnlyList<PlanePoint> Feasible { get; init; } = [];

    /// <summary>Whether no total bounds the feasible region, and it is where the axes add up to 1 at most.</summary>
    public bool IsInFractions { get; init; }

    /// <summary>In <see cref="PhaseView.Line"/>, the rate against the compartment.</summary>
    public IReadOnlyList<PlanePoint> Graph { get; init; } = [];

    /// <summary>The conserved totals that were used, each as an equation.</summary>
    public IReadOnlyList<string> Totals { get; init; } = [];

    /// <summary>Whether a total ties the two axes to each other, so that the model's own states lie on one line.</summary>
    public bool IsTied { get; init; }

    /// <summary>In a projection, what the rates depend on besides the axes.</summary>
    public IReadOnlyList<string> Hidden { get; init; } = [];

    public IReadOnlyList<Diagnostic> Warnings { get; init; } = [];
}
