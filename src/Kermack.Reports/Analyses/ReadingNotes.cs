using Kermack.Analysis;
using Kermack.Modeling;

namespace Kermack.Reports.Analyses;

/// <summary>What the list of the infected leaves out, and where the same equations have another meaning.</summary>
internal static class ReadingNotes
{
    public static string[] Of(ModelAnalysis analysis, Page page)
    {
        Model model = analysis.Model;
        Infection infection = model.Infection;
        List<string> notes = infection.CountsPairs ? [Pairs(infection, page)] : OtherCases(model, page);
        notes.AddRange(
            analysis.Rivals.Select(rival =>
                $"{page.Names(rival.Infected)} {(rival.Infected.Count == 1 ? "spreads" : "spread")} as an infection does too, "
                + (infection.IsDoubtful ? "and nothing tells which is meant. " : "so the names decided. ")
                + $"The line '{ReadingWarnings.Line(rival.Infected)}' chooses that reading, "
                + $"{(double.IsNaN(rival.Number) ? "which has no number for" : $"which gives {page.Figure(rival.Number)} for")} {page.Math(page.R0)}."
            )
        );
        string? other =
            model.Parts.Infected is not null || model.Parts.Infections is not null ? null
            : model.Compartments.Count == 1 ? "equation describes a population that grows and is harvested"
            : IsConsumer(model) ? "equations describe a population that feeds on a resource, as predators do, or microbes in a chemostat"
            : null;
        notes.AddRange(other is null ? [] : [$"The same {other}." + page.Advice(" For that reading, add the line 'infected none'.")]);
        return [.. notes];
    }

    private static string Pairs(Infection infection, Page page) =>
        $"These are read as pairs of people, so {page.Math(page.R0)} counts new pairs for each pair. The final size and the verdict "
        + $"count the people who enter {page.Names([.. infection.Cases.Select(flow => flow.To!).Distinct()])}.";

    private static List<string> OtherCases(Model model, Page page)
    {
        Infection infection = model.Infection;
        List<string> notes = [];
        HashSet<string> infected = [.. infection.Infected];
        string[] entered = [.. infection.Cases.Skip(infection.NewInfections.Count).Select(flow => flow.To!).Distinct()];
        if (Array.FindAll(entered, infected.Contains) is { Length: > 0 } imported)
        {
            notes.Add(
                $"People also enter {page.Names(imported)} at a rate that the infected do not drive. "
                    + $"They count in the final size, but not in {page.Math(page.R0)}."
            );
        }

        if (Array.FindAll(entered, name => !infected.Contains(name)) is { Length: > 0 } targets)
        {
            notes.Add(
                $"A share of those who catch it go straight to {page.Names(targets)}. "
                    + $"They count in the final size, but not in {page.Math(page.R0)}."
            );
        }

        var deadEnds = new DeadEnds(model, infection);
        if (deadEnds.Spillovers() is { Length: > 0 } others)
        {
            notes.Add(
                $"The infected also fill {page.Names(others)}, in a population that infects nobody. "
                    + $"That counts neither in {page.Math(page.R0)} nor among the new infections."
            );
        }

        if (deadEnds.Stages() is { Length: > 0 } stages)
        {
            notes.Add($"Those who have caught it also pass through {page.Names(stages)}, where they infect nobody.");
        }

        return notes;
    }

    // One compartment is supplied from outside, and the other grows on it and gives nothing back.
    private static bool IsConsumer(Model model) =>
        model is { Compartments.Count: 2, Infection: { Infected: [var consumer], Susceptible: [var resource] } }
        && model.Flows.Any(flow => flow.From is null && flow.To == resource)
        && !model.Flows.Any(flow => flow.From == consumer && flow.To == resource);
}
