using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>
/// Finds the terms that only keep shares in step with their total. A share x = X/N obeys x' = X'/N - xN'/N, so each loss of N at ℓ
/// per head comes back as a gain ℓx to every share, and each gain of N as a loss. None of these terms moves anybody.
/// </summary>
internal sealed class Proportions(Model model)
{
    private readonly TermSplitter _splitter = new(model.Layout, opensRemainders: true);
    private readonly Dictionary<int, double[]> _deaths = [];

    private ExprFold<double> Value => field ??= new GenericPoint(model, 1, keepValues: false).Evaluator();

    /// <summary>Whether a loss only counts the deaths of a share, as the -αiN of N' does beside i' = -αi + αi².</summary>
    public bool CountsDeaths(string total, Term loss) =>
        loss
            .Above.Select(model.Layout.StateOf)
            .Where(share => share >= 0 && model.Layout.Compartments[share] != total)
            .Any(share =>
                Array.Exists(DeathsOf(share), deaths => FlowGraph.AreSame(Value[loss.Size], deaths * Value[Expr.Symbol(total)]))
                && Dilutes(total, share)
            );

    public bool CountsDeaths(Link loss) => _splitter.TermsOf(loss.Flow.Rate).Any(term => CountsDeaths(loss.Flow.From!, term));

    /// <summary>Whether a gain only makes up for a loss of the total. It then cancels the share's own loss, or the susceptible have it too.</summary>
    public static bool MakesUp(FlowGraph graph, Link gain) =>
        graph.TermsOf(gain.To).Any(term => term.IsLoss && FlowGraph.AreSame(graph.Value[gain.Flow.Rate], graph.Value[term.Size]))
        || graph
            .Into[gain.To]
            .Where(other => other.IsContact)
            .SelectMany(contact => graph.Into[contact.From])
            .Any(other => other.From < 0 && FlowGraph.AreSame(graph.PerHead(gain, gain.To), graph.PerHead(other, other.To)));

    // A gain of the total lowers each share in turn, so the share's rate must read all that the gain per head does.
    // That tells a total from vectors that are bitten at a rate which happens to equal that of the deaths.
    private bool Dilutes(string total, int share)
    {
        ExprFold<Expr> inline = model.Layout.Inliner();
        IEnumerable<int> States(Expr rate) => inline[rate].Nodes().Select(model.Layout.StateOf).Where(at => at >= 0);
        return !_splitter
            .TermsOf(model.Layout.Rates[model.Layout[total].Index])
            .Where(term => !term.IsLoss)
            .SelectMany(gain => States(gain.Times(new Term(false, [], [Expr.Symbol(total)])).Cancelled().Size))
            .Except(States(model.Layout.Rates[share]))
            .Any();
    }

    // The losses of a compartment that come back to it, times its own size.
    private double[] DeathsOf(int share)
    {
        if (!_deaths.TryGetValue(share, out double[]? deaths))
        {
            Expr self = Expr.Symbol(model.Layout.Compartments[share]);
            Term[] terms = _splitter.TermsOf(model.Layout.Rates[share]);
            _deaths[share] = deaths = [
                .. terms
                    .Where(gain => !gain.IsLoss && gain.Above.Count(self.Equals) > 1)
                    .Select(gain => Value[gain.Size] / Value[self])
                    .Where(rate => Array.Exists(terms, loss => loss.IsLoss && FlowGraph.AreSame(rate, Value[loss.Size]))),
            ];
        }

        return deaths;
    }
}
