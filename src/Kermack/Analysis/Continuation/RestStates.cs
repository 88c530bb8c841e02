using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Analysis.Continuation;

/// <summary>What diagrams of equilibria share: the search, also among negative values, and the words on what they leave out.</summary>
internal static class RestStates
{
    private const int MostSigned = 3;

    /// <summary>For each compartment, whether it may not be negative.</summary>
    public static bool[] Counts(Model model) =>
        [
            .. model.Compartments.Select(
                (name, at) => model.Values.State[at] >= 0 && (model.Infection.Infected.Count > 0 || Positivity.IsCount(model, name))
            ),
        ];

    /// <summary>Those with negative values are the non-negative equilibria of the model's mirror images.</summary>
    public static Equilibria Of(Model model, bool[] isCount, CancellationToken cancellation)
    {
        var system = new ReducedSystem(model, cancellation: cancellation);
        Equilibria found = Search(system, cancellation);
        string[] signed = [.. system.Compartments.Where(name => !isCount[model.Layout[name].Index])];
        (List<RestPoint> points, bool complete) = (found.Points, found.Complete && signed.Length <= MostSigned);
        for (int pattern = 1; pattern < 1 << Math.Min(signed.Length, MostSigned); pattern++)
        {
            HashSet<string> turned = [.. signed.Take(MostSigned).Where((_, at) => ((pattern >> at) & 1) == 1)];
            Equilibria mirrored = Search(new ReducedSystem(Mirrored(system, turned), cancellation: cancellation), cancellation);
            complete &= mirrored.Complete;
            foreach (RestPoint image in mirrored.Points.Where(image => image.Family is null))
            {
                double[] state = [.. image.State.Select((value, at) => turned.Contains(model.Compartments[at]) ? 0 - value : value)];
                points.AddRange(points.Exists(known => Equilibria.AreSame(known.State, state)) ? [] : [Equilibria.At(system, state)]);
            }
        }

        return new Equilibria(points, complete);
    }

    /// <exception cref="InputException">The model is too large for dense algebra.</exception>
    public static void RequireSmall(Model model, string what)
    {
        if (model.Compartments.Count > 2 * ReducedSystem.MostCompartments)
        {
            throw Limits.Exceeded(
                $"The model has {NumberText.Count(model.Compartments.Count)} compartments",
                $"{2 * ReducedSystem.MostCompartments} for {what}",
                "Use fewer groups."
            );
        }
    }

    /// <summary>The warnings that the equilibria leave out events and changes over time, or may not be all.</summary>
    public static IEnumerable<Diagnostic> Reservations(Model model, bool isComplete)
    {
        ExprFold<Expr> inline = model.Layout.Inliner();
        if (
            model.Layout.Rates.Any(rate =>
                inline[rate]
                    .Nodes(node => node.Op != Op.Initial)
                    .Any(node => node.Op == Op.Time || (node.Op == Op.Symbol && model.Layout[node.Name].Role == Role.Series))
            )
        )
        {
            yield return Diagnostic.Warning(
                Code.HeldFixed,
                $"The rates change with time. The diagram holds them as they are at {model.Parts.TimeName} = {NumberText.Rounded(model.Start)}.",
                $"Use {Mention.Set} to look at other values."
            );
        }

        if (model.Parts.Events.Count > 0)
        {
            yield return Diagnostic.Warning(
                Code.HeldFixed,
                "The diagram is that of the equations before any event.",
                $"Use {Mention.Set} to look at the values after an event."
            );
        }

        if (!isComplete)
        {
            yield return Diagnostic.Warning(Code.IncompleteSearch, "The equilibria were searched for numerically, so there may be others.");
        }
    }

    // Where algebra cannot finish, the state that a run settles in is the best start for Newton's method.
    private static Equilibria Search(ReducedSystem system, CancellationToken cancellation) =>
        Equilibria.Of(system) is { Complete: true } all
            ? all
            : Equilibria.Of(
                system,
                new LongRun(
                    system.Model.Parts.Events.Count == 0 ? system.Model : Model.From(system.Model.Parts with { Events = [] }),
                    cancellation: cancellation
                ).State
            );

    private static Model Mirrored(ReducedSystem system, HashSet<string> turned)
    {
        Model model = system.Model;
        Expr Signed(string name, Expr value) => turned.Contains(name) ? -value : value;
        Expr Seen(Expr rate) => system.Valued(rate).Replace(node => node.Op == Op.Symbol ? Signed(node.Name, node) : null);
        return Model.From(
            new ModelParts
            {
                Compartments =
                [
                    .. model.Compartments.Select(
                        (name, at) =>
                            new Compartment(
                                name,
                                Signed(name, Seen(system.FullRates[at])),
                                Signed(name, Expr.Number(model.Values.State[at]))
                            )
                    ),
                ],
            }
        );
    }
}
