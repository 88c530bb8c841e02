using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;
using Kermack.Simulation.Linear;

namespace Kermack.Analysis;

/// <summary>The code of a model's rates with time held still, and with some compartments held empty. It is shared between threads.</summary>
internal sealed class FrozenRates
{
    /// <param name="model">The model.</param>
    /// <param name="empty">The compartments that are held at zero.</param>
    /// <param name="hasArrivals">Whether flows into them go on all the same. They are stopped, or they would drain their sources.</param>
    public FrozenRates(Model model, IEnumerable<int> empty, bool hasArrivals = false)
    {
        ModelLayout layout = model.Layout;
        HashSet<int> isEmpty = [.. empty];
        Inputs = new HeldInputs(layout);
        ExprFold<Expr> rewrite = Inputs.Rewriter(at => isEmpty.Contains(at) ? Expr.Zero : Expr.Symbol(layout.Compartments[at]));
        Expr[] rates = [.. layout.Rates.Select((rate, at) => isEmpty.Contains(at) ? Expr.Zero : rewrite[rate])];
        foreach (Flow flow in hasArrivals ? model.Flows : [])
        {
            if (
                flow is { From: { } from, To: { } to }
                && layout[from].Index is var at
                && !isEmpty.Contains(at)
                && isEmpty.Contains(layout[to].Index)
            )
            {
                rates[at] += rewrite[flow.Rate];
            }
        }

        Jacobian = new Jacobian(layout, rates);
        Routine = new Routine(layout, [.. Jacobian.Entries, .. rates], isHot: false);
        IsLinear = !Expr.Apply(Op.Sum, Jacobian.Entries).Nodes().Any(node => layout.StateOf(node) >= 0);
        IsRead = new bool[rates.Length];
        Array.ForEach(CompiledModel.Of(model).Rates.StatesRead, at => IsRead[at] = true);
    }

    public HeldInputs Inputs { get; }

    public Jacobian Jacobian { get; }

    /// <summary>The Jacobian's entries, and then the rates.</summary>
    public Routine Routine { get; }

    public bool IsLinear { get; }

    /// <summary>Whether any rate of the whole model depends on each compartment.</summary>
    public bool[] IsRead { get; }
}

/// <summary>
/// Lets a state come to rest by implicit Euler steps of growing length (pseudo-transient continuation; Kelley and Keyes 1998).
/// Unlike Newton's method it keeps every conserved total, and it is content with a line of equilibria.
/// </summary>
internal sealed class Relaxation(FrozenRates code)
{
    // The first step is as long as the fastest rate allows. This bounds it where the Jacobian is zero.
    private const double SlowestRate = 1e-9;

    // A compartment below this share of the model's scale may undershoot as if it were this large, or it would stop every step.
    private const double NearlyEmpty = 1e-3;

    // A step that moves a compartment by more than this share of it could leap into another basin.
    private const double LongestMove = 0.3;

    // A move by this share of the model's scale is always allowed, so that an empty compartment can fill.
    private const double FreeMove = 0.01;

    private const int MostSteps = 600;

    // A population this many times its start grows without end, and one this many times smaller and still falling is gone.
    private const double Range = 1e18;

    // A rate is zero within this share of its terms, which is about a hundred roundings.
    private const double AtRest = 2e-14;

    // The error that a step's iterative solve may leave, and by which the step may undershoot zero, as shares of the state's size.
    private const double SolveError = 1e-11;
    private const double Undershoot = 1e-14;

    // The zero eigenvalue of a conserved total comes out within this share of the largest entry.
    private const double Neutral = 1e-7;

    private readonly Kernel<double> _kernel = code.Routine.CreateKernel();
    private readonly double[] _inputs = new double[code.Inputs.Size];
    private readonly double[] _values = new double[code.Routine.OutputCount];
    private readonly double[] _step = new double[code.Jacobian.Size];
    private readonly double[] _sizes = new double[code.Jacobian.Size];
    private readonly double[] _allowed = new double[code.IsRead.Length];
    private ShiftedSystem? _system;

    /// <summary>The rates at the last state that was looked at.</summary>
    public ReadOnlySpan<double> Rates => _values.AsSpan(code.Jacobian.Entries.Length);

