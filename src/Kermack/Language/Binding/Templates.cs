using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Language.Binding;

/// <summary>The nodes by which an expression stands for one in each group, until <see cref="Expansion"/> writes them out.</summary>
internal static class Templates
{
    public const string MemberCall = "#member";
    public const string RateCall = "#rate";
    public const string ShiftCall = "#shift";
    public const string NumberCall = "#number";
    public const string SumCall = "#sum";

    /// <summary>An index. One that a sum binds is told from all others by its place, so that a function's sum captures nothing.</summary>
    public static Expr Index(string name, int? boundAt = null) =>
        Expr.SymbolOf(boundAt is null ? SymbolKind.FreeIndex : SymbolKind.BoundIndex, boundAt ?? 0, name);

    public static bool IsIndex(Expr node) => node.Kind is SymbolKind.FreeIndex or SymbolKind.BoundIndex;

    public static string NameOf(Expr index) => SymbolNames.LabelOf(index);

    public static GroupSet SetOf(Expr index, Scope scope) => scope.Indices[NameOf(index)];

    public static Expr Shifted(Expr index, int offset) => offset == 0 ? index : Expr.Call(ShiftCall, index, Expr.Number(offset));

    /// <summary>An index as a number: its label in a range, else its position from 1.</summary>
    public static Expr NumberOf(Expr index) => Expr.Call(NumberCall, index);

    /// <summary>A member of a family. Each position is an index, a shifted index or a number.</summary>
    public static Expr Member(Family family, Expr[] positions, Scope scope)
    {
        scope.Families[family.Name] = family;
        return Expr.Call(MemberCall, [Expr.Symbol(family.Name), .. positions]);
    }

    public static Expr RateOf(Expr member) => Expr.Call(RateCall, member);

    public static string? FamilyOf(Expr node) => node is { Op: Op.Call, Name: MemberCall } ? node.Args[0].Name : null;

    public static bool IsGrouped(Expr node) =>
        node.Uses(Op.Call) && node.Nodes(inner => inner.Uses(Op.Call)).Any(inner => FamilyOf(inner) is not null);

    public static Expr Quotient(Expr above, Expr below) => Expr.Apply(IsGrouped(below) ? Op.Share : Op.Divide, above, below);

    /// <summary>The indices that no sum binds, in the order in which they are written.</summary>
    public static IEnumerable<Expr> FreeIndices(Expr template) =>
        template.Nodes(node => node.Uses(Op.Call)).Where(node => node.Kind == SymbolKind.FreeIndex);

    /// <summary>
    /// A sum over an index, arranged as a row of a matrix times a vector. Factors without the index move outside, and
    /// the matrix entry is set apart from the rest, so that all rows share the vector: C[i, j] * (I[j] / N[j]).
    /// </summary>
    public static Expr Sum(Expr index, Expr term)
    {
        (List<Expr> above, List<Expr> below) = ([], []);
        Flatten(term, above, below, depth: 8);
        bool Varies(Expr factor) => factor.Nodes(node => node.Uses(Op.Call)).Contains(index);
        Expr Joined(IEnumerable<Expr> over, IEnumerable<Expr> under) =>
            Expr.Product(under) is { IsOne: false } divisor ? Quotient(Expr.Product(over), divisor) : Expr.Product(over);

        List<Expr> inside = above.FindAll(Varies);
        Expr weight = inside.Find(factor =>
            FamilyOf(factor) is not null
            && factor.Args.Skip(1).Count(position => position.Op != Op.Number) > 1
            && factor.Args.Any(position =>
                IsIndex(position) && position != index && inside.Count(other => other.Nodes().Contains(position)) == 1
            )
            && !below.Exists(divisor => Varies(divisor) && divisor.Args.Skip(1).SequenceEqual(factor.Args.Skip(1)))
        ) ?? Expr.One;
        inside.Remove(weight);
        Expr sum = Expr.Call(SumCall, index, weight * Joined(inside, below.Where(Varies)));
        return Joined([.. above.Where(factor => !Varies(factor)), sum], below.Where(factor => !Varies(factor)));
    }

    private static void Flatten(Expr node, List<Expr> above, List<Expr> below, int depth)
    {
        if (depth > 0 && node.Op == Op.Product)
        {
            Array.ForEach(node.Args, factor => Flatten(factor, above, below, depth - 1));
        }
        else if (depth > 0 && node.Op is Op.Divide or Op.Share)
        {
            Flatten(node.Args[0], above, below, depth - 1);
            below.Add(node.Args[1]);
        }
        else
        {
            above.Add(node);
        }
    }
}
