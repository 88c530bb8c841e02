using static Kermack.Tests.Analysis.Reading.Dimension;

namespace Kermack.Tests.Analysis.Reading;

/// <summary>Puts one or two strains, with their stages and routes, into random hosts.</summary>
internal sealed class RandomEpidemic
{
    // Nearer to R0 = 1 the growth rate is a small difference of large rates, and a relative tolerance would be unfair to it.
    private const double LeastDistanceFromOne = 0.02;

    private readonly Ledger _ledger = new();
    private readonly SortedSet<string> _parts = new(StringComparer.Ordinal);
    private readonly List<Formula> _incidence = [];
    private readonly List<Weighted> _recoveries = [];
    private readonly Dice _dice;
    private readonly Hosts _hosts;
    private readonly Vectors? _vectors;
    private readonly bool _hasWater;
    private readonly bool _hasContact;

    private RandomEpidemic(Dice dice)
    {
        _dice = dice;
        _hosts = new Hosts(_ledger, dice, _parts);
        _vectors = dice.Chance(0.25) ? new Vectors(_ledger, dice, _parts, _hosts.Start) : null;
        _hasWater = _vectors is null && Has("water", 0.25);
        _hasContact = (_vectors is null && !_hasWater) || dice.Chance(0.35);
    }

    public static Epidemic Of(int seed)
    {
        var dice = new Dice(seed, stream: 0);
        Epidemic epidemic;
        do
        {
            epidemic = new RandomEpidemic(dice).Build();
        } while (Math.Abs(epidemic.Plain.R0 - 1) < LeastDistanceFromOne);
        return epidemic;
    }

    private Epidemic Build()
    {
        string[] strains = Has("two strains", 0.15) ? ["_1", "_2"] : [""];
        bool isImmune = !Has("no immunity", 0.2);
        bool wanes = isImmune && Has("waning", 0.4);

        // The recovered who relapse are infected. They need another way out, or R0 would be infinite.
        bool relapses = isImmune && strains.Length == 1 && (wanes || _hosts.Births != Births.None) && Has("relapse of the recovered", 0.15);
        Symbol recovered = isImmune ? new("R") : _hosts.S;
        Symbol[] firstInfectious = [.. strains.Select(AddStrain)];
        if (isImmune)
        {
            _hosts.Join(recovered.Name, _hosts.Start * _dice.Pick(0, 0, 0.1m), isInfected: relapses);
        }

        _recoveries.ForEach(each => _ledger.Move(each.Who, recovered, each.Weight));
        if (wanes)
        {
            _ledger.Move(recovered, _hosts.S, Draw("omega", 0.002, 0.05, Rate));
        }

        if (relapses)
        {
            _ledger.Move(recovered, firstInfectious[0], Draw("rho", 0.001, 0.02, Rate));
        }

        Population[] populations = _vectors is null ? [_hosts.Close()] : [_hosts.Close(), _vectors.Close()];
        Compartment[] counters =
        [
            new("C", Sum.Of(_incidence), 0, 0, Host),
            new("C", Sum.Of(_incidence), 5, 5, Host),
            new("C", Weighted.Total(_recoveries), 0, 0, Host),
            new("D", _hosts.DiseaseDeaths, 0, 0, Host),
        ];
        return new(_ledger.ToSheet(), populations, [.. counters.Where(each => each.Rate is not Number)], [.. _parts]);
    }

