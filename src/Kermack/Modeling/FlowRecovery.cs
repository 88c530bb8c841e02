using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>
/// Recovers flows from equations. Terms with the same state-dependent factor are paired, and their coefficients split:
/// <c>-σE</c>, <c>+pσE</c> and <c>+(1 - p)σE</c> are two flows out of E. What finds no partner is a birth or a death.
/// However the terms pair, the flows add up to the equations.
/// </summary>
internal sealed partial class FlowRecovery
{
    // Past this many terms with one factor the search for partners would take quadratic time, and they stay unpaired.
    private const int MostPartners = 500;

    private readonly Model _model;
    private readonly EquationTerms _terms;
    private readonly TermSplitter _splitter;
    private readonly TermSplitter _opener;
    private readonly ExprFold<double> _value;
    private readonly HashSet<string> _read;
    private readonly List<(int Order, Flow Flow)> _flows = [];
    private readonly Proportions _proportions;
    private readonly List<Entry> _entries;
    private readonly ILookup<Expr, Entry> _asWritten;
    private readonly ILookup<string, Entry> _gainsOf;

    private FlowRecovery(Model model)
    {
        (_model, _terms) = (model, new EquationTerms(model));
        (_splitter, _opener) = (_terms.Splitter, new TermSplitter(model.Layout, opensRemainders: true));
        _value = new GenericPoint(model, 1, keepValues: true).Evaluator();
        _read = [.. model.Layout.Inliner()[Expr.Apply(Op.Sum, model.Layout.Rates)].Symbols()];
        List<Entry> written = _terms.All();
        _asWritten = written.ToLookup(entry => entry.Factor);
        _entries = new RemainderGathering(model.Layout, _terms, [.. written.SelectMany(Opened)]).Gathered();
        _gainsOf = _entries.Where(entry => !entry.Term.IsLoss).ToLookup(entry => entry.Compartment);
        _proportions = new Proportions(model);
        _reservoirs = Reservoirs(written);
    }

    public static IReadOnlyList<Flow> AllFlows(Model model) =>
        model.Parts.Compartments.All(compartment => compartment.Equation is null) ? model.Parts.Flows : new FlowRecovery(model).Recover();

    private List<Flow> Recover()
    {
        foreach (IGrouping<Expr, Entry> alike in _entries.GroupBy(entry => entry.Factor))
        {
            Pair(WithoutRebates([.. alike.GroupBy(entry => entry.Compartment).SelectMany(own => Netted([.. own]))]));
        }

        return WithTallies([.. _model.Parts.Flows, .. _flows.OrderBy(found => found.Order).Select(found => found.Flow)]);
    }

    private void Pair(List<Entry> alike)
    {
        // A total of proportions only counts those who die, and has nobody to pass on but to a count of the dead.
        bool hasTakers = alike.Exists(entry => !entry.Term.IsLoss && _read.Contains(entry.Compartment));
        ILookup<bool, Entry> counts = alike
            .Where(entry => entry.Term.IsLoss)
            .ToLookup(loss => hasTakers && _proportions.CountsDeaths(loss.Compartment, loss.Term));
        _flows.AddRange(counts[true].Select(loss => (loss.Order, new Flow(loss.Compartment, null, loss.Term.Size))));
        List<Source> sources = [.. counts[false].GroupBy(entry => entry.Compartment).Select(own => new Source([.. own]))];

        // Those who take part in the dynamics are served before those who only count.
        List<Entry> gains =
        [
            .. alike
                .Where(entry => !entry.Term.IsLoss)
                .OrderBy(entry => !_read.Contains(entry.Compartment))
                .ThenBy(entry => alike.Count is > 2 and <= MostPartners && IsBirth(entry)),
        ];

        // A bare number fits into any larger one by chance, so it needs more to speak for it.
        bool Exact(Source source, Entry gain) =>
            source.Left.Holds(gain.Coefficient)
            && (!gain.Coefficient.IsNumber || source.Losses.Exists(gain.Mirrors) || IsPlausible(source, gain));
        bool Share(Source source, Entry gain) =>
            source.Whole.Divides(gain.Coefficient)
            && !source.Left.IsZero
            && !Exceeds(gain.Coefficient, source.Left)
            && !Exceeds(gain.Coefficient, source.Whole.Dividing(gain.Coefficient))
            && IsPlausible(source, gain);

        if (alike.Count <= MostPartners)
        {
            List<Entry> shed = gains.FindAll(gain => ClaimOf(gain, gains) == Claim.None);
            gains.RemoveAll(shed.Contains);
            foreach (Entry gain in sources.SelectMany(source => Summands(source, gains)))
            {
                gains.RemoveAll(each => each == gain && Serve(gain, sources, Exact));
            }

            gains = [.. gains.OrderBy(gain => ClaimOf(gain, gains))];
            gains.RemoveAll(gain => Serve(gain, sources, Exact) || Serve(gain, sources, Share));
            _flows.AddRange(shed.Select(gain => (gain.Order, new Flow(null, gain.Compartment, gain.Term.Size))));
        }

        foreach (Entry gain in gains)
        {
            bool hadRival =
                _read.Contains(gain.Compartment)
                && alike.Count <= MostPartners
                && sources.Exists(source => source.Name != gain.Compartment && source.Whole.Holds(gain.Coefficient));
            _flows.Add((gain.Order, new Flow(null, gain.Compartment, gain.Term.Size) { IsAmbiguous = hadRival }));
        }

        sources.ForEach(AddLosses);
    }

