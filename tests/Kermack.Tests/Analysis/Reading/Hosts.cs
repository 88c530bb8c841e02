using static Kermack.Tests.Analysis.Reading.Dimension;

namespace Kermack.Tests.Analysis.Reading;

internal enum Births
{
    None,
    Constant,
    InProportion,
    LogisticInDeaths,
    LogisticInBirths,
}

/// <summary>The hosts without the infection: births, deaths, predators, vaccines and maternal immunity.</summary>
internal sealed class Hosts
{
    private readonly Ledger _ledger;
    private readonly Dice _dice;
    private readonly ISet<string> _parts;
    private readonly List<Symbol> _members = [];
    private readonly List<Formula> _extraDeaths = [];
    private readonly Formula _births = 0;
    private Formula _deathRate = 0;
    private Predator? _predator;

    public Hosts(Ledger ledger, Dice dice, ISet<string> parts)
    {
        (_ledger, _dice, _parts) = (ledger, dice, parts);

        // These totals have exact inverses, so the proportions at the start add up to exactly 1.
        Start = dice.Pick(500, 1000, 2000, 4000, 10_000, 50_000, 1_000_000);
        Births = dice.Pick([Births.None, Births.Constant, Births.InProportion, .. Enum.GetValues<Births>()]);
        parts.Add($"births: {Births}");
        double free = (double)Start;
        if (Births != Births.None)
        {
            (_births, free) = Breed();
        }

        ledger.Know(N, free);
        Protect();
    }

    public Symbol N { get; } = new("N");

    public Symbol S { get; } = new("S");

    public decimal Start { get; }

    public Births Births { get; }

    /// <summary>The births per head, where those are a constant.</summary>
    public Symbol? BirthRate { get; private set; }

    public bool ProtectsNewborn { get; private set; }

    /// <summary>Who can be infected, and how easily.</summary>
    public List<Weighted> Pools { get; } = [];

    public Formula DiseaseDeaths { get; private set; } = 0;

    public Symbol Join(string name, decimal start, double free = 0, bool isInfected = false)
    {
        _members.Add(_ledger.Open(name, Host, start, free, isInfected));
        return _members[^1];
    }

    public void Kill(Symbol sick, Symbol rate)
    {
        _ledger.Lose(sick, rate);
        _extraDeaths.Add(rate * sick);
        DiseaseDeaths += rate * sick;
    }

    /// <summary>Lets a predator, if there is one, catch these more easily than the others.</summary>
    public void Weaken(Symbol sick, string suffix)
    {
        if (_predator is var (y, attack, yield) && _dice.Chance(0.6))
        {
            Symbol more = _ledger.Parameter("zeta" + suffix, _ledger[attack] * _dice.Between(0.5, 4), Rate / Host);
            _ledger.Lose(sick, more * y);
            _ledger.Add(y, yield * more * sick * y);
            _extraDeaths.Add(more * y * sick);
        }
    }

    public Population Close()
    {
        _members.ForEach(member => _ledger.Lose(member, _deathRate));
        Formula natural = Births == Births.InProportion ? 0 : _births - (_deathRate * N);
        Formula rate = Sum.Of([natural, .. _extraDeaths.Select(deaths => -deaths)]);
        return _ledger.Close(new(N.Name, rate, Start, _ledger[N], Host), _members, isParameter: rate is Number && _dice.Chance(0.5));
    }

    private (Formula Births, double Free) Breed()
    {
        bool isHunted = Births != Births.InProportion && _dice.Chance(0.3);
        Symbol mu = _ledger.Parameter("mu", _dice.Between(isHunted ? 0.005 : 0.0002, 0.05), Rate);
        _deathRate = mu;
        if (Births == Births.InProportion)
        {
            BirthRate = mu;
            return (mu * N, (double)Start);
        }

        // The start is off the state of rest, so a reader has to find that.
        double aim = (double)Start * _dice.Between(0.7, 1.6) * (isHunted ? 2 : 1);
        (Formula births, Formula capacity) = Births == Births.Constant ? Immigrate(mu, aim) : Crowd(mu, aim);
        return (births, isHunted ? Hunt(births, _ledger[capacity]) : _ledger[capacity]);
    }

    private (Formula Births, Formula Capacity) Immigrate(Symbol mu, double aim)
    {
        Symbol inflow = _ledger.Parameter("Lambda", _ledger[mu] * aim, Rate * Host);
        return (inflow, inflow / mu);
    }

