namespace Kermack.Algebra.Exact;

internal enum SignKind
{
    Zero,
    Positive,
    Negative,

    /// <summary>Positive where an inequality holds, and negative where its reverse does.</summary>
    Depends,
}

/// <summary>An expression's sign; where that depends on the values, it is the sign of Greater - Lesser.</summary>
internal sealed record Sign(SignKind Kind, Expr? Greater = null, Expr? Lesser = null)
{
    public override string ToString() => Kind == SignKind.Depends ? $"{Greater} > {Lesser}" : Kind.ToString();
}

/// <summary>Signs, given that every name is positive. A square counts as positive, though it may touch zero.</summary>
internal static class Signs
{
    public static Sign? SignOf(this Symbolic algebra, Expr expr) => algebra.Attempt([expr], ring => Of(ring.Read(expr)));

    public static Sign Of(RationalFunction value)
    {
        if (value.IsZero)
        {
            return new(SignKind.Zero);
        }

        Ring ring = value.Ring;
        List<Factor> deciding = [.. value.Top.Factorize().Factors, .. value.Bottom.Factorize().Factors];
        deciding.RemoveAll(factor => factor.Power % 2 == 0 || (factor.Base.SharedSign > 0 && HasPositiveAtoms(factor.Base)));
        if (deciding.Count == 0)
        {
            return new(value.Top.Lead.Sign > 0 ? SignKind.Positive : SignKind.Negative);
        }

        Polynomial product = ring.Constant(value.Top.Lead.Sign);
        deciding.ForEach(factor => product *= factor.Base);
        Polynomial gains = deciding.Count > 1 ? product : product.Map(term => term.Coefficient.Sign > 0 ? term : null);
        return new(SignKind.Depends, ring.Write(gains), ring.Write(gains - product));
    }

    /// <summary>Whether everything that the polynomial is made of is positive.</summary>
    public static bool HasPositiveAtoms(Polynomial value)
    {
        foreach (int variable in value.Variables)
        {
            Expr atom = value.Ring.Atom(variable);
            bool positive = atom.Op switch
            {
                Op.Symbol or Op.Number or Op.Exp or Op.Sqrt or Op.Cosh => true,
                Op.Initial or Op.Power => IsPositive(atom.Args[0]),
                Op.Min => Array.TrueForAll(atom.Args, IsPositive),
                Op.Max => Array.Exists(atom.Args, IsPositive),
                _ => false,
            };
            if (!positive)
            {
                return false;
            }
        }

        return true;

        bool IsPositive(Expr expr) => Of(value.Ring.Read(expr)).Kind == SignKind.Positive;
    }
}
