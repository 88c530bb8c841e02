using System.Text.Json;
using Kermack.Analysis.Continuation;
using Kermack.Analysis.Phase;
using Kermack.Analysis.Search;
using Kermack.Questions.Wording;

namespace Kermack.Questions.Json;

/// <summary>A found value, a phase portrait and a bifurcation diagram as JSON.</summary>
internal static class DynamicsJson
{
    public static void Write(Utf8JsonWriter json, FoundValue found)
    {
        json.WriteString("name", found.Varied.Name);
        json.WriteValue("value", found.Answer.Value);
        json.WriteValue("present", found.Varied.Present);
        json.WriteValue("left", found.Answer.Left);
        json.WriteValue("right", found.Answer.Right);
        json.WriteObjects("solutions", found.Solutions, solution =>
        {
            json.WriteValue("from", solution.Low);
            json.WriteValue("to", solution.High);
        });
        json.WriteValues("range", [found.Trials.First(trial => trial.IsDefined).Value, found.Trials.Last(trial => trial.IsDefined).Value]);
    }

    public static void Write(Utf8JsonWriter json, PhasePortrait portrait)
    {
        void WritePoints(IReadOnlyList<PlanePoint> points)
        {
            json.WriteValues("x", points.Select(point => point.X));
            json.WriteValues("y", points.Select(point => point.Y));
        }

        json.WriteString("x", portrait.X);
        json.WriteString("y", portrait.Y);
        json.WriteString("view", KindWords.Of(portrait.View));
        json.WriteBoolean("projection", portrait.View == PhaseView.Projection);
        json.WriteValues("x_range", [portrait.Window.Left, portrait.Window.Right]);
        json.WriteValues("y_range", [portrait.Window.Bottom, portrait.Window.Top]);
        json.WriteStrings("notes", PhaseNotes.Of(portrait));
        json.WriteObjects("nullclines", portrait.Nullclines, nullcline =>
        {
            json.WriteString("of", nullcline.Of);
            WritePoints(nullcline.Points);
        });
        json.WriteObjects("trajectories", portrait.Orbits, orbit =>
        {
            json.WriteString("kind", KindWords.Of(orbit.Kind));
            json.WriteValues("t", orbit.Times);
            WritePoints(orbit.Points);
        });
        json.WriteObjects("equilibria", portrait.Equilibria, mark =>
        {
            json.WriteValue("x", mark.At.X);
            json.WriteValue("y", mark.At.Y);
            json.WriteString("kind", KindWords.Of(mark.Point.Kind));
            json.WriteNamed("state", portrait.Model.Compartments, mark.Point.State);
            json.WriteString("stability", KindWords.Of(mark.Point.Stability));
            json.WriteString("type", KindWords.Of(mark.Point.Type));
            json.WriteBoolean("family", mark.Point.Family is not null);
        });
        json.WriteObject("field", () =>
        {
            WritePoints([.. portrait.Arrows.Select(arrow => arrow.At)]);
            json.WriteValues("dx", portrait.Arrows.Select(arrow => arrow.Rate.X));
            json.WriteValues("dy", portrait.Arrows.Select(arrow => arrow.Rate.Y));
        });
        json.WriteObject("feasible", () => WritePoints(portrait.Feasible));
        json.WriteObject("rate", () => WritePoints(portrait.Graph));
    }

    public static void Write(Utf8JsonWriter json, BifurcationDiagram diagram)
    {
        json.WriteString("name", diagram.Varied.Name);
        json.WriteValues("range", [diagram.Low, diagram.High]);
        json.WriteString("y", diagram.Drawn);
        json.WriteObjects("branches", diagram.Branches, branch =>
        {
            json.WriteNumber("curve", branch.Curve + 1);
            json.WriteString("kind", KindWords.Of(branch.Kind));
            json.WriteString("stability", KindWords.Of(branch.Stability));
            json.WriteValues("values", branch.Points.Select(point => point.Value));
            json.WriteValues("y", branch.Points.Select(point => point.Height));
            json.WriteObject("state", () =>
            {
                foreach ((int at, string name) in diagram.Compartments.Index())
                {
                    json.WriteValues(name, branch.Points.Select(point => point.State[at]));
                }
            });
        });
        json.WriteObjects("points", diagram.Points, point =>
        {
            json.WriteString("kind", KindWords.Of(point.Kind));
            json.WriteValue("value", point.At.Value);
            json.WriteValue("y", point.At.Height);
            json.WriteNamed("state", diagram.Compartments, point.At.State);
            json.WriteValue("period", point.Period);
            json.WriteValue("r0", point.Reproduction);
        });
    }
}
