namespace Kermack.Algebra.Exact;

/// <summary>Linear algebra on matrices of expressions, given as arrays of rows. Null means singular, or past the budget.</summary>
internal static class Matrices
{
    /// <summary>X in A X = B, for a square A.</summary>
    public static Expr[][]? Solve(this Symbolic algebra, Expr[][] a, Expr[][] b) =>
        algebra.WithMatrix([.. a.Select((row, i) => (Expr[])[.. row, .. b[i]])], rows =>
            Reduce(rows, a.Length).Count < a.Length ? null : Array.ConvertAll(rows, row => Write(row[a.Length..]))
        );

    /// <summary>B times the inverse of A, as in the next-generation matrix F V^-1.</summary>
    public static Expr[][]? TimesInverse(this Symbolic algebra, Expr[][] b, Expr[][] a) =>
        algebra.Solve(Transpose(a), Transpose(b)) is { } solved ? Transpose(solved) : null;

    /// <summary>A basis of the weights, free of the named variables and of time, under which the rates add to zero.</summary>
    public static Expr[][]? ConservedTotals(this Symbolic algebra, Expr[] rates, IReadOnlyList<string> variables) =>
        algebra.WithMatrix([rates], read =>
        {
            HashSet<Expr> moving = [Expr.Time, .. variables.Select(Expr.Symbol)];
            Polynomial[] cleared = WithoutDenominators(read[0], out _);
            Dictionary<Polynomial, RationalFunction[]> rows = [];
            for (int i = 0; i < cleared.Length; i++)
            {
                Ring ring = cleared[i].Ring;
                int[] varying = Array.FindAll(cleared[i].Variables, variable =>
                    ring.Atom(variable).Nodes(node => node.Op != Op.Initial).Any(moving.Contains)
                );
                foreach (Term term in cleared[i].Terms)
                {
                    Term steady = term;
                    foreach (int variable in varying)
                    {
                        steady = steady.WithPower(variable, 0);
                    }

                    Polynomial monomial = new(ring, [term.Over(steady)!]);
                    if (!rows.TryGetValue(monomial, out RationalFunction[]? row))
                    {
                        ring.Budget.Spend(rates.Length);
                        rows[monomial] = row = Array.ConvertAll(rates, _ => (RationalFunction)ring.Zero);
                    }

                    row[i] += new Polynomial(ring, [steady]);
                }
            }

            return NullSpace([.. rows.Values], rates.Length);
        });

    /// <summary>The indices of the diagonal blocks of the block-triangular form. A block's rows use only it and earlier blocks.</summary>
    public static List<int[]> Blocks(int size, Func<int, int, bool> isNonZero)
    {
        // Tarjan's strongly connected components (1972), with the path kept in a stack of its own.
        int[] found = new int[size],
            low = new int[size],
            next = new int[size];
        List<int[]> blocks = [];
        List<int> open = [],
            path = [];
        for (int start = 0, clock = 0; start < size; start++)
        {
            for (path.AddRange(found[start] == 0 ? [start] : []); path.Count > 0;)
            {
                int i = path[^1];
                if (found[i] == 0)
                {
                    found[i] = low[i] = ++clock;
                    open.Add(i);
                }

                for (; next[i] < size && !(found[next[i]] == 0 && isNonZero(i, next[i])); next[i]++)
                {
                    low[i] = found[next[i]] > 0 && isNonZero(i, next[i]) ? Math.Min(low[i], low[next[i]]) : low[i];
                }

                if (next[i] < size)
                {
                    path.Add(next[i]);
                    continue;
                }

                path.RemoveAt(path.Count - 1);
                if (low[i] == found[i])
                {
                    int[] block = [.. open[open.LastIndexOf(i)..]];
                    open.RemoveRange(open.Count - block.Length, block.Length);
                    Array.ForEach(block, member => low[member] = int.MaxValue);
                    Array.Sort(block);
                    blocks.Add(block);
                }
            }
        }

        return blocks;
    }

    public static Expr[][] Transpose(Expr[][] a) => a.Length == 0 ? a : [.. a[0].Select((_, j) => Array.ConvertAll(a, row => row[j]))];

