using System.Diagnostics;
using System.Runtime.Intrinsics;
using Kermack.Compilation;
using Kermack.Simulation.Linear;

namespace Kermack.Simulation.Methods;

/// <summary>The Rosenbrock method of <see cref="RodasCoefficients"/>, on the exact sparse Jacobian.</summary>
internal sealed class Rodas : IAdaptiveMethod
{
    private readonly Field _field;
    private readonly Tolerance _tolerance;
    private readonly Jacobian _jacobian;
    private readonly Kernel<double> _linearise;
    private readonly ShiftedSystem _system;
    private readonly RunStages _stages;
    private readonly double[] _derivatives;
    private readonly double[] _finalSlope;
    private readonly double[] _allowed;
    private readonly double[] _both;
    private readonly double[] _work;
    private readonly double[] _fastest;
    private readonly int[] _everyState;

    public Rodas(Field field, Tolerance tolerance)
    {
        (_field, _tolerance, _jacobian) = (field, tolerance, field.Compiled.Jacobian);
        (_linearise, _derivatives) = (field.Compiled.Linearisation.CreateKernel(), new double[field.Compiled.Linearisation.OutputCount]);
        (_system, _stages) = (new ShiftedSystem(_jacobian), new RunStages(RodasCoefficients.Stages, field.Stride));
        (_finalSlope, _work, _both) = (new double[field.Stride], new double[field.Stride], new double[2 * field.Stride]);
        (_allowed, Damping, _fastest) = (new double[field.Count], new double[field.Count], new double[_jacobian.Size]);
        _everyState = [.. Enumerable.Range(0, field.Count)];
    }

    public int ErrorOrder => 5;

    public double Stiffness { get; private set; }

    public ReadOnlySpan<double> FinalSlope => _finalSlope;

    /// <summary>The size of each diagonal entry of the last Jacobian.</summary>
    public double[] Damping { get; }

    public double Attempt(
        double time,
        double step,
        Span<double> state,
        ReadOnlySpan<double> slope,
        Span<double> next,
        OneRun rates,
        Segment segment
    )
    {
        Linearise(time, state);
        _system.Factor(1 / (step * RodasCoefficients.Gamma), _derivatives, _allowed);
        ReadOnlySpan<double> byTime = _derivatives.AsSpan(_jacobian.Entries.Length);
        slope.CopyTo(_work);
        for (int stage = 0; stage < RodasCoefficients.Stages; stage++)
        {
            if (stage > 0)
            {
                rates.Evaluate(time + (RodasCoefficients.Nodes[stage] * step), next, _work);
            }

            Span<double> increment = _stages[stage];
            _stages.Combine(RodasCoefficients.Couplings[stage], Vector256.Create(1 / step), _work, increment);
            for (int i = 0; i < byTime.Length; i++)
            {
                increment[i] += step * RodasCoefficients.TimeWeights[stage] * byTime[i];
            }

            _system.Solve(increment);
            _stages.Combine(RodasCoefficients.Points[stage + 1], Vector256<double>.One, state, next);
        }

        double error = _tolerance.Norm(_stages[RodasCoefficients.Stages - 1], state, next);
        if (!(error <= 1))
        {
            return error;
        }

        Interpolate(time, step, state, next, segment);
        error = Math.Max(error, InterpolationError(state, next, rates, segment));
        rates.Evaluate(time + step, next, _finalSlope);
        Stiffness = Math.Abs(step) * FastestRate();
        return double.IsNaN(_tolerance.Norm(_finalSlope, state, next)) ? double.NaN : error;
    }

    private void Linearise(double time, Span<double> state)
    {
        Debug.Assert(_field.Compiled.Linearisation.Fits(state.Length, _field.Parameters.Length, _derivatives.Length));
        _linearise(time, ref state[0], ref _field.Parameters[0], ref _derivatives[0]);

        // S^0.9 has an infinite slope at zero, where S rests.
        foreach (ref double derivative in _derivatives.AsSpan())
        {
            derivative = double.IsFinite(derivative) ? derivative : 0;
        }

        for (int row = 0; row < _field.Count; row++)
        {
            int at = Array.IndexOf(
                _jacobian.Columns,
                row,
                _jacobian.RowStarts[row],
                _jacobian.RowStarts[row + 1] - _jacobian.RowStarts[row]
            );
            (Damping[row], _allowed[row]) = (at < 0 ? 0 : Math.Abs(_derivatives[at]), _tolerance.Allowed(row, state[row]));
        }
    }

    private void Interpolate(double time, double step, ReadOnlySpan<double> state, ReadOnlySpan<double> next, Segment segment)
    {
        (segment.Start, segment.Step, segment.Terms) = (time, step, 5);
        for (int term = 2; term < 5; term++)
        {
            _stages.Combine(RodasCoefficients.Dense[term - 2], Vector256<double>.One, [], segment.Row(term));
        }

        // K2 + θK3 = (K2 + K3) - (1 - θ)K3.
        Span<double> start = segment.Row(0),
            rise = segment.Row(1),
            third = segment.Row(3),
            fourth = segment.Row(4);
        for (int i = 0; i < start.Length; i++)
        {
            (start[i], rise[i], third[i], fourth[i]) = (state[i], next[i] - state[i], third[i] + fourth[i], -fourth[i]);
        }
    }

    // A stiff compartment is right at the end of however long a step, but need not be inside it. The interpolant's defect,
    // passed through the step's own matrix, is its error there.
    private double InterpolationError(ReadOnlySpan<double> state, ReadOnlySpan<double> next, OneRun rates, Segment segment)
    {
        double time = segment.Start + (0.4 * segment.Step);
        segment.ValuesAndSlopes(time, _everyState, _both);
        rates.Evaluate(time, _both.AsSpan(0, _field.Stride), _work);
        for (int i = 0; i < _field.Count; i++)
        {
            _work[i] -= _both[_field.Stride + i];
        }

        _system.Solve(_work);
        return _tolerance.Norm(_work, state, next);
    }

    // The power method. Its vector carries over from step to step, with a little of every direction stirred back in.
    private double FastestRate()
    {
        const int Rounds = 4;
        double logGrowth = 0;
        for (int i = 0; i < _field.Count; i++)
        {
            _fastest[i] += 1e-3 * (1 + (i % 7));
        }

        for (int round = 0; round < Rounds; round++)
        {
            _jacobian.Multiply(_derivatives, _fastest, _work);
            double size = 0;
            foreach (double value in _work)
            {
                size = Math.Max(size, Math.Abs(value));
            }

            for (int i = 0; i < _field.Count; i++)
            {
                _fastest[i] = size is > 0 and < double.PositiveInfinity ? _work[i] / size : 0;
            }

            logGrowth += Math.Log(size);
        }

        return Math.Exp(logGrowth / Rounds);
    }
}
