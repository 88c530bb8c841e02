using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>
/// Recovers flows from equations. Terms with the same state-dependent factor are paired, and their coefficients split:
/// <c>-σE</c>, <c>+pσE</c> and <c>+(1 - p)σE</c> are two flows out of E. What finds no partner is a birth or a death.
/// However the terms pair, the flows add up to the equations.
/// </summary>
internal sealed class FlowRecovery
{
    // Past this many terms with one factor the search for partners would take quadratic time, and they stay unpaired.
    private const int MostPartners = 500;

    private readonly Model _model;
    private readonly TermSplitter _splitter;
    private readonly TermSplitter _opener;
    private readonly ExprFold<Expr> _canonical;
    private readonly ExprFold<double> _value;
    private readonly HashSet<string> _read;
    private readonly List<(int Order, Flow Flow)> _flows = [];
    private int _entries;

    private FlowRecovery(Model model)
    {
        _model = model;
        (_splitter, _opener) = (
            new TermSplitter(model.Layout, opensRemainders: false),
            new TermSplitter(model.Layout, opensRemainders: true)
        );
        _value = new GenericPoint(model, 1, keepValues: true).Evaluator();
        _read = [.. model.Layout.Inliner()[Expr.Apply(Op.Sum, model.Layout.Rates)].Symbols()];

        // Equal for expressions that differ only in the order of terms and factors, or in the names of formulas.
        _canonical = new ExprFold<Expr>(
            (node, canonical) =>
                model.Layout.FormulaOf(node) is { } formula ? canonical[formula]
                : node.Op is Op.Sum or Op.Product
                    ? node.WithArgs([.. node.Args.Select(arg => canonical[arg]).OrderBy(arg => arg.GetHashCode())])
                : node.MapArgs(canonical)
        );
    }

    public static IReadOnlyList<Flow> AllFlows(Model model) =>
        model.Parts.Compartments.All(compartment => compartment.Equation is null) ? model.Parts.Flows : new FlowRecovery(model).Recover();

    private List<Flow> Recover()
    {
        List<Entry> entries = [.. _model.Parts.Compartments.Where(compartment => compartment.Equation is not null).SelectMany(EntriesOf)];
        ILookup<Expr, Entry> asWritten = entries.ToLookup(entry => entry.Factor);
        foreach (IGrouping<Expr, Entry> alike in entries.SelectMany(entry => Opened(entry, asWritten)).GroupBy(entry => entry.Factor))
        {
            Pair(WithoutRebates([.. alike.GroupBy(entry => entry.Compartment).SelectMany(own => Netted([.. own]))]));
        }

        return WithTallies([.. _model.Parts.Flows, .. _flows.OrderBy(found => found.Order).Select(found => found.Flow)]);
    }

    private IEnumerable<Entry> EntriesOf(Compartment compartment)
    {
        Expr self = Expr.Symbol(compartment.Name),
            equation = compartment.Equation!;
        foreach (Expr written in equation.Op == Op.Sum ? equation.Args : [equation])
        {
            // μ(S + I + R) in the equation of S is one birth, as μN is.
            bool isBirth =
                written.Op == Op.Product
                && written.Args.Where(_splitter.IsVariable).ToArray() is [{ Op: Op.Sum } total]
                && _splitter.IsTotal(total)
                && total.Args.Contains(self);
            foreach (Term term in isBirth ? [new Term(false, written.Args, [])] : _splitter.TermsOf(written))
            {
                yield return NewEntry(compartment.Name, term, _entries++);
            }
        }
    }

    private Entry NewEntry(string compartment, Term term, int order)
    {
        Term variable = term.Where(_splitter.IsVariable);
        Expr factor = _canonical[Expr.Apply(Op.Divide, Expr.Apply(Op.Product, variable.Above), Expr.Apply(Op.Product, variable.Below))];
        return new Entry(compartment, term, factor, CoefficientOf(term), order);
    }

    private Coefficient CoefficientOf(Term term) =>
        Coefficient.Of(term.Where(factor => !_splitter.IsVariable(factor)).Size, node =>
            node.Op == Op.Symbol
            && _model.MeaningAtStart(node) is { } meaning
            && meaning.Uses(Op.Symbol)
            && !IsSetByEvent(node.Name)
            && _model.Layout[node.Name].Role == Role.Parameter
                ? meaning
                : null
        );