    public static T? WithMatrix<T>(this Symbolic algebra, Expr[][] a, Func<RationalFunction[][], T?> work)
        where T : class =>
        algebra.Attempt(a.SelectMany(row => row), ring => work(Array.ConvertAll(a, row => Array.ConvertAll(row, ring.Read))));

    public static Expr[] Write(RationalFunction[] values) => Array.ConvertAll(values, value => value.Ring.Write(value));

    /// <summary>By fraction-free elimination (Bareiss, 1968), whose divisions are exact.</summary>
    public static RationalFunction Determinant(RationalFunction[][] a)
    {
        Polynomial scale = a[0][0].Ring.One,
            previous = scale;
        var rows = new Polynomial[a.Length][];
        for (int i = 0; i < a.Length; i++)
        {
            rows[i] = WithoutDenominators(a[i], out Polynomial multiplier);
            scale *= multiplier;
        }

        for (int k = 0; k < rows.Length; k++)
        {
            int pivot = Simplest(k, rows.Length, i => rows[i][k].Terms.Length);
            if (pivot < 0)
            {
                return scale.Ring.Zero;
            }

            (rows[k], rows[pivot], scale) = (rows[pivot], rows[k], pivot == k ? scale : -scale);
            for (int i = k + 1; i < rows.Length; i++)
            {
                for (int j = k + 1; j < rows.Length; j++)
                {
                    rows[i][j] = ((rows[k][k] * rows[i][j]) - (rows[i][k] * rows[k][j])) / previous;
                }
            }

            previous = rows[k][k];
        }

        return RationalFunction.Of(previous, scale);
    }

    /// <summary>Brings the first columns to reduced row echelon form in place, and gives the pivots' columns.</summary>
    public static List<int> Reduce(RationalFunction[][] rows, int columns)
    {
        List<int> pivots = [];
        for (int column = 0; column < columns; column++)
        {
            int k = pivots.Count,
                pivot = Simplest(k, rows.Length, i => rows[i][column].IsZero ? 0 : rows[i][column].Size);
            if (pivot < 0)
            {
                continue;
            }

            (rows[k], rows[pivot]) = (rows[pivot], rows[k]);
            RationalFunction inverse = rows[k][column].Pow(-1);
            rows[k] = Array.ConvertAll(rows[k], entry => entry * inverse);
            for (int i = 0; i < rows.Length; i++)
            {
                RationalFunction multiple = rows[i][column];
                for (int j = column; i != k && !multiple.IsZero && j < rows[i].Length; j++)
                {
                    rows[i][j] -= multiple * rows[k][j];
                }
            }

            pivots.Add(column);
        }

        return pivots;
    }

    // Each vector has a 1 for one column that depends on earlier ones, and 0 for the other such columns.
    private static Expr[][] NullSpace(RationalFunction[][] rows, int columns)
    {
        List<int> pivots = Reduce(rows, columns);
        List<Expr[]> basis = [];
        for (int free = 0; free < columns; free++)
        {
            if (!pivots.Contains(free))
            {
                var vector = new Expr[columns];
                Array.Fill(vector, Expr.Zero);
                vector[free] = Expr.One;
                for (int k = 0; k < pivots.Count; k++)
                {
                    vector[pivots[k]] = rows[k][free].Ring.Write(-rows[k][free]);
                }

                basis.Add(vector);
            }
        }

        return [.. basis];
    }

    private static Polynomial[] WithoutDenominators(RationalFunction[] row, out Polynomial multiplier)
    {
        Polynomial common = row[0].Bottom;
        foreach (RationalFunction entry in row)
        {
            common *= entry.Bottom / entry.Bottom.Gcd(common);
        }

        multiplier = common;
        return Array.ConvertAll(row, entry => entry.Top * (common / entry.Bottom));
    }

    private static int Simplest(int from, int to, Func<int, int> size)
    {
        int best = -1;
        for (int i = from; i < to; i++)
        {
            best = size(i) > 0 && (best < 0 || size(i) < size(best)) ? i : best;
        }

        return best;
    }
}
