using Kermack.Analysis.Phase;
using Kermack.Diagnostics;

namespace Kermack.Questions.Wording;

/// <summary>What the reader of a phase portrait must know.</summary>
internal static class PhaseNotes
{
    public static IEnumerable<string> Of(PhasePortrait portrait) =>
        new[]
        {
            portrait.View == PhaseView.Line
                ? $"With one compartment there is a line and no plane: {portrait.X} rises where its rate is above zero, and falls where it is below."
                : "",
            portrait.View == PhaseView.Projection
                ? $"This is a projection: the rates also depend on {Printable.List(portrait.Hidden, most: 4)}, so there is no direction field and trajectories may cross."
                : "",
            portrait.Totals.Count == 0 ? ""
            : portrait.IsTied
                ? $"The model's run and equilibria keep {Printable.List(portrait.Totals, most: 2)}; other starts have other totals."
            : $"All trajectories keep {Printable.List(portrait.Totals, most: 2)}.",
            portrait.Equilibria.Any(mark => mark.Point.Family is not null)
                ? "The equilibria form a family, of which only some are marked."
                : "",
        }.Where(note => note.Length > 0);
}