    // Returns the first infectious stage.
    private Symbol AddStrain(string strain)
    {
        bool isAlone = strain == "";
        Symbol[] latent = Stages("E", strain, isAlone ? _dice.Pick(0, 0, 1, 1, 2) : _dice.Pick(0, 1), start: 0);
        Symbol[] infectious = Stages("I", strain, isAlone ? _dice.Pick(1, 1, 1, 2, 3) : 1, start: _dice.Pick(1, 5, 10));
        _parts.UnionWith([$"latent stages: {latent.Length}", $"infectious stages: {infectious.Length}"]);
        List<Weighted> sources =
        [
            new(infectious[0], 1),
            .. infectious.Skip(1).Select(stage => new Weighted(stage, Draw(For("eta", stage), 0.2, 1.5, None))),
        ];
        Weighted[] onset = [new(infectious[0], 1)];
        if (Has("branching", 0.25))
        {
            Symbol silent = _hosts.Join("A" + strain, 0, isInfected: true);
            Symbol share = Draw("f" + strain, 0.1, 0.7, None);
            onset = [new(infectious[0], Remainder.Of(share)), new(silent, share)];
            sources.Add(new(silent, Draw(For("eta", silent), 0.2, 0.9, None)));
            Recover(silent);
        }

        Weighted[] entries = onset;
        foreach (Symbol stage in Enumerable.Reverse(latent))
        {
            Symbol rate = Draw(For("sigma", stage), 0.05, 1, Rate);
            _ledger.Lose(stage, rate);
            Array.ForEach(entries, next => _ledger.Pass(stage, next.Who, next.Weight * rate));
            entries = [new(stage, 1)];
        }

        foreach ((Symbol stage, Symbol next) in infectious.Zip(infectious.Skip(1)))
        {
            _ledger.Move(stage, next, Draw(For("gamma", stage), 0.1, 0.6, Rate));
        }

        double pace = _ledger[Recover(infectious[^1])] / infectious.Length;
        Complicate(strain, infectious[0], infectious[^1], entries[0].Who);
        Transmit(new(strain, [.. sources], entries, pace));
        return infectious[0];
    }

    private Symbol[] Stages(string letter, string strain, int count, decimal start) =>
        [
            .. Enumerable
                .Range(1, count)
                .Select(at => _hosts.Join(count == 1 ? letter + strain : $"{letter}_{at}", at == 1 ? start : 0, isInfected: true)),
        ];

    private Symbol Recover(Symbol sick)
    {
        Symbol rate = Draw(For("gamma", sick), 0.05, 0.5, Rate);
        _recoveries.Add(new(sick, rate));
        return rate;
    }

    private void Complicate(string strain, Symbol first, Symbol last, Symbol entry)
    {
        _hosts.Weaken(last, strain);
        if (Has("disease deaths", 0.45))
        {
            _hosts.Kill(last, Draw("alpha" + strain, 0.005, 0.15, Rate));
        }

        if (Has("relapse of the dormant", 0.1))
        {
            Symbol dormant = _hosts.Join("U" + strain, 0, isInfected: true);
            _ledger.Move(last, dormant, Draw("tau" + strain, 0.02, 0.2, Rate));
            _ledger.Move(dormant, first, Draw(For("rho", dormant), 0.005, 0.05, Rate));
        }

        // Where births fall with crowding, the expanded term could as well be a death, so no one R0 would be right.
        // Where some newborn are protected, the susceptible might not have the births to lose.
        if (_hosts is { BirthRate: { } births, ProtectsNewborn: false } && Has("vertical transmission", 0.25))
        {
            Symbol share = _ledger.Parameter("upsilon" + strain, _dice.Between(0.1, 0.8), None, transmits: true);
            _ledger.Infect(_hosts.S, share * births, [new(first, 1)], [new(entry, 1)]);
        }
    }

    private void Transmit(Strain strain)
    {
        if (_hasContact)
        {
            (Func<Formula, Formula> contact, Dimension dimension) = Incidence(strain);
            InfectHosts("beta" + strain.Suffix, strain.Pace, dimension, contact, strain.Sources, strain);
        }

        if (_hasWater)
        {
            ThroughWater(strain);
        }

        if (_vectors is not null)
        {
            ThroughVectors(strain, _vectors);
        }
    }

