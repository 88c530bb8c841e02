using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>
/// The equations of the infected, written as x' = (F - V) x with rates per infected person: βSI/N is (βS/N) times I, where S
/// and N keep their present values. With nobody infected F and V are the derivatives of van den Driessche and Watmough (2002);
/// in any other state they give the effective number. Entries read the state through <see cref="Inputs.State"/>.
/// </summary>
internal sealed class LinearInfection
{
    private readonly ModelLayout _layout;
    private readonly bool[] _isInfected;

    /// <param name="model">The model.</param>
    /// <param name="rewriter">Writes formulas out, given what stands for each compartment.</param>
    public LinearInfection(Model model, Func<Func<int, Expr>, ExprFold<Expr>> rewriter)
    {
        _layout = model.Layout;
        int count = _layout.Compartments.Length;
        Infected = [.. model.Infection.Infected.Select(name => _layout[name].Index)];
        _isInfected = new bool[count];
        Array.ForEach(Infected, at => _isInfected[at] = true);
        var rates = new PerInfected(_layout, _isInfected, rewriter);

        var (births, moves) = (new List<Expr>?[count], new List<Expr>?[count]);
        HashSet<Flow> isNew = new(model.Infection.NewInfections, ReferenceEqualityComparer.Instance);
        HashSet<string?> entered = [.. isNew.Select(flow => flow.To)];
        var drivers = new Drivers(_layout);

        // An import from a remainder slows as the infected grow, but only because the susceptible are fewer. That is no way out.
        HashSet<Flow> imports = new(model.Infection.Imports.Where(flow => flow.From is null), ReferenceEqualityComparer.Instance);
        foreach (Flow flow in model.Flows.Where(flow => !imports.Contains(flow)))
        {
            (int from, int to) = (InfectedAt(flow.From), InfectedAt(flow.To));

            // A loss that does not act on its own compartment is no way out of it, but a way to write fewer new infections.
            if (from >= 0 && to < 0 && entered.Contains(flow.From) && !drivers.Of(flow.Rate).Contains(from))
            {
                (births[from] ??= []).Add(-rates.LinearPart(flow.Rate));
                continue;
            }

            if (from >= 0)
            {
                (moves[from] ??= []).Add(-rates.InProportionTo(flow.Rate, flow.From!));
            }

            if (to >= 0)
            {
                ((isNew.Contains(flow) ? births : moves)[to] ??= []).Add(
                    from >= 0 ? rates.InProportionTo(flow.Rate, flow.From!) : rates.LinearPart(flow.Rate)
                );
            }
        }

        // The uninfected get rows of the identity in V, so that it can be solved in the model's own numbering.
        Entries = Array.FindAll(Infected, at => births[at] is not null);
        Births = new Jacobian(_layout, Array.ConvertAll(births, terms => Expr.Sum(terms ?? [])));
        Moves = new Jacobian(
            _layout,
            [.. moves.Select((terms, at) => _isInfected[at] ? Expr.Sum(terms ?? []) : -Expr.Symbol(_layout.Compartments[at]))]
        );
        Arrivals = [.. Infected.Select(at => rates.WithNobodyInfected(_layout.Rates[at])).Where(rate => !rate.IsZero)];
    }

    /// <summary>Positions in the state.</summary>
    public int[] Infected { get; }

    /// <summary>The infected compartments that new infections enter.</summary>
    public int[] Entries { get; }

    /// <summary>F.</summary>
    public Jacobian Births { get; }

    /// <summary>-V.</summary>
    public Jacobian Moves { get; }

    /// <summary>The rates of the infected that may go on when nobody is infected, such as imported cases.</summary>
    public Expr[] Arrivals { get; }

    private int InfectedAt(string? name) => name is not null && _layout[name].Index is var at && _isInfected[at] ? at : -1;
}
