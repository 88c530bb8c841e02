using System.Runtime.CompilerServices;
using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>All that reproduction numbers need and that values do not touch. It is made once for a layout, and shared between threads.</summary>
internal sealed class InfectionCode
{
    private static readonly ConditionalWeakTable<ModelLayout, InfectionCode> Cache = [];

    private readonly (int At, Expr Value)[] _derived;
    private InfectionCode? _other;

    private InfectionCode(Model model)
    {
        ModelLayout layout = model.Layout;
        Inputs = new HeldInputs(layout);
        Linear = new LinearInfection(model, Inputs.Rewriter);
        Routine = new Routine(layout, [.. Linear.Moves.Entries, .. Linear.Births.Entries, .. Linear.Arrivals], isHot: false);
        ExprFold<Expr> held = Inputs.Rewriter(at => Expr.Symbol(layout.Compartments[at]));
        InfectedRates = new Routine(layout, [.. Linear.Infected.Select(at => held[layout.Rates[at]])], isHot: false);
        (DiseaseFreeStart, Uninfected) = (new DiseaseFreeStart(model), new FrozenRates(model, Linear.Infected, Linear.Arrivals.Length > 0));
        _derived =
            model.Flows == model.Parts.Flows
                ? []
                :
                [
                    .. layout
                        .Parameters.Select(layout.DefinitionAt)
                        .Where(at => model.Parts.Definitions[at].Value?.Uses(Op.Symbol) == true)
                        .Select(at => (at, model.Parts.Definitions[at].Value!)),
                ];
    }

    public HeldInputs Inputs { get; }

    public LinearInfection Linear { get; }

    /// <summary>The entries of -V, those of F, and the arrivals.</summary>
    public Routine Routine { get; }

    /// <summary>The real rates of the infected.</summary>
    public Routine InfectedRates { get; }

    public DiseaseFreeStart DiseaseFreeStart { get; }

    public FrozenRates Uninfected { get; }

    /// <summary>Flows that were recovered from equations may rest on a definition (<c>a = b + c</c>), so a model that changes one gets other code.</summary>
    public static InfectionCode Of(Model model)
    {
        InfectionCode code = Cache.TryGetValue(model.Layout, out InfectionCode? known)
            ? known
            : Cache.GetOrAdd(model.Layout, new InfectionCode(model));
        return code.Fits(model) ? code
            : code._other is { } other && other.Fits(model) ? other
            : code._other = new InfectionCode(model);
    }

    private bool Fits(Model model)
    {
        foreach ((int at, Expr value) in _derived)
        {
            if (model.Parts.Definitions[at].Value != value)
            {
                return false;
            }
        }

        return true;
    }
}