    private (Func<Formula, Formula> Contact, Dimension Dimension) Incidence(Strain strain)
    {
        string kind = _dice.Pick("mass action", "standard", "standard", "saturating in I", "saturating in S", "contact depends on N");
        _parts.Add($"incidence: {kind}");
        Symbol n = _hosts.N;
        double size = _ledger[n];
        switch (kind)
        {
            case "mass action":
                return (pool => pool, Rate / Host);
            case "standard":
                return (pool => pool / n, Rate);
            case "contact depends on N":
                Symbol half = Draw("H" + strain.Suffix, 0.2 * size, 3 * size, Host);
                return (pool => n / (half + n) * pool / n, Rate);
            default:
                Symbol brake = Draw("h" + strain.Suffix, 0.3 / size, 10 / size, None / Host);
                Formula crowd = kind == "saturating in S" ? _hosts.S : strain.Sources[0].Who;
                return (pool => pool / (1 + (brake * crowd)), Rate / Host);
        }
    }

    private void ThroughWater(Strain strain)
    {
        Symbol water = _ledger.Open("W" + strain.Suffix, Germ, _dice.Pick(0, 100), 0, isInfected: true);
        Symbol shedding = Draw("xi" + strain.Suffix, 0.1, 50, Rate * Germ / Host);
        Symbol decay = Draw(For("mu", water), 0.03, 0.5, Rate);
        Array.ForEach(strain.Sources, source => _ledger.Pass(source.Who, water, shedding * source.Weight));
        _ledger.Lose(water, decay);
        Symbol? half = Has("water saturates", 0.5) ? Draw(For("K", water), 1e3, 1e6, Germ) : null;
        InfectHosts(
            For("beta", water),
            strain.Pace * _ledger[decay / shedding],
            half is null ? Rate / Germ : Rate,
            pool => half is null ? pool : pool / (half + water),
            [new(water, 1)],
            strain
        );
    }

    private void ThroughVectors(Strain strain, Vectors vectors)
    {
        string number = strain.Suffix.TrimStart('_');
        Symbol? incubating = Has("latent vectors", 0.5) ? vectors.JoinInfected("E_v" + number) : null;
        Symbol biting = vectors.JoinInfected("I_v" + number);
        if (incubating is not null)
        {
            _ledger.Move(incubating, biting, Draw(For("sigma", incubating), 0.07, 0.3, Rate));
        }

        bool sharesBites = _dice.Chance(0.7);
        Func<Formula, Formula> contact = pool => sharesBites ? pool / _hosts.N : pool;
        Dimension perHost = sharesBites ? Rate : Rate / Host;
        double catching = _dice.Between(0.1, 1);
        Symbol beta = _ledger.Parameter("beta_v" + number, catching / _ledger[contact(vectors.S)], perHost, transmits: true);
        _ledger.Infect(vectors.S, beta * contact(vectors.S), strain.Sources, [new(incubating ?? biting, 1)]);
        InfectHosts("beta_h" + number, strain.Pace * 0.2 / catching, perHost * Host / Vector, contact, [new(biting, 1)], strain);
    }

    // The pace is the contact at which this route alone gives an R0 near 1, so the models fall on both sides of the threshold.
    private void InfectHosts(
        string name,
        double pace,
        Dimension dimension,
        Func<Formula, Formula> contact,
        Weighted[] sources,
        Strain strain
    )
    {
        double value = pace * _dice.Between(0.4, 6) / _hosts.Pools.Sum(pool => _ledger[pool.Weight * contact(pool.Who)]);
        Symbol beta = _ledger.Parameter(name, value, dimension, transmits: true);
        foreach (Weighted pool in _hosts.Pools)
        {
            _incidence.Add(_ledger.Infect(pool.Who, pool.Weight * beta * contact(pool.Who), sources, strain.Entries));
        }
    }

    private static string For(string name, Symbol compartment) => $"{name}_{compartment.Name.Replace("_", "", StringComparison.Ordinal)}";

    private Symbol Draw(string name, double low, double high, Dimension dimension) =>
        _ledger.Parameter(name, _dice.Between(low, high), dimension);

    private bool Has(string part, double chance)
    {
        bool has = _dice.Chance(chance);
        _parts.UnionWith(has ? [part] : []);
        return has;
    }

    private sealed record Strain(string Suffix, Weighted[] Sources, Weighted[] Entries, double Pace);
}
