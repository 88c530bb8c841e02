using Kermack.Compilation;
using Kermack.Simulation.Linear;

namespace Kermack.Analysis;

/// <summary>What becomes of a population once its infection is taken away.</summary>
internal enum FreeState
{
    /// <summary>It comes to rest.</summary>
    Settled,

    /// <summary>It grows or shrinks for ever in fixed proportions, and the reproduction number does not depend on its size.</summary>
    Proportional,

    /// <summary>It finds no rest.</summary>
    Restless,

    /// <summary>Cases arise even when nobody is infected.</summary>
    Imported,
}

/// <summary>Why F and V give no R0 at a disease-free state that exists.</summary>
internal enum Flaw
{
    None,

    /// <summary>A few infected do not change in the real equations as F - V says.</summary>
    Nonlinear,

    /// <summary>F has a negative entry, or V a positive one off its diagonal.</summary>
    WrongSign,

    /// <summary>The number lies on the other side of 1 from what the growth rate says.</summary>
    Contradicted,
}

/// <summary>
/// Reproduction numbers as the spectral radius of F V^-1, with no symbolic work. One of these serves one thread, for any
/// values of the model that it was made for.
/// </summary>
internal sealed class Reproduction
{
    private const int MostDense = 12;

    // The error that an iterative solve with V may leave, for vectors of size 1.
    private const double SolveError = 1e-10;

    // An entry is negative, and a share is not zero, only beyond this part of the largest.
    private const double Noise = 1e-9;

    // A stay this many times longer than the compartment's own exit rate gives is the rounding error of a singular V.
    private const double EndlessStay = 1e15;

    // Rates of growth within this of each other keep a population's proportions, and numbers within it do not depend on its size.
    private const double SameProportion = 1e-9;

    [ThreadStatic]
    private static WeakReference<Reproduction>? _recent;

    private readonly InfectionCode _code;
    private readonly LinearInfection _linear;
    private readonly Kernel<double> _kernel;
    private readonly Relaxation _relaxation;
    private readonly ShiftedSystem _moves;
    private readonly double[] _inputs;
    private readonly double[] _values;
    private readonly double[] _vector;
    private readonly double[] _allowed;
    private readonly double[][] _matrix;
    private readonly double[] _unit;
    private readonly double[] _product;
    private readonly double[] _change;
    private readonly double[] _gross;
    private SmallSeed? _seed;

    public Reproduction(Model model)
    {
        (_code, int count) = (InfectionCode.Of(model), model.Layout.Compartments.Length);
        (_linear, _kernel, _relaxation) = (_code.Linear, _code.Routine.CreateKernel(), new Relaxation(_code.Uninfected));
        (_moves, _inputs, _values) = (
            new ShiftedSystem(_linear.Moves),
            new double[_code.Inputs.Size],
            new double[_code.Routine.OutputCount + 1]
        );
        (_vector, _allowed) = (new double[Math.Max(_linear.Moves.Size, _linear.Births.Size)], new double[count]);
        Array.Fill(_allowed, SolveError);
        (_product, _change, _gross) = (new double[count], new double[_linear.Infected.Length], new double[_linear.Infected.Length]);
        int entries = _linear.Entries.Length;
        (DiseaseFree, _unit, _matrix) = (new double[count], new double[entries], new double[entries <= MostDense ? entries : 0][]);
        for (int i = 0; i < _matrix.Length; i++)
        {
            _matrix[i] = new double[entries];
        }
    }

    public CancellationToken Cancellation { get; init; }

    /// <summary>The state at which the last basic number was taken.</summary>
    public double[] DiseaseFree { get; }

    public FreeState Outcome { get; private set; }

    /// <summary>Why the last basic number was withheld.</summary>
    public Flaw Flaw { get; private set; }

    /// <summary>Whether the uninfected, nudged, would leave the last disease-free state, as predators and prey that cycle do.</summary>
    public bool RestsUneasily =>
        Outcome == FreeState.Settled && _relaxation.IsUnstable(Enumerable.Range(0, DiseaseFree.Length).Where(at => DiseaseFree[at] > 0));

    /// <summary>The empty compartments that the infected fill, if these multiply without them there. Then they are infected too.</summary>
    public int[] Overlooked =>
        _code.DiseaseFreeStart.Moves.SelectMany(move => move.From).Except(_linear.Infected).Where(at => DiseaseFree[at] == 0).ToArray()
            is var after
        && Outcome == FreeState.Settled
        && _relaxation.IsUnstable(after)
            ? after
            : [];

    private SmallSeed Seed => _seed ??= new SmallSeed(_code, _inputs);

    private ReadOnlySpan<double> BirthValues => _values.AsSpan(_linear.Moves.Entries.Length);

    /// <summary>R0; NaN where the model has none, and infinite where the infected never leave.</summary>
    public static double Basic(Model model)
    {
        if (_recent is null || !_recent.TryGetTarget(out Reproduction? own) || own._code != InfectionCode.Of(model))
        {
            _recent = new(own = new Reproduction(model));
        }

        return own.Basic(model, model.Values.Parameters, model.Values.State);
    }

