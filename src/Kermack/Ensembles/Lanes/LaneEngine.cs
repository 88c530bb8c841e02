using System.Runtime.CompilerServices;
using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Measures;
using Kermack.Simulation;

namespace Kermack.Ensembles.Lanes;

/// <summary>The runs of one call. Its memory does not move during the call.</summary>
internal readonly unsafe struct LaneBlock(int count, double* records, double* results, bool[] leaves)
{
    public int Count => count;

    public double* Records => records;

    public double* Results => results;

    /// <summary>The runs that leave the lanes, to be made again from the start by the scalar engine.</summary>
    public bool[] Leaves => leaves;
}

internal interface ILaneSolver
{
    /// <summary>Makes one pass over each run that has not left, and writes its answers.</summary>
    void Solve(int pass, LaneBlock block);
}

/// <summary>Makes runs side by side, and hands each one that does anything unusual to the scalar engine.</summary>
internal sealed class LaneEngine(LanePlan plan, ILaneSolver solver) : IRunEngine
{
    private readonly ScalarEngine _scalar = new(plan.Plan);
    private readonly Kernel<double> _measures = plan.Measures.CreateKernel();
    private double[] _records = [];
    private bool[] _leaves = [];

    /// <summary>How many runs have gone to the scalar engine.</summary>
    public long HandedOver { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Compute(long first, ReadOnlySpan<double> inputs, Span<double> results, Span<Diagnostic?> failures)
    {
        (int runs, int count, int width, int length) = (failures.Length, plan.Plan.Inputs.Count, plan.Plan.Width, plan.RecordLength);
        results = results[..(runs * width)];
        if (_leaves.Length < runs)
        {
            (_records, _leaves) = (new double[(runs * length) + 1], new bool[runs]);
        }

        for (int run = 0; run < runs; run++)
        {
            for (int i = 0; i < length; i++)
            {
                _records[(run * length) + i] = i < count ? inputs[(run * count) + i] : double.NaN;
            }

            _leaves[run] = plan.Questions.Analyses.Count > 0 && !TryAnalyse(_records.AsSpan(run * length, length));
        }

        fixed (double* records = _records, firstResult = results)
        {
            for (int pass = 0; pass < plan.Passes.Count; pass++)
            {
                solver.Solve(pass, new LaneBlock(runs, records, firstResult, _leaves));
            }
        }

        for (int run = 0; run < runs; run++)
        {
            if (_leaves[run])
            {
                failures[run] = _scalar.ComputeOne(inputs.Slice(run * count, count), results.Slice(run * width, width));
                HandedOver++;
            }
            else
            {
                _measures(0, ref _records[run * length], ref _records[0], ref results[run * width]);
            }
        }
    }

    private bool TryAnalyse(Span<double> record)
    {
        plan.Run.Options.Cancellation.ThrowIfCancellationRequested();
        try
        {
            Model model = plan.Plan.ModelAt(record);
            MeasureEvaluator evaluator = Trajectory.Evaluator(model, () => model.Simulate(plan.Run.Options));
            foreach ((Expr call, int entry) in plan.Questions.Analyses)
            {
                record[entry] = evaluator.Evaluate(call);
            }

            return true;
        }
        catch (KermackException)
        {
            return false;
        }
    }
}
