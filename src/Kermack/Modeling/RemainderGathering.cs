using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>
/// Puts a remainder that was multiplied out together again: <c>βNI - βI² - βRI</c> is the one gain <c>βI(N - I - R)</c>.
/// Left apart, the contacts that miss the susceptible would pass for deaths.
/// </summary>
internal sealed class RemainderGathering(ModelLayout layout, EquationTerms terms, List<Entry> entries)
{
    // Each gain is tried with each loss of its equation, so longer equations stay as they are written.
    private const int MostTerms = 200;

    private readonly ILookup<Expr, Entry> _alike = entries.ToLookup(entry => entry.Factor);
    private readonly TermSplitter _splitter = terms.Splitter;

    public List<Entry> Gathered() => [.. entries.GroupBy(entry => entry.Compartment).SelectMany(own => Gathered([.. own]))];

    private List<Entry> Gathered(List<Entry> own)
    {
        string name = own[0].Compartment;

        // Multiplied out, the -pβ of (1 - p)βI(N - I) gives the same terms with the other sign.
        bool IsSeed(Entry entry) =>
            entry.HasFactor(name)
            && Degree(entry) > 1
            && (
                entry.Term.IsLoss
                || own.Exists(loss => loss.Term.IsLoss && loss.Factor == entry.Factor && loss.Coefficient.Divides(entry.Coefficient))
            )
            && !FeedsAnother(entry);
        Term ForceOf(Entry seed) => seed.Term.Without(Expr.Symbol(name)) with { IsLoss = !seed.Term.IsLoss };

        // A term in IA may belong to the force of I or of A, so the force that explains the most terms comes first.
        Entry[] seeds =
            own.Count > MostTerms
                ? []
                :
                [
                    .. own.Where(IsSeed)
                        .OrderByDescending(seed =>
                            Parts(own, seed, ForceOf(seed)).Count(each => each.Loss.Coefficient.IsSame(seed.Coefficient))
                        ),
                ];

        // With bare numbers any gain could be the whole. The right one gives the same whole for each force, and is else the largest.
        IEnumerable<Entry> Gains(Entry seed) =>
            own.Where(each => each.Term.IsLoss != seed.Term.IsLoss && Whole(each, seed, ForceOf(seed)) is not null);
        ILookup<float, float> votes = seeds.SelectMany(seed => Gains(seed).Select(gain => Ratio(gain, seed))).ToLookup(ratio => ratio);
        foreach (Entry seed in seeds.Where(own.Contains))
        {
            Term force = ForceOf(seed);
            Entry? gain = Gains(seed)
                .MaxBy(each =>
                    (each.Coefficient.IsSame(seed.Coefficient), votes[Ratio(each, seed)].Count(), !IsTransfer(each), Ratio(each, seed))
                );
            (Entry Loss, Expr Part)[] taken = [.. Parts(own, seed, force)];

            // Bare numbers always divide, so only a way out that does not depend on density tells x - x² from a contact.
            bool isEvident = !seed.Coefficient.IsNumber || own.Exists(loss => loss.Term.IsLoss && Degree(loss) == 1);
            if (
                gain is null
                || !isEvident
                || Array.Exists(taken, each => each.Loss.Term.Above.Any(factor => IsCrowding(each.Loss, factor)))
            )
            {
                continue;
            }

            Expr remainder = Expr.Sum([Whole(gain, seed, force)!, .. taken.Select(each => -each.Part)]);
            own[own.IndexOf(gain)] = terms.NewEntry(name, force with { Above = [.. force.Above, remainder] }, gain.Order);
            foreach ((Entry loss, _) in taken)
            {
                Coefficient rest = new Coefficient().Add(loss.Coefficient, 1).Add(seed.Coefficient, -1);
                own.Remove(loss);
                own.AddRange(rest.IsZero ? [] : [terms.With(loss, rest, loss.Term.IsLoss)]);
            }
        }

        return own;
    }

    // Single precision hides the rounding of the decimals.
    private static float Ratio(Entry gain, Entry seed) =>
        gain.Coefficient.IsNumber && seed.Coefficient.IsNumber
            ? (float)(gain.Coefficient.ToExpr().Evaluate(_ => 0) / seed.Coefficient.ToExpr().Evaluate(_ => 0))
            : 0;

    // The losses that are the force times one compartment. A loss that goes on from an empty compartment is no true loss,
    // so it may give just a part of its coefficient.
    private IEnumerable<(Entry Loss, Expr Part)> Parts(List<Entry> own, Entry seed, Term force)
    {
        Expr shape = terms.Quotient(force.Where(_splitter.IsVariable));
        return own.Where(loss => loss.Term.IsLoss == seed.Term.IsLoss)
            .Where(loss =>
                loss.HasFactor(seed.Compartment) ? loss.Coefficient.IsSame(seed.Coefficient) : loss.Coefficient.Holds(seed.Coefficient)
            )
            .OrderBy(loss => !loss.Coefficient.IsSame(seed.Coefficient))
            .SelectMany(loss =>
                loss.Term.Above.Where(part =>
                        layout.StateOf(part) >= 0 && terms.Quotient(loss.Term.Without(part).Where(_splitter.IsVariable)) == shape
                    )
                    .Select(part => (Loss: loss, Part: part))
            )
            .DistinctBy(each => each.Part);
    }

    // The gain divided by the force, where that leaves a constant or one population; otherwise null.
    private Expr? Whole(Entry gain, Entry seed, Term force)
    {
        Term rest = gain.Term.Times(new Term(false, force.Below, force.Above)).Cancelled();
        Expr[] populations = Array.FindAll(rest.Above, _splitter.IsVariable);
        bool divides = !rest.Below.Any(factor => _splitter.IsVariable(factor) || (factor.Op != Op.Number && force.Above.Contains(factor)));
        bool isWhole =
            populations is []
            || (
                populations is [var one]
                && gain.Coefficient.IsSame(seed.Coefficient)
                && one != Expr.Symbol(seed.Compartment)
                && (layout.StateOf(one) >= 0 || _splitter.IsTotal(one))
            );
        bool isNumber = populations is [] && gain.Coefficient.IsNumber && seed.Coefficient.IsNumber;
        return !divides || !isWhole ? null
            : isNumber ? Coefficient.Of(rest.Size, _ => null).ToExpr()
            : (rest with { IsShare = false }).Size;
    }

    // Crowding kills all kinds alike, so the other compartment suffers the same loss.
    private bool IsCrowding(Entry loss, Expr part) =>
        layout.StateOf(part) >= 0
        && part.Name != loss.Compartment
        && _alike[loss.Factor]
            .Any(other =>
                other.Compartment == part.Name && other.Term.IsLoss == loss.Term.IsLoss && other.Coefficient.IsSame(loss.Coefficient)
            )
        && entries.Exists(other =>
            other.Compartment == part.Name
            && other.Term.IsLoss
            && other.Coefficient.IsSame(loss.Coefficient)
            && other.Term.Above.Count(factor => factor == part) == 2
        );

    private bool FeedsAnother(Entry loss) =>
        _alike[loss.Factor]
            .Take(MostTerms)
            .GroupBy(other => other.Compartment)
            .Any(other => other.Key != loss.Compartment && other.All(each => !each.Term.IsLoss));

    private bool IsTransfer(Entry entry) =>
        _alike[entry.Factor]
            .Take(MostTerms)
            .Any(other => entry.Mirrors(other) && entry.HasFactor((entry.Term.IsLoss ? entry : other).Compartment));

    private int Degree(Entry entry) => entry.Term.Above.Count(_splitter.IsVariable);
}