    /// <summary>R0 for other parameters and initial values, both in the layout's order. The model gives only its start time and <c>N(0)</c>.</summary>
    public double Basic(Model model, ReadOnlySpan<double> parameters, ReadOnlySpan<double> start)
    {
        if (_linear.Entries.Length == 0)
        {
            return double.NaN;
        }

        _code.DiseaseFreeStart.Apply(start, DiseaseFree);
        Outcome = _relaxation.Settle(model, model.Start, parameters, DiseaseFree) ? FreeState.Settled : FreeState.Restless;
        bool lives =
            Outcome == FreeState.Settled && (DiseaseFree.AsSpan().ContainsAnyExcept(0.0) || _code.DiseaseFreeStart.Moves[0].To.Length == 0);
        double value = lives ? Effective(model, model.Start, parameters, DiseaseFree) : OfProportions(model, parameters, start);
        if (_values.AsSpan(_values.Length - 1 - _linear.Arrivals.Length).ContainsAnyExcept(0.0) && Outcome != FreeState.Restless)
        {
            (Outcome, value) = (FreeState.Imported, double.NaN);
        }

        Flaw =
            !double.IsFinite(value) ? Flaw.None
            : !FollowsSeed(model.Start) ? Flaw.Nonlinear
            : !HasRightSigns() ? Flaw.WrongSign
            : Flaw.None;

        // With no new infections at all, germs that multiply by themselves still invade.
        value =
            Flaw != Flaw.None ? double.NaN
            : value == 0 && !EveryoneLeaves() && GrowthRate() > 0 ? double.PositiveInfinity
            : value;

        // A loss that goes on from an empty compartment puts a wrong sign into V, and then infinity proves nothing.
        return double.IsPositiveInfinity(value) && Overdraft(model) is not null ? double.NaN : value;
    }

    /// <summary>A flow out of an infected compartment that does not stop when that is empty, if there is one.</summary>
    public static Modeling.Flow? Overdraft(Model model) =>
        model.Infection.Infected.SelectMany(name => Modeling.Positivity.Overdrafts(model, name)).FirstOrDefault();

    /// <summary>New infections per infected person in a state.</summary>
    public double Effective(Model model, double time, ReadOnlySpan<double> parameters, double[] state)
    {
        _code.Inputs.Fill(model, time, parameters, _inputs);
        _kernel(time, ref state[0], ref _inputs[0], ref _values[0]);
        return Radius();
    }

    /// <summary>The number with other entries for -V and F.</summary>
    public double With(double[] moves, double[] births)
    {
        moves.CopyTo(_values, 0);
        births.CopyTo(_values, moves.Length);
        return Radius();
    }

    /// <summary>The rate at which a few infected grow in the real equations, at the last disease-free state.</summary>
    public double SeedGrowth(double time) => Seed.GrowthRate(time, DiseaseFree);

    private bool FollowsSeed(double time)
    {
        int[] infected = _linear.Infected;
        Spread(infected, Seed.Mix);
        _linear.Births.Multiply(BirthValues, _vector, _product);
        for (int i = 0; i < infected.Length; i++)
        {
            (_change[i], _gross[i]) = (
                _product[infected[i]],
                Math.Abs(_product[infected[i]]) + (Math.Abs(ExitRate(infected[i]) ?? 0) * Seed.Mix[i])
            );
        }

        _linear.Moves.Multiply(_values, _vector, _product);
        for (int i = 0; i < infected.Length; i++)
        {
            (_change[i], _gross[i]) = (_change[i] + _product[infected[i]], _gross[i] + Math.Abs(_product[infected[i]]));
        }

        return Seed.ChangesAs(time, DiseaseFree, _change, _gross);
    }

    // The assumptions (A1) to (A3) of van den Driessche and Watmough. A border's own entries may have any sign.
    private bool HasRightSigns()
    {
        static bool Holds(Jacobian matrix, ReadOnlySpan<double> values, int row, int exempt, double floor)
        {
            for (int at = matrix.RowStarts[row]; at < matrix.RowStarts[row + 1]; at++)
            {
                if (values[at] < floor && matrix.Columns[at] != exempt && matrix.Columns[at] < matrix.StateCount)
                {
                    return false;
                }
            }

            return true;
        }

        foreach (int row in _linear.Infected)
        {
            double floor = -Noise * Math.Abs(ExitRate(row) ?? 0);
            if (!Holds(_linear.Births, BirthValues, row, exempt: -1, floor) || !Holds(_linear.Moves, _values, row, exempt: row, floor))
            {
                return false;
            }
        }

        return true;
    }

    private double? ExitRate(int row)
    {
        Jacobian moves = _linear.Moves;
        int diagonal = Array.IndexOf(moves.Columns, row, moves.RowStarts[row], moves.RowStarts[row + 1] - moves.RowStarts[row]);
        return diagonal < 0 ? null : -_values[diagonal];
    }

