using Kermack.Algebra;

namespace Kermack.Modeling;

// Readies the terms for pairing: opens remainders, and nets what is only a way to write a smaller term.
internal sealed partial class FlowRecovery
{
    // A remainder is multiplied out where only that finds partners, as in -I(γ - βS), and where it stands alone, as in μ(N - S).
    private Entry[] Opened(Entry entry)
    {
        bool HasPartner(Entry one) =>
            _asWritten[one.Factor]
                .Take(MostPartners)
                .Any(other =>
                    other.Compartment != one.Compartment
                    && other.Term.IsLoss != one.Term.IsLoss
                    && other.Coefficient.Overlaps(one.Coefficient)
                    && (!one.Coefficient.IsNumber || one == entry || one.Mirrors(other))
                );

        // Alone, a difference of compartments is an exchange in both directions: m(A - B).
        bool isExchange =
            entry.Term.Above.Where(_splitter.IsVariable).ToArray() is [var lone]
            && (_model.Layout.FormulaOf(lone) ?? lone).Args.Any(term => _model.Layout.StateOf(term) >= 0);
        if (!entry.Term.Above.Any(_splitter.IsRemainder) || (HasPartner(entry) && !isExchange))
        {
            return [entry];
        }

        Entry[] pieces =
        [
            .. _opener
                .TermsOf(entry.Term.IsLoss ? -entry.Term.Size : entry.Term.Size)
                .Select(term => _terms.NewEntry(entry.Compartment, term, entry.Order)),
        ];

        // The ε(N - I) beside βI(N - I) takes from the same susceptible, and is no decay of I.
        bool IsContactWith(Expr room) =>
            _splitter.IsRemainder(room)
            && _splitter
                .TermsOf(_model.Layout.Rates[_model.Layout[entry.Compartment].Index])
                .Any(other => !other.IsLoss && other.Above.Contains(room) && other.Above.Count(_splitter.IsVariable) > 1);
        bool isOwnDecay =
            Degree(entry) == 1
            && !entry.Term.IsLoss
            && !entry.Term.Above.Any(IsContactWith)
            && pieces.All(piece => !piece.Term.IsLoss || piece.Term.Above.Contains(Expr.Symbol(entry.Compartment)));

        // In 0.1y(1 - x), the piece 0.1y must not pass for a share of some other number times y.
        bool fillsRoom =
            !entry.Term.IsLoss && pieces.Any(piece => piece.Term.IsLoss && piece.Term.Above.Contains(Expr.Symbol(entry.Compartment)));
        bool Leaves(Entry piece) =>
            piece.Term.IsLoss && piece.HasFactor(entry.Compartment) && _asWritten[piece.Factor].Take(MostPartners).Any(piece.Mirrors);
        return isOwnDecay || isExchange || pieces.Any(piece => fillsRoom ? Leaves(piece) : HasPartner(piece)) ? pieces : [entry];
    }

    // Births and deaths of one compartment (bX - dX) stay two flows. A loss that does not act on the compartment
    // itself is only a way to write a smaller gain (σE - pσE), and so is a share of a contact (βSI - pβSI).
    private List<Entry> Netted(List<Entry> own)
    {
        if (own.TrueForAll(entry => entry.Term.IsLoss == own[0].Term.IsLoss) || Degree(own[0]) == 0)
        {
            return own;
        }

        string? Partner(Entry entry) => _asWritten[entry.Factor].Take(MostPartners).FirstOrDefault(entry.Mirrors)?.Compartment;
        bool PassesOn(Entry one, Entry other) =>
            Degree(one) > 1 && Partner(one) is { } first && Partner(other) is { } second && first != second;
        bool IsShareOf(Entry part, Entry whole) =>
            whole.Term.IsLoss != part.Term.IsLoss
            && (!whole.Coefficient.IsNumber || whole.Term.Above.Any(_splitter.IsRemainder) || PassesOn(part, whole))
            && whole.Coefficient.Divides(part.Coefficient)
            && !whole.Coefficient.IsSame(part.Coefficient);
        bool HasShares(Entry entry) => own.Exists(other => IsShareOf(entry, other) || IsShareOf(other, entry));

        // In S' = γI - qμI, the loss is the gain of another compartment, and has nothing to do with recovery.
        List<Entry> apart = own.FindAll(entry =>
            entry.HasFactor(entry.Compartment)
                ? Degree(entry) == 1 || !HasShares(entry)
                : entry.Term.IsLoss && !HasShares(entry) && Partner(entry) is not null
        );
        if (apart.Count > 0)
        {
            return [.. apart.Concat(Netted([.. own.Except(apart)])).OrderBy(entry => entry.Order)];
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
        return net.IsZero ? [] : [_terms.With(own[0], net, isLoss)];
    }
}