    private (Formula Births, Formula Capacity) Crowd(Symbol mu, double aim)
    {
        Symbol b = _ledger.Parameter("b", _ledger[mu] * _dice.Between(1.4, 2.4), Rate);
        if (Births == Births.LogisticInBirths)
        {
            // With b below 2.5 mu, K is above the start, so the births are never negative.
            Symbol k = _ledger.Parameter("K", aim / _ledger[1 - (mu / b)], Host);
            return (b * N * Remainder.Of(N / k), k * (1 - (mu / b)));
        }

        Symbol crowding = _ledger.Parameter("kappa", _ledger[b - mu] / aim, Rate / Host);
        (BirthRate, _deathRate) = (b, mu + (crowding * N));
        return (b * N, (b - mu) / crowding);
    }

    // The predator needs fewer hosts than there would be without it. So both persist, and their state of rest attracts every start.
    private double Hunt(Formula births, double capacity)
    {
        _parts.Add("predator");
        Symbol yield = _ledger.Parameter("epsilon", _dice.Between(0.15, 0.6), None);
        Symbol death = _ledger.Parameter("mu_y", _dice.Between(0.01, 0.1), Rate);
        Symbol attack = _ledger.Parameter("chi", _ledger[death / yield] / (capacity * _dice.Between(0.35, 0.7)), Rate / Host);
        double prey = _ledger[death / (yield * attack)];
        Formula surplus = ((births / N) - _deathRate).With(new Dictionary<string, Formula> { [N.Name] = death / (yield * attack) });
        double free = _ledger[surplus / attack];
        Symbol y = _ledger.Open("Y", Host, Ledger.Rounded(free * _dice.Between(0.5, 2)), free);
        _ledger.Add(y, yield * attack * N * y);
        _ledger.Lose(y, death);
        (_predator, _deathRate) = (new(y, attack, yield), _deathRate + (attack * y));
        return prey;
    }

    // At rest the births are d N, where d is the whole death rate per head. That leaves linear equations for M and V.
    private void Protect()
    {
        bool isOpen = Births != Births.None;
        bool atBirth = Has("vaccine at birth", isOpen ? 0.2 : 0);
        bool byRate = Has("vaccine by rate", 0.25);
        bool isMaternal = Has("maternal immunity", isOpen ? 0.25 : 0);
        ProtectsNewborn = atBirth || isMaternal;
        bool needsImmuneMother = isMaternal && Births == Births.InProportion && !atBirth && !byRate;
        Formula Draw(bool has, string name, double low, double high, Dimension dimension) =>
            has ? _ledger.Parameter(name, _dice.Between(low, high), dimension) : 0;
        Formula q = Draw(isMaternal && !needsImmuneMother, "q", 0.1, 0.8, None);
        Formula fading = Draw(isMaternal, "delta", 0.005, 0.1, Rate);
        Formula p = Draw(atBirth, "p", 0.1, 0.9, None);
        Formula phi = Draw(byRate, "phi", 0.002, 0.05, Rate);

        // Without births or fading, vaccination would leave nobody susceptible.
        Formula theta = Draw((atBirth || byRate) && (!isOpen || _dice.Chance(0.5)), "theta", 0.002, 0.05, Rate);
        Formula d = _deathRate;
        double m = isMaternal ? _ledger[q * d * N / (fading + d)] : 0;
        double v = atBirth || byRate ? (_ledger[((1 - q) * p * d * N) + (phi * N)] - (_ledger[phi] * m)) / _ledger[phi + theta + d] : 0;
        Pools.Add(new(Join(S.Name, Start, _ledger[N] - m - v), 1));
        _ledger.Add(S, needsImmuneMother ? BirthRate! * S : Remainder.Of(q) * Remainder.Of(p) * _births);
        if (isMaternal)
        {
            Symbol infants = Join("M", Start * _dice.Pick(0, 0.02m), m);
            _ledger.Add(infants, needsImmuneMother ? BirthRate! * (N - S) : q * _births);
            _ledger.Move(infants, S, fading);
        }

        if (atBirth || byRate)
        {
            Symbol vaccinated = Join("V", Start * _dice.Pick(0, 0.2m), v);
            _ledger.Add(vaccinated, Remainder.Of(q) * p * _births);
            _ledger.Move(S, vaccinated, phi);
            _ledger.Move(vaccinated, S, theta);
            if (Has("vaccine leaks", 0.5))
            {
                Pools.Add(new(vaccinated, Draw(true, "psi", 0.05, 0.6, None)));
            }
        }
    }

    private bool Has(string part, double chance) => _dice.Chance(chance) && _parts.Add(part);

    private sealed record Predator(Symbol Y, Symbol Attack, Symbol Yield);
}
