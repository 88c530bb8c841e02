namespace Kermack.Algebra.Exact;

/// <summary>Counts operations, not time, so that every machine gives up on the same formulas.</summary>
internal sealed class WorkBudget(long operations, CancellationToken cancellation)
{
    private long _left = operations;

    public void Spend(long cost)
    {
        cancellation.ThrowIfCancellationRequested();
        Diagnostics.Interruption.Check();
        _left -= cost;
        if (_left < 0)
        {
            throw new NoFormulaException();
        }
    }

    /// <summary>Does optional work on an allowance of its own; null where that is not enough.</summary>
    public T? Aside<T>(long allowance, Func<T?> work)
        where T : class
    {
        long before = _left;
        _left = allowance;
        try
        {
            return work();
        }
        catch (NoFormulaException)
        {
            return null;
        }
        finally
        {
            _left = before;
        }
    }
}

/// <summary>The budget is spent, or the expression divides by zero. <see cref="Symbolic"/> turns it into null.</summary>
internal sealed class NoFormulaException : Exception;
