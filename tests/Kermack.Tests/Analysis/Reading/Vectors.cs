using static Kermack.Tests.Analysis.Reading.Dimension;

namespace Kermack.Tests.Analysis.Reading;

/// <summary>The vectors without the infection. Adults arrive at a constant rate, are born in proportion, or come from larvae.</summary>
internal sealed class Vectors
{
    private readonly Ledger _ledger;
    private readonly Dice _dice;
    private readonly List<Symbol> _members = [];
    private readonly decimal _start;
    private readonly Symbol _mu;
    private readonly Formula _totalRate;

    public Vectors(Ledger ledger, Dice dice, ISet<string> parts, decimal hosts)
    {
        (_ledger, _dice, _start) = (ledger, dice, hosts * dice.Pick(2, 4, 5, 10));
        _mu = ledger.Parameter("mu_v", dice.Between(0.03, 0.2), Rate);
        double aim = (double)_start * dice.Between(0.6, 1.6);
        string kind = dice.Pick("constant", "in proportion", "larvae", "larvae");
        parts.Add($"vectors: {kind}");
        (Formula births, double free) = kind switch
        {
            "constant" => Immigrate(aim),
            "larvae" => Hatch(aim),
            _ => (_mu * N, (double)_start),
        };
        _totalRate = kind == "in proportion" ? 0 : births - (_mu * N);
        ledger.Know(N, free);
        S = ledger.Open("S_v", Vector, _start, free);
        _members.Add(S);
        ledger.Add(S, births);
    }

    public Symbol N { get; } = new("N_v");

    public Symbol S { get; }

    public Symbol JoinInfected(string name)
    {
        _members.Add(_ledger.Open(name, Vector, _dice.Pick(0, 0, 10), 0, isInfected: true));
        return _members[^1];
    }

    public Population Close()
    {
        _members.ForEach(member => _ledger.Lose(member, _mu));
        return _ledger.Close(new(N.Name, _totalRate, _start, _ledger[N], Vector), _members, _totalRate is Number && _dice.Chance(0.5));
    }

    private (Formula Births, double Free) Immigrate(double aim)
    {
        Symbol inflow = _ledger.Parameter("Lambda_v", _ledger[_mu] * aim, Rate * Vector);
        return (inflow, _ledger[inflow / _mu]);
    }

    // Each adult leaves at least two adults while larvae are few, so the positive state of rest exists and is stable.
    private (Formula Births, double Free) Hatch(double aim)
    {
        Symbol matures = _ledger.Parameter("nu_l", _dice.Between(0.05, 0.2), Rate);
        Symbol dies = _ledger.Parameter("mu_l", _dice.Between(0.02, 0.2), Rate);
        Formula replacement = (matures + dies) * _mu / matures;
        Symbol eggs = _ledger.Parameter("b_v", _ledger[replacement] * _dice.Between(2.2, 12), Rate);
        double larvaeAimed = aim * _ledger[_mu / matures];
        var larvae = new Symbol("L");
        Formula recruits;
        double free;
        if (_dice.Chance(0.5))
        {
            Formula filled = 1 - (replacement / eggs);
            Symbol room = _ledger.Parameter("K_l", larvaeAimed / _ledger[filled], Vector);
            (recruits, free) = (eggs * N * Remainder.Of(larvae / room), _ledger[room * filled]);
        }
        else
        {
            Formula surplus = (eggs * matures / _mu) - matures - dies;
            Symbol crowding = _ledger.Parameter("kappa_l", _ledger[surplus] / larvaeAimed, Rate / Vector);
            (recruits, free) = ((eggs * N) - (crowding * larvae * larvae), _ledger[surplus / crowding]);
        }

        _ledger.Open(larvae.Name, Vector, Ledger.Rounded(free * _dice.Between(0.3, 0.9)), free);
        _ledger.Add(larvae, recruits);
        _ledger.Lose(larvae, matures + dies);
        return (matures * larvae, _ledger[matures * larvae / _mu]);
    }
}
