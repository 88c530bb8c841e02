using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Compilation;

/// <summary>
/// The exact Jacobian of a set of rates, as a sparse matrix. A sum over many compartments (a population total, a force of
/// infection) would fill whole rows, so in a large model it becomes an unknown of its own, a border of the matrix:
/// rows and columns from <see cref="StateCount"/> on. A border row reads only compartments and earlier borders, and
/// the true Jacobian is what is left once they are substituted.
/// </summary>
internal sealed class Jacobian
{
    private const int LargestWithoutBorder = 40;
    private const int WidestPlainNode = 8;

    private readonly ModelLayout _layout;
    private readonly bool _byParameters;
    private readonly List<Entry[]> _borders = [];

    /// <param name="layout">Gives the names their places.</param>
    /// <param name="rates">One for each compartment.</param>
    /// <param name="byParameters">Whether each parameter has a column too: the bitwise complement of its position.</param>
    public Jacobian(ModelLayout layout, IReadOnlyList<Expr> rates, bool byParameters = false)
    {
        (_layout, StateCount, _byParameters) = (layout, rates.Count, byParameters);
        var gradient = new ExprFold<Entry[]>(Gradient);
        List<Entry[]> rows = [.. rates.Select(rate => gradient[rate])];
        rows.AddRange(_borders);
        RowStarts = new int[rows.Count + 1];
        for (int row = 0; row < rows.Count; row++)
        {
            RowStarts[row + 1] = RowStarts[row] + rows[row].Length;
        }

        Columns = [.. rows.SelectMany(row => row).Select(entry => entry.Column)];
        Entries = [.. rows.SelectMany(row => row).Select(entry => entry.Slope)];
    }

    public int StateCount { get; }

    /// <summary>Compartments and borders.</summary>
    public int Size => RowStarts.Length - 1;

    /// <summary>Compressed sparse rows: row i has the entries from RowStarts[i] up to RowStarts[i + 1].</summary>
    public int[] RowStarts { get; }

    public int[] Columns { get; }

    public Expr[] Entries { get; }

    /// <summary>The true Jacobian times a vector.</summary>
    /// <param name="values">The values of <see cref="Entries"/>.</param>
    /// <param name="vector">Of length <see cref="Size"/>; its borders are overwritten.</param>
    /// <param name="product">A value for each compartment.</param>
    public void Multiply(ReadOnlySpan<double> values, Span<double> vector, Span<double> product)
    {
        for (int row = StateCount; row < Size; row++)
        {
            vector[row] = RowTimes(row, values, vector);
        }

        for (int row = 0; row < StateCount; row++)
        {
            product[row] = RowTimes(row, values, vector);
        }
    }

    public double RowTimes(int row, ReadOnlySpan<double> values, ReadOnlySpan<double> vector)
    {
        double sum = 0;
        for (int at = RowStarts[row]; at < RowStarts[row + 1]; at++)
        {
            sum += values[at] * vector[Columns[at]];
        }

        return sum;
    }

    // Forward differentiation with sparse gradients.
    private Entry[] Gradient(Expr node, ExprFold<Entry[]> gradient)
    {
        if (node.Op == Op.Symbol)
        {
            return _layout.FormulaOf(node) is { } formula ? gradient[formula]
                : _layout.StateOf(node) is >= 0 and int state ? [new(state, Expr.One)]
                : _byParameters && _layout.Find(node.Name) is { Role: Role.Parameter } slot ? [new(~slot.Index, Expr.One)]
                : [];
        }

        Dictionary<int, List<(int Argument, Expr Slope)>>? byColumn = null;
        for (int i = 0; i < node.Args.Length; i++)
        {
            foreach (Entry entry in gradient[node.Args[i]])
            {
                (byColumn ??= []).TryAdd(entry.Column, []);
                byColumn[entry.Column].Add((i, entry.Slope));
            }
        }

        List<Entry> entries = [];
        foreach ((int column, List<(int Argument, Expr Slope)> slopes) in byColumn ?? [])
        {
            Expr slope = node.Op is Op.Sum or Op.GroupSum
                ? Expr.Sum(slopes.Select(found => found.Slope))
                : Derivative.Chain(node, i => slopes.Find(found => found.Argument == i).Slope ?? Expr.Zero);
            if (!slope.IsZero)
            {
                entries.Add(new Entry(column, slope));
            }
        }

        if (StateCount <= LargestWithoutBorder || entries.Count <= WidestPlainNode)
        {
            return [.. entries];
        }

        _borders.Add([.. entries]);
        return [new(StateCount + _borders.Count - 1, Expr.One)];
    }

    private sealed record Entry(int Column, Expr Slope);
}
