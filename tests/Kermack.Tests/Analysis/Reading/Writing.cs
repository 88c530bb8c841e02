namespace Kermack.Tests.Analysis.Reading;

internal enum Form
{
    Plain,
    Expanded,
    WithTotal,
    WithTotalExpanded,
    Proportions,
    Counter,
    Units,
    Renamed,
}

/// <summary>A model's text in one form, and the sheet that holds its answers.</summary>
internal sealed record Writing(int Seed, Form Form, bool IsBare, Sheet Sheet, string Text, string[] Parts)
{
    /// <summary>A seed and a form always give the same spelling, whatever the factor on transmission.</summary>
    public static Writing Of(int seed, Form form, double transmission = 1) => Of(seed, RandomEpidemic.Of(seed), form, transmission);

    public static Writing[] AllOf(int seed)
    {
        Epidemic epidemic = RandomEpidemic.Of(seed);
        return Array.ConvertAll(Enum.GetValues<Form>(), form => Of(seed, epidemic, form, transmission: 1));
    }

    private static Writing Of(int seed, Epidemic epidemic, Form form, double transmission)
    {
        var dice = new Dice(seed, stream: 1 + (int)form);

        // With no equation for S, a bare 0.01*I in the equation of E is the very text of a return to latency, whose R0 differs.
        bool needsNames =
            form is Form.WithTotal or Form.WithTotalExpanded
            && epidemic.Parts.Contains("vertical transmission")
            && (!epidemic.Parts.Contains("latent stages: 0") || epidemic.Parts.Contains("two strains"));
        bool isBare = dice.Chance(0.35) && !needsNames;
        Sheet sheet = Forms.Of(epidemic, form, dice);
        sheet = transmission == 1 ? sheet : sheet.WithTransmissionTimes(transmission);
        sheet = isBare ? Forms.Bare(sheet) : sheet;
        string text = (form == Form.Renamed ? new Spelling(dice) : Spelling.InOrder).Of(sheet);
        return new(seed, form, isBare, sheet, text, [.. epidemic.Parts, isBare ? "bare numbers" : "named parameters"]);
    }
}
