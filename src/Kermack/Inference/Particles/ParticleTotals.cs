using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Modeling;
using Kermack.Stochastic;

namespace Kermack.Inference.Particles;

/// <summary>What particles add up for <c>new</c> and <c>total</c>: the events of flows where there are jumps, and else the integral of a rate.</summary>
internal sealed class ParticleTotals(Model model, ChanceMethod method)
{
    private readonly OrderedDictionary<Expr, (Expr Rate, Expr Value)> _totals = [];
    private readonly HashSet<string> _assigned = [.. model.Parts.EventTargets()];

    /// <summary>Null where the equations are solved.</summary>
    public ProcessBuilder? Builder { get; } = method == ChanceMethod.Draws ? null : new ProcessBuilder(model);

    /// <summary>Each total in terms of a particle's state.</summary>
    public Expr[] Values => [.. _totals.Values.Select(total => total.Value)];

    public List<Diagnostic> Warnings { get; } = [];

    /// <summary>The name of a total's compartment, which no model can write.</summary>
    public static Expr Symbol(int total) => Expr.Symbol($"total {total + 1}");

    /// <summary>A series' centre and spread, in which each <c>new</c> or <c>total</c> has the number of its total as its argument.</summary>
    public Expr[] Counted(ObservedSeries series, DataBinding binding, int observation)
    {
        // The series has the rate of entry in the place of a compartment. Two flows may have one rate, so the name is looked up again.
        Observation written = binding.Model.Parts.Observations[observation];
        Expr? Entered(Expr call) =>
            (written.Centre + (written.Spread ?? Expr.Zero))
                .Nodes()
                .Where(own =>
                    own is { Op: Op.Call, Name: Observation.New, Args: [_] }
                    && own != call
                    && Flows.Resolve(binding.Model, own, null) == call
                )
                .Select(own => FlowCounters.Of(Flows.Into(model, own.Args[0])))
                .FirstOrDefault();
        Expr? Numbered(Expr node) =>
            node is { Op: Op.Call, Args: [var rate] }
                ? node.WithArgs([Expr.Number(Add(Builder is null ? rate : Entered(node) ?? rate, rate, series.Name))])
                : null;
        return [series.Centre.Replace(Numbered), (series.Spread ?? Expr.Zero).Replace(Numbered)];
    }

    /// <summary>The number of a total, which is made if it is new.</summary>
    public int Add(Expr subject, Expr rate, string? observed = null)
    {
        if (!_totals.ContainsKey(subject))
        {
            _totals[subject] = (rate, Builder is null ? Symbol(_totals.Count) : Events(subject) ?? Integral(rate, observed));
        }

        return _totals.IndexOf(subject);
    }

    public Model WithTotals() =>
        Model.From(
            model.Parts with
            {
                Compartments =
                [
                    .. model.Parts.Compartments,
                    .. _totals.Values.Select((total, at) => new Compartment(Symbol(at).Name, total.Rate, Expr.Zero)),
                ],
            }
        );

    // A flow by its name or by its very rate, a sum of such, or one with a factor that never changes.
    private Expr? Events(Expr subject)
    {
        ExprFold<Expr> inline = model.Layout.Inliner();
        int[] same = [.. Enumerable.Range(0, model.Flows.Count).Where(flow => inline[model.Flows[flow].Rate] == inline[subject])];
        if ((Builder!.EventsOf(subject) ?? (same.Length == 1 ? Builder!.Counter(same) : null)) is { } counter)
        {
            return counter;
        }

        Expr?[] parts = subject.Op switch
        {
            Op.Sum or Op.GroupSum or Op.Negate => Array.ConvertAll(subject.Args, Events),
            Op.Product when subject.Args.Count(factor => !IsFixed(factor)) == 1 => Array.ConvertAll(subject.Args, factor =>
                IsFixed(factor) ? inline[factor] : Events(factor)
            ),
            Op.Divide when IsFixed(subject.Args[1]) => [Events(subject.Args[0]), inline[subject.Args[1]]],
            _ => [null],
        };
        return model.Layout.FormulaOf(subject) is { } formula ? Events(formula)
            : Array.Exists(parts, part => part is null) ? null
            : subject.WithArgs(parts!);
    }

    private bool IsFixed(Expr factor) =>
        !factor.Uses(Op.Initial)
        && model.Layout.Dependences()[factor] == Dependence.None
        && factor
            .Symbols()
            .All(name => !_assigned.Contains(name) && (model.MeaningAtStart(Expr.Symbol(name)) is not { } meaning || IsFixed(meaning)));

    private Expr Integral(Expr rate, string? observed)
    {
        var slot = Inputs.State(Builder!.NewSlot());
        Builder.Accumulators.Add(new Accumulator(slot.Position, 0, slot + (Builder.Followed(rate) * (Builder.Until - Expr.Time))));
        if (observed is not null)
        {
            Warnings.Add(
                Diagnostic.Warning(
                    Code.UncountedFlow,
                    $"{observed} adds up {Printable.Shortened(model.Printer.Print(rate))}, which is no flow of the model. It takes the integral of that rate, and counts no events.",
                    "To count people, name a flow or a compartment in new(...), and put any factor outside it."
                )
            );
        }

        return slot;
    }
}