    private bool IsSetByEvent(string name) =>
        _model.Parts.Events.Any(change => change.Assignments.Any(assignment => assignment.Target == name));

    // A remainder is multiplied out where only that finds partners, as in -I(γ - βS), and where it stands alone, as in μ(N - S).
    private Entry[] Opened(Entry entry, ILookup<Expr, Entry> asWritten)
    {
        bool HasPartner(Entry one) =>
            asWritten[one.Factor]
                .Take(MostPartners)
                .Any(other =>
                    other.Compartment != one.Compartment
                    && other.Term.IsLoss != one.Term.IsLoss
                    && other.Coefficient.Overlaps(one.Coefficient)
                );

        if (!entry.Term.Above.Any(_splitter.IsRemainder) || HasPartner(entry))
        {
            return [entry];
        }

        Entry[] pieces =
        [
            .. _opener
                .TermsOf(entry.Term.IsLoss ? -entry.Term.Size : entry.Term.Size)
                .Select(term => NewEntry(entry.Compartment, term, entry.Order)),
        ];
        bool isOwnDecay =
            entry.Term.Above.Count(_splitter.IsVariable) == 1
            && !entry.Term.IsLoss
            && pieces.All(piece => !piece.Term.IsLoss || piece.Term.Above.Contains(Expr.Symbol(entry.Compartment)));

        // In 0.1y(1 - x), the piece 0.1y must not pass for a share of some other number times y.
        bool fillsRoom =
            !entry.Term.IsLoss && pieces.Any(piece => piece.Term.IsLoss && piece.Term.Above.Contains(Expr.Symbol(entry.Compartment)));
        return isOwnDecay || pieces.Any(piece => (piece.Term.IsLoss || !fillsRoom) && HasPartner(piece)) ? pieces : [entry];
    }

    // Births and deaths of one compartment (bX - dX) stay two flows. A loss that does not act on the compartment
    // itself is only a way to write a smaller gain (σE - pσE).
    private List<Entry> Netted(List<Entry> own)
    {
        Term variable = own[0].Term.Where(_splitter.IsVariable);
        if (
            own.TrueForAll(entry => entry.Term.IsLoss == own[0].Term.IsLoss)
            || variable.Above.Length == 0
            || variable.Above.Contains(Expr.Symbol(own[0].Compartment))
        )
        {
            return own;
        }

        // Without values, the spelling tells the sign: (g - u)I is a gain, and -(g - u)I a loss.
        return Merged(
            own,
            isLoss: _model.Values.AreComplete
                ? _value[Net(own, asLoss: false).ToExpr()] < 0
                : Net(own, asLoss: false).IsNegative || (own[0].Term.IsLoss && own.Exists(entry => entry.Term.IsRebate))
        );
    }

    // In -(a - b)I the b makes a smaller loss. As a gain of its own it would pass for births, or for new infections.
    private List<Entry> WithoutRebates(List<Entry> alike)
    {
        string[] names =
            alike.Count > MostPartners ? [] : [.. alike.Where(entry => entry.Term.IsRebate).Select(entry => entry.Compartment).Distinct()];
        foreach (string name in names)
        {
            List<Entry> own = alike.FindAll(entry => entry.Compartment == name && (entry.Term.IsLoss || entry.Term.IsRebate));
            Coefficient left = Net(own, asLoss: true);
            List<List<Entry>> takers = [];
            bool hasSource = false;
            foreach (
                List<Entry> other in alike
                    .Where(entry => entry.Compartment != name)
                    .GroupBy(entry => entry.Compartment, (_, each) => each.ToList())
            )
            {
                if (other.Exists(entry => !entry.Term.IsLoss) && Net(other, asLoss: false) is var taken && left.Holds(taken))
                {
                    left.Add(taken, -1);
                    takers.Add(other);
                }
                else
                {
                    hasSource |= other.Exists(loss =>
                        loss.Term.IsLoss && own.Exists(entry => entry.Term.IsRebate && entry.Coefficient.Overlaps(loss.Coefficient))
                    );
                }
            }

            // It is a gain after all where it comes from another compartment, or where it outweighs the losses that go nowhere.
            if (!hasSource && !left.IsNegative && !(_model.Values.AreComplete && _value[left.ToExpr()] < 0))
            {
                foreach (List<Entry> parts in takers.Where(taker => taker.Exists(entry => entry.Term.IsLoss)).Append(own))
                {
                    alike = [.. alike.Except(parts).Concat(Merged(parts, isLoss: parts == own)).OrderBy(entry => entry.Order)];
                }
            }
        }

        return alike;
    }