    private int Degree(Entry entry) => entry.Term.Above.Count(_splitter.IsVariable);

    private bool Exceeds(Coefficient one, Coefficient other) => _value[one.ToExpr()] > _value[other.ToExpr()] * (1 + Coefficient.Rounding);

    private bool Serve(Entry gain, List<Source> sources, Func<Source, Entry, bool> fits)
    {
        List<Source> able = sources.FindAll(source => source.Name != gain.Compartment && fits(source, gain));
        if (able.Count == 0)
        {
            return false;
        }

        // A virus that is used up in βxv is made by the infected cells, and the healthy cells are the source.
        Source chosen = able.OrderBy(source => !_asWritten[gain.Factor].Any(loss => loss.Compartment == source.Name && gain.Mirrors(loss)))
            .ThenBy(source => !gain.HasFactor(source.Name))
            .ThenBy(source => able.Count > 1 && !_gainsOf[source.Name].Any(own => own.Factor == gain.Factor))
            .ThenBy(source => able.Count > 1 && _gainsOf[source.Name].Any() && _gainsOf[source.Name].All(IsMadeByOthers))
            .First();
        chosen.Left.Add(gain.Coefficient, -1);
        _flows.Add(
            (
                Math.Min(chosen.Losses[0].Order, gain.Order),
                new Flow(chosen.Name, gain.Compartment, gain.Term.Size) { IsAmbiguous = able.Count > 1 }
            )
        );
        return true;
    }

    private bool IsMadeByOthers(Entry gain) =>
        gain.Term.Above.Any(factor => _model.Layout.StateOf(factor) >= 0) && !gain.HasFactor(gain.Compartment);

    // Losses that no gain has touched keep their own spelling.
    private void AddLosses(Source source)
    {
        foreach (Entry loss in source.Losses)
        {
            if (source.Left.Holds(loss.Coefficient) && !Exceeds(loss.Coefficient, source.Left))
            {
                source.Left.Add(loss.Coefficient, -1);
                _flows.Add((loss.Order, new Flow(source.Name, null, loss.Term.Size)));
            }
        }

        if (!source.Left.IsZero)
        {
            Entry first = source.Losses[0];
            Term rest = new Term(false, [source.Left.ToExpr()], []).Times(first.Term.Where(_splitter.IsVariable));
            _flows.Add((first.Order, new Flow(source.Name, null, rest.Size)));
        }
    }

    // An inflow to a compartment that no rate reads, at the rate of another flow, counts that flow (C' = βSI).
    private List<Flow> WithTallies(List<Flow> flows)
    {
        Expr Key(Flow flow) => _splitter.TermsOf(flow.Rate) is [var term] ? _terms.Quotient(term) : _terms.Canonical[flow.Rate];
        bool MayCount(Flow flow, int at) => at >= _model.Parts.Flows.Count && flow.From is null && !_read.Contains(flow.To!);

        if (!flows.Where(MayCount).Any())
        {
            return flows;
        }

        ILookup<Expr, int> counted = Enumerable.Range(0, flows.Count).Where(at => !MayCount(flows[at], at)).ToLookup(at => Key(flows[at]));
        HashSet<int> merged = [];
        for (int at = 0; at < flows.Count; at++)
        {
            if (
                MayCount(flows[at], at)
                && _splitter.IsVariable(flows[at].Rate)
                && counted[Key(flows[at])].ToArray() is [int host, ..] hosts
            )
            {
                flows[host] = flows[host] with
                {
                    Tallies = [.. flows[host].Tallies, flows[at].To!],
                    IsAmbiguous = flows[host].IsAmbiguous || hosts.Length > 1,
                };
                merged.Add(at);
            }
        }

        return [.. flows.Where((_, at) => !merged.Contains(at))];
    }

    private sealed class Source(List<Entry> losses)
    {
        public List<Entry> Losses => losses;

        public string Name => losses[0].Compartment;

        public Coefficient Whole { get; } = Net(losses, asLoss: true);

        /// <summary>What has not yet been given to a gain.</summary>
        public Coefficient Left { get; } = Net(losses, asLoss: true);
    }
}
