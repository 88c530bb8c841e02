namespace Kermack.Tests.Analysis.Reading;

/// <summary>Rewrites a model without changing what it means.</summary>
internal static class Forms
{
    public static Sheet Of(Epidemic epidemic, Form form, Dice dice) =>
        form switch
        {
            Form.Expanded => Expanded(epidemic.Plain),
            Form.WithTotal => WithTotals(epidemic, dice),
            Form.WithTotalExpanded => Expanded(WithTotals(epidemic, dice)),
            Form.Proportions => epidemic
                .Populations.Where((each, at) => at == 0 || each.IsConstant)
                .Aggregate(epidemic.Plain, InProportions),
            Form.Counter => epidemic.Plain with { Compartments = [.. epidemic.Plain.Compartments, dice.Pick(epidemic.Counters)] },
            Form.Units => InOtherUnits(epidemic.Plain, dice),
            Form.Renamed => Renamed(epidemic.Plain, dice),
            _ => epidemic.Plain,
        };

    /// <summary>Terms stay apart: once a new infection and a loss are added into one number, nothing can tell R0.</summary>
    public static Sheet Bare(Sheet sheet)
    {
        Dictionary<string, Formula> values = sheet.Parameters.ToDictionary(each => each.Name, each => (Formula)each.Value);
        return sheet.WithRates(rate => rate.With(values));
    }

    // The first pass cancels N/N while N is still one name.
    private static Sheet Expanded(Sheet sheet)
    {
        Dictionary<string, Formula> totals = sheet.Definitions.ToDictionary(each => each.Name, each => each.Meaning);
        return sheet.WithRates(rate => Expansion.Of(Expansion.Of(rate, opensRemainders: true).With(totals), opensRemainders: true));
    }

    private static Sheet WithTotals(Epidemic epidemic, Dice dice) =>
        epidemic.Populations.Where((_, at) => at == 0 || dice.Chance(0.6)).Aggregate(epidemic.Plain, WithTotal);

    private static Sheet WithTotal(Sheet sheet, Population population)
    {
        string susceptible = population.Members[0];
        Formula others = Sum.Of(population.Members.Skip(1).Select(name => -new Symbol(name)));
        Dictionary<string, Formula> remainder = new() { [susceptible] = new Symbol(population.Total.Name) + others };
        sheet = sheet with { Compartments = [.. sheet.Compartments.Where(each => each.Name != susceptible)] };
        return WithOwnTotal(sheet, population).WithRates(rate => rate.With(remainder));
    }

    // A total that never changes becomes a parameter, as nobody writes N' = 0.
    private static Sheet WithOwnTotal(Sheet sheet, Population population)
    {
        Compartment total = population.Total;
        sheet = sheet with { Definitions = [.. sheet.Definitions.Where(each => each.Name != total.Name)] };
        return population.IsConstant
            ? sheet with
            {
                Parameters = [.. sheet.Parameters.Where(each => each.Name != total.Name), new(total.Name, total.Start, total.Dimension)],
            }
            : sheet with
            {
                Compartments = [total, .. sheet.Compartments],
            };
    }

    // For x = X/N, x' = (X' - X N'/N)/N. The equation for N stays only if another rate still needs it.
    private static Sheet InProportions(Sheet sheet, Population population)
    {
        Compartment total = population.Total;
        var n = new Symbol(total.Name);
        Dictionary<string, Formula> counts = population.Members.ToDictionary(name => name, name => new Symbol(name.ToLowerInvariant()) * n);
        Compartment Share(Compartment count) =>
            new(
                count.Name.ToLowerInvariant(),
                (count.Rate - (new Symbol(count.Name) * total.Rate / n)) / n,
                count.Start / total.Start,
                count.Free / total.Free,
                Dimension.None,
                count.IsInfected
            );
        sheet = sheet with { Compartments = [.. sheet.Compartments.Select(each => counts.ContainsKey(each.Name) ? Share(each) : each)] };
        sheet = WithOwnTotal(sheet, population).WithRates(rate => Expansion.Of(rate.With(counts), opensRemainders: false));
        Compartment[] others = [.. sheet.Compartments.Where(each => each.Name != total.Name)];
        return others.Any(each => each.Rate.Names().Contains(total.Name)) ? sheet : sheet with { Compartments = others };
    }

    // Each unit is given as a multiple of the old one.
    private static Sheet InOtherUnits(Sheet sheet, Dice dice)
    {
        (decimal time, decimal hosts) = (dice.Pick(7, 30, 365), dice.Pick(1, 1000, 1000));
        (decimal vectors, decimal germs) = (dice.Pick(1, 100, 10_000), dice.Pick(0.001m, 1000, 1_000_000));
        static decimal Per(decimal unit, int power) =>
            Enumerable.Repeat(unit, Math.Abs(power)).Aggregate(1m, (result, each) => power < 0 ? result * each : result / each);
        decimal Factor(Dimension of) => Per(time, of.Time) * Per(hosts, of.Hosts) * Per(vectors, of.Vectors) * Per(germs, of.Germs);
        Compartment Converted(Compartment old) =>
            old with
            {
                Start = old.Start * Factor(old.Dimension),
                Free = old.Free * (double)Factor(old.Dimension),
            };
        return sheet with
        {
            Compartments = Array.ConvertAll(sheet.Compartments, Converted),
            Parameters = [.. sheet.Parameters.Select(each => each with { Value = each.Value * Factor(each.Dimension) })],
            Growth = sheet.Growth * (double)time,
        };
    }

    private static Sheet Renamed(Sheet sheet, Dice dice)
    {
        string[] old =
        [
            .. sheet.Compartments.Select(each => each.Name),
            .. sheet.Parameters.Select(each => each.Name),
            .. sheet.Definitions.Select(each => each.Name),
        ];
        Dictionary<string, string> names = old.Zip(dice.Shuffled(Enumerable.Range(1, old.Length)))
            .ToDictionary(pair => pair.First, pair => $"z_{pair.Second}");
        Dictionary<string, Formula> symbols = names.ToDictionary(pair => pair.Key, pair => (Formula)new Symbol(pair.Value));
        return sheet with
        {
            Compartments = [.. sheet.Compartments.Select(each => each with { Name = names[each.Name], Rate = each.Rate.With(symbols) })],
            Parameters = [.. sheet.Parameters.Select(each => each with { Name = names[each.Name] })],
            Definitions = [.. sheet.Definitions.Select(each => new Definition(names[each.Name], each.Meaning.With(symbols)))],
        };
    }
}
