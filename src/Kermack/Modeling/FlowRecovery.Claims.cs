using Kermack.Algebra;

namespace Kermack.Modeling;

// A name ties a gain to a loss, but a bare number fits into any larger one by chance. What speaks for a move is then that it conserves
// individuals: moves add up to their source's loss and never exceed it, while births and shedding need not. So gains that add up are
// served first, and the others by the strength of their claim.
internal sealed partial class FlowRecovery
{
    // Every subset of this many gains is tried.
    private const int MostSummands = 10;

    // The compartments that may hold germs, each with its claim to a bare number.
    private readonly Dictionary<string, Claim> _reservoirs;

    /// <summary>How surely a gain is a move, from the surest.</summary>
    private enum Claim
    {
        /// <summary>Its compartment takes part in the dynamics.</summary>
        Stage,

        /// <summary>No rate reads its compartment, and it repeats no other gain: the recovered, or the dead.</summary>
        End,

        /// <summary>Its compartment drives a gain and passes nobody on, as carriers do, but as germs in water do too.</summary>
        Reservoir,

        /// <summary>No rate reads its compartment, which may only count another move.</summary>
        Tally,

        /// <summary>Its reservoir gains more from some compartment than that loses. So all that it gains is shed.</summary>
        None,
    }

    private Claim ClaimOf(Entry gain, List<Entry> alike)
    {
        bool Repeats(Entry other) => _read.Contains(other.Compartment) && other.Coefficient.IsSame(gain.Coefficient);
        return (_read.Contains(gain.Compartment), gain.Coefficient.IsNumber) switch
        {
            (true, true) => _reservoirs.GetValueOrDefault(gain.Compartment, Claim.Stage),
            (true, false) => Claim.Stage,
            (false, true) when !alike.Exists(Repeats) => Claim.End,
            _ => Claim.Tally,
        };
    }

    private Dictionary<string, Claim> Reservoirs(List<Entry> written)
    {
        bool PassesOn(Entry loss) =>
            Degree(loss) == 1
            && _asWritten[loss.Factor].Take(MostPartners).Any(gain => !gain.Term.IsLoss && gain.Compartment != loss.Compartment);
        bool Overdraws(Entry gain) =>
            gain.Coefficient.IsNumber
            && Degree(gain) == 1
            && !gain.HasFactor(gain.Compartment)
            && _asWritten[gain.Factor].Take(MostPartners).Where(loss => loss.Term.IsLoss && gain.HasFactor(loss.Compartment)).ToList()
                is [_, ..] losses
            && losses.TrueForAll(loss => loss.Coefficient.IsNumber)
            && Exceeds(gain.Coefficient, Net(losses, asLoss: true));

        // The susceptible gain more than their parents lose too, by birth. Contacts take them away, which tells them from germs.
        ILookup<(string, bool IsLoss), Entry> own = written.ToLookup(entry => (entry.Compartment, entry.Term.IsLoss));
        bool IsShed(string name) => own[(name, IsLoss: false)].Any(Overdraws) && own[(name, IsLoss: true)].All(loss => Degree(loss) < 2);
        return written
            .Where(gain => !gain.Term.IsLoss)
            .SelectMany(gain => gain.Term.Above.Where(factor => factor.Op == Op.Symbol).Select(factor => factor.Name))
            .Distinct()
            .Where(name => !own[(name, IsLoss: true)].Any(PassesOn))
            .ToDictionary(name => name, name => IsShed(name) ? Claim.None : Claim.Reservoir);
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
}