    private static Coefficient Net(List<Entry> entries, bool asLoss) =>
        entries.Aggregate(new Coefficient(), (sum, entry) => sum.Add(entry.Coefficient, entry.Term.IsLoss == asLoss ? 1 : -1));

    private List<Entry> Merged(List<Entry> own, bool isLoss)
    {
        Coefficient net = Net(own, isLoss);
        Term variable = own[0].Term.Where(_splitter.IsVariable) with { IsLoss = false, IsRebate = false };
        return net.IsZero ? [] : [own[0] with { Coefficient = net, Term = new Term(isLoss, [net.ToExpr()], []).Times(variable) }];
    }

    private void Pair(List<Entry> alike)
    {
        List<Source> sources =
        [
            .. alike.Where(entry => entry.Term.IsLoss).GroupBy(entry => entry.Compartment).Select(own => new Source([.. own])),
        ];

        // Those who take part in the dynamics are served before those who only count.
        List<Entry> gains = [.. alike.Where(entry => !entry.Term.IsLoss).OrderBy(entry => !_read.Contains(entry.Compartment))];
        bool Exact(Source source, Entry gain) => source.Left.Holds(gain.Coefficient);
        bool Share(Source source, Entry gain) =>
            source.Whole.Divides(gain.Coefficient)
            && !source.Left.IsZero
            && !(_value[gain.Coefficient.ToExpr()] > _value[source.Left.ToExpr()] * (1 + 1e-12));

        if (alike.Count <= MostPartners)
        {
            gains.RemoveAll(gain => _read.Contains(gain.Compartment) && (Serve(gain, sources, Exact) || Serve(gain, sources, Share)));
            gains.Sort((left, right) => left.Order.CompareTo(right.Order));
            gains.RemoveAll(gain => Serve(gain, sources, Exact) || Serve(gain, sources, Share));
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

    private bool Serve(Entry gain, List<Source> sources, Func<Source, Entry, bool> fits)
    {
        List<Source> able = sources.FindAll(source => source.Name != gain.Compartment && fits(source, gain));
        if (able.Count == 0)
        {
            return false;
        }

        Source chosen = able.Find(source => gain.Term.Above.Contains(Expr.Symbol(source.Name))) ?? able[0];
        chosen.Left.Add(gain.Coefficient, -1);
        _flows.Add(
            (
                Math.Min(chosen.Losses[0].Order, gain.Order),
                new Flow(chosen.Name, gain.Compartment, gain.Term.Size) { IsAmbiguous = able.Count > 1 }
            )
        );
        return true;
    }

    // Losses that no gain has touched keep their own spelling.
    private void AddLosses(Source source)
    {
        foreach (Entry loss in source.Losses)
        {
            if (source.Left.Holds(loss.Coefficient) && !(_value[loss.Coefficient.ToExpr()] > _value[source.Left.ToExpr()] * (1 + 1e-12)))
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
        Expr Key(Flow flow) =>
            _splitter.TermsOf(flow.Rate) is [var term]
                ? _canonical[Expr.Apply(Op.Divide, Expr.Apply(Op.Product, term.Above), Expr.Apply(Op.Product, term.Below))]
                : _canonical[flow.Rate];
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

    private sealed record Entry(string Compartment, Term Term, Expr Factor, Coefficient Coefficient, int Order);

    private sealed class Source(List<Entry> losses)
    {
        public List<Entry> Losses => losses;

        public string Name => losses[0].Compartment;

        public Coefficient Whole { get; } = Net(losses, asLoss: true);

        /// <summary>What has not yet been given to a gain.</summary>
        public Coefficient Left { get; } = Net(losses, asLoss: true);
    }
}
