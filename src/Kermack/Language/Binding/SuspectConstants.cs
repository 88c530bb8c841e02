using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Language.Binding;

/// <summary>Books use e for an efficacy and π for recruitment. Where the value was forgotten, the constant would silently stand in.</summary>
internal static class SuspectConstants
{
    private static readonly Expr E = Expr.Apply(Op.Exp, Expr.One);
    private static readonly Expr Pi = Expr.Number(Math.PI);

    /// <summary>A warning if a rate uses one of them as a plain term or factor, as a constant seldom is.</summary>
    public static Diagnostic? In(Expr rate, Place place)
    {
        // 2π is the constant.
        bool IsPlain(Expr node) =>
            node.Op is Op.Sum or Op.Negate or Op.Divide or Op.Share
            || (node.Op == Op.Product && !(node.Args.Contains(Pi) && node.Args.Any(factor => factor != Pi && factor.Op == Op.Number)));

        return rate.Nodes(IsPlain).FirstOrDefault(node => node == E || node == Pi) is not { } found
            ? null
            : Diagnostic.Warning(
                Code.SuspectConstant,
                found == E
                    ? "e is not defined, so it is taken for the constant 2.718..."
                    : "π is not defined, so it is taken for the constant 3.14159...",
                $"If it is a parameter, give it a value: {(found == E ? "e" : "pi")} = 0.5",
                place
            );
    }
}
