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

    // Every subset of this many gains is tried.
    private const int MostSummands = 10;

    private readonly Model _model;
    private readonly EquationTerms _terms;
    private readonly TermSplitter _splitter;
    private readonly TermSplitter _opener;
    private readonly ExprFold<double> _value;
    private readonly HashSet<string> _read;
    private readonly List<(int Order, Flow Flow)> _flows = [];

    // Those that drive a gain, and themselves only decay.
    private readonly HashSet<string> _reservoirs;

    // The reservoirs that gain more from some compartment than it loses. So none of their gains is a move.
    private readonly HashSet<string> _shed;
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
        bool PassesOn(Entry loss) =>
            _asWritten[loss.Factor].Take(MostPartners).Any(gain => !gain.Term.IsLoss && gain.Compartment != loss.Compartment);
        _reservoirs =
        [
            .. written
                .Where(gain => !gain.Term.IsLoss)
                .SelectMany(gain => gain.Term.Above.Where(factor => factor.Op == Op.Symbol).Select(factor => factor.Name))
                .Except(written.Where(loss => loss.Term.IsLoss && Degree(loss) == 1 && PassesOn(loss)).Select(loss => loss.Compartment)),
        ];
        HashSet<string> takenByContact = [.. written.Where(loss => loss.Term.IsLoss && Degree(loss) > 1).Select(loss => loss.Compartment)];
        bool Overdraws(Entry gain) =>
            _asWritten[gain.Factor].Take(MostPartners).Where(loss => loss.Term.IsLoss && gain.HasFactor(loss.Compartment)).ToList()
                is [_, ..] losses
            && !gain.HasFactor(gain.Compartment)
            && !takenByContact.Contains(gain.Compartment)
            && losses.TrueForAll(loss => loss.Coefficient.IsNumber)
            && Exceeds(gain.Coefficient, Net(losses, asLoss: true));
        _shed =
        [
            .. written
                .Where(gain => !gain.Term.IsLoss && gain.Coefficient.IsNumber && _reservoirs.Contains(gain.Compartment))
                .Where(gain => Degree(gain) == 1 && Overdraws(gain))
                .Select(gain => gain.Compartment),
        ];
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
        List<Source> sources =
        [
            .. alike.Where(entry => entry.Term.IsLoss).GroupBy(entry => entry.Compartment).Select(own => new Source([.. own])),
        ];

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
            List<Entry> shed = gains.FindAll(gain => gain.Coefficient.IsNumber && _shed.Contains(gain.Compartment));
            gains.RemoveAll(shed.Contains);
            foreach (Entry gain in sources.SelectMany(source => Summands(source, gains)))
            {
                gains.RemoveAll(each => each == gain && Serve(gain, sources, Exact));
            }

            // Where bare numbers do not all fit, germs that were shed yield to people who move on.
            bool Yields(Entry gain) => gain.Coefficient.IsNumber && _reservoirs.Contains(gain.Compartment);
            bool Counts(Entry gain) =>
                gains.Exists(other => _read.Contains(other.Compartment) && other.Coefficient.IsSame(gain.Coefficient));
            Entry[] moving =
            [
                .. gains.Where(gain => _read.Contains(gain.Compartment) ? !Yields(gain) : gain.Coefficient.IsNumber && !Counts(gain)),
            ];
            gains.RemoveAll(gain => moving.Contains(gain) && (Serve(gain, sources, Exact) || Serve(gain, sources, Share)));
            gains.RemoveAll(gain => _read.Contains(gain.Compartment) && (Serve(gain, sources, Exact) || Serve(gain, sources, Share)));
            gains.Sort((left, right) => left.Order.CompareTo(right.Order));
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

    // A bare number can come only from a source that drives the term.
    private bool IsPlausible(Source source, Entry gain) =>
        (gain.HasFactor(source.Name) || !gain.Term.Above.Any(factor => _model.Layout.StateOf(factor) >= 0) || !gain.Coefficient.IsNumber)
        && !IsBirth(gain);

    // In b(M + E), where M loses less than bM, bE too is a birth.
    private bool IsBirth(Entry gain) =>
        _gainsOf[gain.Compartment]
            .Take(MostPartners)
            .Any(other =>
                other.Factor != gain.Factor
                && other.Coefficient.IsSame(gain.Coefficient)
                && other.Term.Above.Where(_splitter.IsVariable).ToArray() is [{ Op: Op.Symbol } parent]
                && _asWritten[other.Factor].Where(loss => loss.Term.IsLoss && loss.Compartment == parent.Name).ToList() is [_, ..] losses
                && Exceeds(other.Coefficient, Net(losses, asLoss: true))
            );

    // The gains whose bare numbers add up to a source's loss, or else to one of its terms, with as many as can be that are read.
    private Entry[] Summands(Source source, List<Entry> gains)
    {
        Entry[] numbers = [.. gains.Where(gain => gain.Coefficient.IsNumber && gain.Compartment != source.Name)];
        if (numbers.Length is < 2 or > MostSummands)
        {
            return [];
        }

        List<Entry>[] subsets =
        [
            .. Enumerable
                .Range(1, (1 << numbers.Length) - 1)
                .Select(mask => numbers.Where((_, at) => (mask >> at & 1) == 1).ToList())
                .OrderByDescending(subset => subset.Count(gain => _read.Contains(gain.Compartment))),
        ];
        return
        [
            .. source
                .Losses.Select(loss => loss.Coefficient)
                .Prepend(source.Whole)
                .SelectMany(loss => Array.Find(subsets, subset => Net(subset, asLoss: false).IsSame(loss)) ?? []),
        ];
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
