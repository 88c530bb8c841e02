using System.Diagnostics;
using System.Runtime.Intrinsics;
using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Simulation.Methods;

namespace Kermack.Inference.Gradients;

/// <summary>
/// Takes a recorded Runge-Kutta step again, and keeps the Jacobian at each stage. Derivatives that go through these are exactly those of
/// the solution as it was computed (Sandu 2006, ICCS, LNCS 3994:550). It belongs to one thread.
/// </summary>
internal sealed class StepSlopes
{
    private readonly LinearisedExperiment _code;
    private readonly Kernel<double> _kernel;
    private readonly RunStages _stages;
    private readonly double[][] _outputs;
    private readonly double[] _point;
    private readonly double[] _weights;
    private readonly int _states;
    private StepEntry _step = null!;

    public StepSlopes(LinearisedExperiment code, Tableau tableau)
    {
        (_code, Tableau, _kernel, _states) = (code, tableau, code.Rates.CreateKernel(), code.Slots.States);
        (_point, _weights) = (new double[Padded(_states)], new double[tableau.Rows.Length]);
        _stages = new RunStages(tableau.Rows.Length, _point.Length);
        _outputs = Array.ConvertAll(tableau.Rows, _ => new double[code.Rates.OutputCount]);
    }

    public Tableau Tableau { get; }

    /// <summary>How many stages of the last step matter. Those of the dense output do only if something is read within it.</summary>
    public int Count { get; private set; }

    /// <summary>A length as a whole number of SIMD vectors.</summary>
    public static int Padded(int length) => (length + 3) & ~3;

    /// <summary>The entries of the Jacobian at a stage.</summary>
    public ReadOnlySpan<double> this[int stage] => _outputs[stage].AsSpan(_states);

    public void Take(StepEntry step)
    {
        bool isDense = step.Reach < 1 || (step.EndStop > step.FirstStop && _code.Stops[step.EndStop - 1].Time > step.Time);
        (_step, Count) = (
            step,
            step.Terms == 1 ? 0
            : isDense && step.Terms > 2 ? Tableau.Rows.Length
            : Tableau.Result
        );
        Debug.Assert(_code.Rates.Fits(_point.Length, step.Parameters.Length, _outputs[0].Length));
        for (int stage = 0; stage < Count; stage++)
        {
            double[] outputs = _outputs[stage];
            _stages.Combine(Tableau.Rows[stage], Vector256.Create(step.Length), step.State, _point);
            _kernel(step.Time + (Tableau.Nodes[stage] * step.Length), ref _point[0], ref step.Parameters[0], ref outputs[0]);
            outputs.AsSpan(0, _states).CopyTo(_stages[stage]);
            if (!Vectors.AreFinite(outputs))
            {
                _outputs[stage] = Array.ConvertAll(outputs, RunRecorder.Finite);
            }
        }
    }

    /// <summary>The factors on the stages' slopes whose sum is the change of the state up to a time within the step.</summary>
    public ReadOnlySpan<double> WeightsAt(double time) => time > _step.Time ? WeightsTo((time - _step.Time) / _step.Length) : [];

    /// <summary>Likewise up to a share of the step. They follow from the terms of a <see cref="Simulation.Segment"/>.</summary>
    public ReadOnlySpan<double> WeightsTo(double share)
    {
        if (Count == 0)
        {
            return [];
        }

        Array.Clear(_weights);
        void Add(double factor, Weights row) => Vectors.Add(_weights.AsSpan(0, row.All.Length), factor * _step.Length, row.All);
        (double bend, double twist) = _step.Terms > 2 ? (share * (1 - share), share * share * (1 - share)) : (0, 0);
        Add(share - bend + (2 * twist), Tableau.Rows[Tableau.Result]);
        _weights[0] += (bend - twist) * _step.Length;
        _weights[Tableau.Result] -= twist * _step.Length;
        for (int term = 4; term < _step.Terms && twist != 0; term++)
        {
            twist *= term % 2 == 0 ? 1 - share : share;
            Add(twist, Dop853Coefficients.Dense[term - 4]);
        }

        return _weights.AsSpan(0, Count);
    }
}
