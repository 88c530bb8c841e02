namespace Kermack.Algebra.Exact;

/// <summary>Exact algebra on expressions. Each call has a budget of its own, and gives null ("no formula") once that is spent.</summary>
/// <param name="order">Names in the order in which formulas should list them; others follow as they are met.</param>
/// <param name="budget">Operations on terms that one call may make.</param>
/// <param name="cancellation">Stops a call with <see cref="OperationCanceledException"/>.</param>
internal sealed class Symbolic(
    IReadOnlyList<string>? order = null,
    long budget = Symbolic.DefaultBudget,
    CancellationToken cancellation = default
)
{
    public const long DefaultBudget = 1_000_000;

    public long Budget => budget;

    public CancellationToken Cancellation => cancellation;

    /// <summary>The expression with common factors cancelled, as a person would write it.</summary>
    public Expr? Simplify(Expr expr) => Attempt([expr], ring => ring.Write(ring.Read(expr)));

    /// <summary>Whether the expression cancels to nothing. False also where that could not be shown.</summary>
    public bool IsZero(Expr expr) => Attempt([expr], ring => ring.Read(expr)) is { IsZero: true };

    /// <summary>Does work in a fresh ring that holds the inputs' names in order.</summary>
    public T? Attempt<T>(IEnumerable<Expr> inputs, Func<Ring, T?> work)
        where T : class
    {
        try
        {
            Ring ring = new(new(budget, cancellation));
            HashSet<string> used = [.. Expr.Apply(Op.Sum, [.. inputs]).Symbols()];
            foreach (string name in order ?? [])
            {
                if (used.Contains(name))
                {
                    ring.IndexOf(Expr.Symbol(name));
                }
            }

            return work(ring);
        }
        catch (NoFormulaException)
        {
            return null;
        }
    }
}