    private double Radius()
    {
        if (_linear.Entries.Length == 0 || _values.AsSpan().Contains(double.NaN))
        {
            return double.NaN;
        }

        if (!BirthValues[.._linear.Births.Entries.Length].ContainsAnyExcept(0.0))
        {
            return 0;
        }

        if (_values.AsSpan().Contains(double.PositiveInfinity) || !EveryoneLeaves())
        {
            return double.PositiveInfinity;
        }

        for (int column = 0; column < _matrix.Length; column++)
        {
            Array.Clear(_unit);
            _unit[column] = 1;
            NextGeneration(_unit, _matrix[column]);
        }

        return _matrix switch
        {
            [[var only]] => only,
            [[var a, var b], [var c, var d]] => ((a + d) / 2) + Math.Sqrt(((a - d) * (a - d) / 4) + (b * c)),
            [] => Dominant(_unit),
            _ => Eigen.Values(_matrix) is [var first, ..] ? first.Real : double.NaN,
        };
    }

    /// <summary>Each entry compartment's share of new infections in the long run of generations, at the last state.</summary>
    public double[] Shares()
    {
        double[] shares = _matrix.Length == 0 ? [.. _unit] : new double[_unit.Length];
        double sum = _matrix.Length > 0 && double.IsNaN(Dominant(shares)) ? double.NaN : shares.Sum();
        return Array.ConvertAll(shares, share => share / sum < Noise ? 0 : share / sum);
    }

    /// <summary>The rightmost eigenvalue of F - V at the last state.</summary>
    public double GrowthRate()
    {
        if (BirthValues.Contains(double.PositiveInfinity))
        {
            return double.PositiveInfinity;
        }

        int[] infected = _linear.Infected;
        double[] births = new double[DiseaseFree.Length],
            moves = new double[DiseaseFree.Length];
        void Apply(double[] from, double[] to)
        {
            Spread(infected, from);
            _linear.Births.Multiply(BirthValues, _vector, births);
            _linear.Moves.Multiply(_values, _vector, moves);
            for (int i = 0; i < to.Length; i++)
            {
                to[i] = Folding.Snapped(births[infected[i]] + moves[infected[i]], Math.Abs(moves[infected[i]]));
            }
        }

        if (infected.Length > 4 * MostDense)
        {
            return Eigen.Rightmost(Apply, Array.ConvertAll(infected, _ => 1.0), Cancellation);
        }

        double[][] columns = Array.ConvertAll(infected, column => Array.ConvertAll(infected, row => row == column ? 1.0 : 0));
        Array.ForEach(columns, column => Apply(column, column));
        return Eigen.Values(columns) is [var first, ..] ? first.Real : double.NaN;
    }

    private double Dominant(double[] vector)
    {
        Array.Fill(vector, 1);
        return Eigen.Rightmost(NextGeneration, vector, Cancellation);
    }

    // V is a regular M-matrix exactly where V y = 1 has a positive solution (Berman and Plemmons 1994, chapter 6).
    private bool EveryoneLeaves()
    {
        _moves.Factor(0, _values, _allowed);
        Array.Fill(_vector, 1);
        _moves.Solve(_vector);
        foreach (int row in _linear.Infected)
        {
            if (!(_vector[row] > 0 && _vector[row] * (ExitRate(row) ?? 1) < EndlessStay))
            {
                return false;
            }
        }

        return true;
    }

    private void NextGeneration(double[] cases, double[] next)
    {
        Spread(_linear.Entries, cases);
        _moves.Solve(_vector);
        Jacobian births = _linear.Births;
        for (int row = births.StateCount; row < births.Size; row++)
        {
            _vector[row] = births.RowTimes(row, BirthValues, _vector);
        }

        for (int i = 0; i < next.Length; i++)
        {
            next[i] = births.RowTimes(_linear.Entries[i], BirthValues, _vector);
        }
    }

    private void Spread(int[] positions, double[] values)
    {
        Array.Clear(_vector);
        for (int i = 0; i < positions.Length; i++)
        {
            _vector[positions[i]] = values[i];
        }
    }

    // With unequal births and deaths there is no equilibrium, yet under βSI/N the number is the same at every size.
    private double OfProportions(Model model, ReadOnlySpan<double> parameters, ReadOnlySpan<double> start)
    {
        double[] state = new double[start.Length];
        _code.DiseaseFreeStart.Apply(start, state);
        _relaxation.Settle(model, model.Start, parameters, state, mostSteps: 0);
        double[] rates = [.. _relaxation.Rates];
        double[] growth =
        [
            .. state.Select((size, at) => _code.Uninfected.IsRead[at] ? rates[at] / size : double.NaN).Where(rate => !double.IsNaN(rate)),
        ];
        double doubled = Effective(model, model.Start, parameters, Array.ConvertAll(state, size => 2 * size));
        double value = Effective(model, model.Start, parameters, state);
        if (
            growth.Length > 0
            && growth.Max() - growth.Min() <= SameProportion * Math.Abs(growth[0])
            && Math.Abs(doubled - value) <= SameProportion * value
        )
        {
            Outcome = FreeState.Proportional;
            state.CopyTo(DiseaseFree, 0);
            return value;
        }

        return Outcome == FreeState.Settled ? Effective(model, model.Start, parameters, DiseaseFree) : double.NaN;
    }
}