    /// <summary>Moves the state to where it rests, and tells whether it does.</summary>
    public bool Settle(Model model, double time, ReadOnlySpan<double> parameters, double[] state, int mostSteps = MostSteps)
    {
        code.Inputs.Fill(model, time, parameters, _inputs);
        (double length, double scale) = (0, Largest(state));
        for (int steps = 0; ; steps++)
        {
            _kernel(time, ref state[0], ref _inputs[0], ref _values[0]);
            bool rests = IsAtRest(state);
            if (rests || steps == mostSteps || !(Largest(state) <= Range * Math.Max(scale, 1)))
            {
                return rests;
            }

            length = length > 0 ? 8 * length : 1 / Math.Max(Largest(_values.AsSpan(0, code.Jacobian.Entries.Length)), SlowestRate);
            for (int tries = 0; !TryStep(state, length, scale); tries++, length /= 3)
            {
                if (tries == 40)
                {
                    return false;
                }
            }

            for (int i = 0; i < state.Length; i++)
            {
                double next = state[i] + _step[i];
                state[i] =
                    Math.Abs(next) < scale / Range && Math.Abs(next) < 0.9 * Math.Abs(state[i]) || (next < 0 && state[i] >= 0) ? 0 : next;
            }
        }
    }

    /// <summary>
    /// Whether the state where it last came to rest repels, among some compartments. Long implicit steps also come to rest inside a
    /// cycle. A large model is not tested.
    /// </summary>
    public bool IsUnstable(IEnumerable<int> among)
    {
        Jacobian jacobian = code.Jacobian;
        int[] filled = [.. among.Where(at => code.IsRead[at])];
        double Entry(int row, int column) =>
            Array.IndexOf(jacobian.Columns, column, jacobian.RowStarts[row], jacobian.RowStarts[row + 1] - jacobian.RowStarts[row])
                is >= 0
                    and int at
                ? _values[at]
                : 0;
        if (jacobian.Size > jacobian.StateCount || filled.Length is 0 or > ReducedSystem.MostCompartments)
        {
            return false;
        }

        double[][] matrix = Array.ConvertAll(filled, row => Array.ConvertAll(filled, column => Entry(row, column)));
        double scale = matrix.Max(row => Largest(row));
        return Eigen.Values(matrix) is [var first, ..] && first.Real > Neutral * scale;
    }

    private static double Largest(ReadOnlySpan<double> values)
    {
        double largest = 0;
        foreach (double value in values)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        return largest;
    }

    // Each rate must be no more than the rounding error of its terms. A compartment that only counts may rise for ever.
    private bool IsAtRest(double[] state)
    {
        Jacobian jacobian = code.Jacobian;
        double Gross(int row)
        {
            double gross = 0;
            for (int at = jacobian.RowStarts[row]; at < jacobian.RowStarts[row + 1]; at++)
            {
                gross += _sizes[jacobian.Columns[at]] == 0 ? 0 : Math.Abs(_values[at] * _sizes[jacobian.Columns[at]]);
            }

            return gross;
        }

        for (int row = 0; row < jacobian.Size; row++)
        {
            _sizes[row] = row < state.Length ? state[row] : Gross(row);
        }

        for (int row = 0; row < state.Length; row++)
        {
            if (code.IsRead[row] && Rates[row] != 0 && !(Math.Abs(Rates[row]) <= AtRest * Gross(row)))
            {
                return false;
            }
        }

        return true;
    }

    // A step that is too long for a growing population turns it negative, and one too long for a curved rate may leave the basin.
    private bool TryStep(double[] state, double length, double scale)
    {
        Array.Fill(_allowed, SolveError * Math.Max(scale, 1));
        (_system ??= new ShiftedSystem(code.Jacobian)).Factor(1 / length, _values, _allowed);
        Rates.CopyTo(_step);
        _system.Solve(_step);
        for (int i = 0; i < state.Length; i++)
        {
            bool turnsNegative = state[i] >= 0 && state[i] + _step[i] < -Undershoot * Math.Max(state[i], NearlyEmpty * scale);
            bool leaps = !code.IsLinear && scale > 0 && Math.Abs(_step[i]) > (LongestMove * Math.Abs(state[i])) + (FreeMove * scale);
            if (!double.IsFinite(_step[i]) || (code.IsRead[i] && (turnsNegative || leaps)))
            {
                return false;
            }
        }

        return true;
    }
}
