using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kermack.Compilation;

namespace Kermack.Simulation.Methods;

/// <summary>
/// The error that each compartment may make in a step. It is relative, so that a compartment at 1e-55 keeps its figures.
/// An absolute floor is added only where relative accuracy cannot be had and is not needed: where a compartment is
/// just rising from zero, and where its rate is lost in the rounding of larger terms.
/// </summary>
internal sealed class Tolerance
{
    /// <summary>Below this a compartment is set to zero, a little before the numbers themselves run out.</summary>
    public const double Smallest = 1e-300;

    /// <summary>Below this an infection is about to be lost, though its smaller compartments still have all their figures.</summary>
    public const double Faint = 1e-280;

    // A compartment that is n flows away from anything grows at first like t^n. Up to this n the methods follow it to full accuracy.
    private const int NearFlows = 4;
    private const double Rounding = 50 * 1.1e-16;

    private readonly Field _field;
    private readonly double _relative;
    private readonly double _absolute;
    private readonly double[] _floors;
    private bool[]? _isRemote;
    private double _negligible;
    private double[]? _noise;
    private Kernel<double>? _roundingBounds;

    public Tolerance(Field field, SimulationOptions options)
    {
        (_field, _relative) = (field, options.RelativeTolerance ?? SimulationOptions.DefaultTolerance);
        _absolute = Math.Max(options.AbsoluteTolerance ?? 0, 1e-5 * Smallest);
        _floors = new double[field.Stride];
        Array.Fill(_floors, _absolute);
    }

    /// <summary>Whether rounding sets the floor of some compartment.</summary>
    public bool IsNoisy { get; private set; }

    /// <summary>The floor of a compartment that is not rising from zero.</summary>
    public double Absolute => _absolute;

    public double Relative => _relative;

    /// <summary>The floor of a compartment that is rising from zero.</summary>
    public double Rising => _absolute + (_relative * _negligible);

    /// <summary>The size up to which a compartment counts as rising, until it has once been larger.</summary>
    public double RisesUntil(int state) => _isRemote?[state] == true ? _negligible : 0;

    public double Allowed(int state, double size) => _floors[state] + (_relative * Math.Abs(size));

    /// <summary>The largest error as a multiple of what is allowed; NaN if any is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Norm(ReadOnlySpan<double> error, ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        if (LaneWidth.AvoidsVectors)
        {
            return NormSingly(error, from, to);
        }

        Vector256<double> largest = Vector256<double>.Zero,
            sum = largest;
        for (int at = 0; at < _floors.Length; at += Vector256<double>.Count)
        {
            Vector256<double> size = Vector256.MaxNative(
                Vector256.Abs(Vector256.Create(from[at..])),
                Vector256.Abs(Vector256.Create(to[at..]))
            );
            Vector256<double> ratio = Vector256.Abs(Vector256.Create(error[at..])) / (Vector256.Create(_floors, at) + (size * _relative));
            (largest, sum) = (Vector256.MaxNative(largest, ratio), sum + ratio + (size * 0));
        }

        Vector128<double> pair = Vector128.MaxNative(largest.GetLower(), largest.GetUpper());
        return double.IsNaN(Vector256.Sum(sum)) ? double.NaN : Math.Max(pair[0], pair[1]);
    }

    /// <summary>Looks at the state from which a run starts.</summary>
    /// <param name="time">The start.</param>
    /// <param name="state">The state.</param>
    /// <param name="slope">The rates there.</param>
    /// <param name="point">Room to work in.</param>
    /// <param name="rates">Likewise.</param>
    public void Begin(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> slope, Span<double> point, Span<double> rates)
    {
        (double least, bool hasResting) = (1, false);
        for (int i = 0; i < _field.Count; i++)
        {
            least = state[i] == 0 ? least : Math.Min(least, Math.Abs(state[i]));
            hasResting |= state[i] == 0 && slope[i] == 0;
        }

        (_negligible, _isRemote, IsNoisy) = (Math.Max(1e-14 * least, Smallest), null, false);
        if (!hasResting)
        {
            return;
        }

        state.CopyTo(point);
        slope.CopyTo(rates);
        for (int flows = 0; flows < NearFlows; flows++)
        {
            for (int i = 0; i < _field.Count; i++)
            {
                point[i] = point[i] == 0 && rates[i] != 0 ? 1e-6 * least : point[i];
            }

            _field.Rates(time, point, rates);
        }

        _isRemote = new bool[_field.Count];
        for (int i = 0; i < _field.Count; i++)
        {
            _isRemote[i] = point[i] == 0;
        }
    }

    /// <summary>Sets the floors for a step from a state.</summary>
    public void Update(ReadOnlySpan<double> state)
    {
        double rising = Rising;
        for (int i = 0; i < _field.Count; i++)
        {
            bool isRising = state[i] == 0 || (_isRemote is not null && (_isRemote[i] &= Math.Abs(state[i]) < _negligible));
            _floors[i] = (isRising ? rising : _absolute) + (IsNoisy ? _noise![i] : 0);
        }
    }

    /// <summary>Works out what rounding alone does to each compartment in a step, and notes where that matters.</summary>
    /// <param name="time">The time.</param>
    /// <param name="state">The state.</param>
    /// <param name="step">The step.</param>
    /// <param name="damping">How fast each compartment forgets an error, where that is known; else empty.</param>
    public void MeasureNoise(double time, Span<double> state, double step, ReadOnlySpan<double> damping)
    {
        Debug.Assert(_field.Compiled.RoundingBounds.Fits(state.Length, _field.Parameters.Length, _field.Count));
        (_roundingBounds ??= _field.Compiled.RoundingBounds.CreateKernel())(
            time,
            ref state[0],
            ref _field.Parameters[0],
            ref (_noise ??= new double[_field.Count])[0]
        );
        IsNoisy = false;

        // Beside a pole the noise has no bound, and must not excuse stepping through it.
        double most = _relative * Largest(state);
        for (int i = 0; i < _noise.Length; i++)
        {
            double noise = Rounding * _noise[i] / ((1 / Math.Abs(step)) + (damping.IsEmpty ? 0 : damping[i]));
            _noise[i] = double.IsFinite(noise) && noise > (0.1 * _relative * Math.Abs(state[i])) + _absolute ? Math.Min(noise, most) : 0;
            IsNoisy |= _noise[i] > 0;
        }

        Update(state);
    }

    /// <summary>For one step, asks only for accuracy beside the largest compartment: the last resort where one runs into zero.</summary>
    public void Relax(ReadOnlySpan<double> state) => Array.Fill(_floors, _absolute + (1e-2 * _relative * Largest(state)));

    private double NormSingly(ReadOnlySpan<double> error, ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        (double largest, double sum) = (0, 0);
        for (int at = 0; at < _floors.Length; at++)
        {
            double size = OneLane.Max(Math.Abs(from[at]), Math.Abs(to[at])),
                ratio = Math.Abs(error[at]) / (_floors[at] + (size * _relative));
            (largest, sum) = (OneLane.Max(largest, ratio), sum + ratio + (size * 0));
        }

        return double.IsNaN(sum) ? double.NaN : largest;
    }

    private double Largest(ReadOnlySpan<double> state)
    {
        double largest = _negligible * 1e14;
        foreach (double value in state)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        return largest;
    }
}
