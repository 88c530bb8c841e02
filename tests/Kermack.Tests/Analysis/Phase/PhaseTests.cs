using Kermack.Analysis;
using Kermack.Analysis.Phase;
using Kermack.Simulation;

namespace Kermack.Tests.Analysis.Phase;

public class PhaseTests
{
    [Fact]
    public void Eliminates_through_the_total()
    {
        PhasePortrait portrait = Portrait(Check.Example("sirs"));
        Assert.Equal(("S", "I", PhaseView.Plane), (portrait.X, portrait.Y, portrait.View));
        Assert.All(Zeros(portrait, "S"), at => Check.Near((1000 - at.X) / (1 + (0.06 * at.X)), at.Y, absolute: 1e-8));
        Assert.All(Zeros(portrait, "I"), at => Assert.True(at.Y == 0 || Math.Abs(at.X - 500) < 1e-8));
        Assert.All(portrait.Arrows, arrow => Check.Near(arrow.At.Y * ((0.001 * arrow.At.X) - 0.5), arrow.Rate.Y));
        Assert.All(portrait.Feasible, corner => Assert.InRange(corner.X + corner.Y, 0, 1000.000001));
        Assert.Equal([Stability.Unstable, Stability.Stable], portrait.Equilibria.Select(mark => mark.Point.Stability));
    }

    [Fact]
    public void Every_trajectory_keeps_the_first_integral()
    {
        PhasePortrait portrait = Portrait(Check.Example("sir"), new PlanePoint(300, 100));
        static double Integral(PlanePoint at) => at.X + at.Y - (200 * Math.Log(at.X));
        Assert.Equal(new PlanePoint(300, 100), portrait.Orbits.Single(orbit => orbit.Kind == OrbitKind.Asked).Points[0]);
        Assert.True(portrait.Orbits.Count > 5);
        Assert.All(portrait.Orbits, orbit => Assert.All(orbit.Points, at => Check.Near(Integral(orbit.Points[0]), Integral(at), 1e-7)));
    }

    [Fact]
    public void A_projection_has_only_the_nullclines_that_are_true()
    {
        PhasePortrait portrait = Portrait(Check.Example("seir"));
        Assert.Equal(("S", "I", PhaseView.Projection), (portrait.X, portrait.Y, portrait.View));
        Assert.Empty(portrait.Arrows);
        Assert.Equal(["S"], portrait.Nullclines.Select(nullcline => nullcline.Of).Distinct());
    }

    [Fact]
    public void Finds_equilibria_at_negative_values()
    {
        PhasePortrait portrait = Portrait(Model.Parse("x' = y; y' = x - x^3 - y/4; x(0) = -2, y(0) = 0"));
        Assert.Equal(
            [(-1, Stability.Stable), (0, Stability.Unstable), (1, Stability.Stable)],
            portrait.Equilibria.Select(mark => (Math.Round(mark.At.X, 9), mark.Point.Stability!.Value)).Order()
        );
    }

    [Fact]
    public void A_pole_is_no_nullcline() =>
        Assert.DoesNotContain(Portrait(Model.Parse("x' = 1/(y - 1.1); y' = -y; x(0) = 1, y(0) = 1; until 1")).Nullclines, nullcline =>
            nullcline.Of == "x"
        );

    [Fact]
    public void One_compartment_gives_the_phase_line()
    {
        PhasePortrait portrait = Portrait(Check.Example("sis"));
        Assert.Equal(PhaseView.Line, portrait.View);
        Assert.All(portrait.Graph, at => Check.Near((2.5 * (1 - at.X) * at.X) - at.X, at.Y, absolute: 1e-12));
        Assert.Equal([0, 0.6], portrait.Equilibria.Select(mark => Math.Round(mark.At.X, 9)));
    }

    [Theory]
    [InlineData("sir --x S --y S")]
    [InlineData("sir --x a")]
    [InlineData("sir --y peak(I)")]
    [InlineData("sir --from 500,500")]
    [InlineData("sis --y x")]
    public void Refuses_axes_and_starts_that_make_no_sense(string call) =>
        Assert.Contains("K481", Command.Run(["phase", .. call.Split(' ')]).Error);

    private static PlanePoint[] Zeros(PhasePortrait portrait, string of)
    {
        PlanePoint[] points = [.. portrait.Nullclines.Where(nullcline => nullcline.Of == of).SelectMany(nullcline => nullcline.Points)];
        Assert.True(points.Length > 30);
        return points;
    }

    private static PhasePortrait Portrait(Model model, params PlanePoint[] starts) =>
        PhaseDrawing.Of(new PhaseChoices(RunSpan.Checked(model, new SimulationOptions())) { Starts = starts });
}
