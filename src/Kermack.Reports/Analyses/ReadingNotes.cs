using Kermack.Modeling;

namespace Kermack.Reports.Analyses;

/// <summary>What the list of the infected leaves out, and where the same equations have another meaning.</summary>
internal static class ReadingNotes
{
    public static string[] Of(Model model, Page page)
    {
        Infection infection = model.Infection;
        List<string> notes = [];
        if (infection.Cases.Skip(infection.NewInfections.Count).Select(flow => flow.To!).Distinct().ToArray() is { Length: > 0 } targets)
        {
            notes.Add(
                $"A share of those who catch it go straight to {page.Names(targets)}. "
                    + $"They count in the final size, but not in {page.Math(page.R0)}."
            );
        }

        if (new DeadEnds(model, infection).Stages() is { Length: > 0 } stages)
        {
            notes.Add($"Cases also pass through {page.Names(stages)}, where they infect nobody.");
        }

        if (model.Compartments.Count == 1 && model.Parts.Infected is null && model.Parts.Infections is null)
        {
            notes.Add(
                "The same equation describes a population that grows and is harvested. " + "For that reading, add the line 'infected none'."
            );
        }

        return [.. notes];
    }
}
