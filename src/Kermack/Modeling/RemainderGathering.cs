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
        Entry[] seeds = own.Count > MostTerms ? [] : [.. own.Where(loss => loss.Term.IsLoss && loss.HasFactor(name) && Degree(loss) > 1)];
        foreach (Entry seed in seeds.Where(seed => own.Contains(seed) && !IsTransfer(seed)))
        {
            Term force = seed.Term.Without(Expr.Symbol(name)) with { IsLoss = false };
            Entry? gain = own.Find(each => !each.Term.IsLoss && !IsTransfer(each) && Whole(each, seed, force) is not null);
            (Entry Loss, Expr Part)[] taken = [.. Parts(own, seed, force)];

            // Bare numbers always divide, so only a way out that does not depend on density tells x - x² from a contact.
            bool isEvident = !seed.Coefficient.IsNumber || own.Exists(loss => loss.Term.IsLoss && Degree(loss) == 1);
            if (gain is null || !isEvident || Array.Exists(taken, each => IsCrowding(each.Loss, each.Part)))
            {
                continue;
            }

            Expr remainder = Expr.Sum([Whole(gain, seed, force)!, .. taken.Select(each => -each.Part)]);
            own[own.IndexOf(gain)] = terms.NewEntry(name, force with { Above = [.. force.Above, remainder] }, gain.Order);
            foreach ((Entry loss, _) in taken)
            {
                Coefficient rest = new Coefficient().Add(loss.Coefficient, 1).Add(seed.Coefficient, -1);
                own.Remove(loss);
                own.AddRange(rest.IsZero ? [] : [terms.With(loss, rest, isLoss: true)]);
            }
        }

        return own;
    }

    // The losses that are the force times one compartment. A loss that goes on from an empty compartment is no true loss,
    // so it may give just a part of its coefficient.
    private IEnumerable<(Entry, Expr)> Parts(List<Entry> own, Entry seed, Term force)
    {
        Expr shape = terms.Quotient(force.Where(_splitter.IsVariable));
        return own.Where(loss => loss.Term.IsLoss)
            .Where(loss =>
                loss.HasFactor(seed.Compartment)
                    ? loss.Coefficient.IsSame(seed.Coefficient) && !IsTransfer(loss)
                    : loss.Coefficient.Holds(seed.Coefficient)
            )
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
            || (populations is [var one] && one != Expr.Symbol(seed.Compartment) && (layout.StateOf(one) >= 0 || _splitter.IsTotal(one)));
        return divides && isWhole ? (rest with { IsShare = false }).Size : null;
    }

    // Crowding kills all kinds alike, so the other compartment suffers the same loss.
    private bool IsCrowding(Entry loss, Expr part) =>
        part.Name != loss.Compartment
        && _alike[loss.Factor].Any(other => other.Compartment == part.Name && other.Term.IsLoss && other.Coefficient.IsSame(loss.Coefficient))
        && entries.Exists(other =>
            other.Compartment == part.Name && other.Term.IsLoss && other.Term.Above.Count(factor => factor == part) == 2
        );

    private bool IsTransfer(Entry entry) =>
        _alike[entry.Factor].Take(MostTerms).Any(other => entry.Mirrors(other) && entry.HasFactor((entry.Term.IsLoss ? entry : other).Compartment));

    private int Degree(Entry entry) => entry.Term.Above.Count(_splitter.IsVariable);
}
