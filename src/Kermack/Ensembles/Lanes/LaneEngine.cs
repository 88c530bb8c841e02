using System.Diagnostics;
using System.Runtime.CompilerServices;
using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Measures;
using Kermack.Simulation;

namespace Kermack.Ensembles.Lanes;

/// <summary>One pass over the runs of one call, during which their memory does not move.</summary>
internal sealed unsafe class LaneBlock(int pass, int count, double* records, double* results, bool[] leaves)
{
    private int _next;

    public int Pass => pass;

    public int Count => count;

    public double* Records => records;

    public double* Results => results;

    /// <summary>The runs that leave the lanes, to be made again from the start by the scalar engine.</summary>
    public bool[] Leaves => leaves;

    /// <summary>The next run that has neither been taken nor left; -1 if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Take()
    {
        while (_next < count && leaves[_next])
        {
            _next++;
        }

        return _next < count ? _next++ : -1;
    }
}

/// <summary>A vector of lanes, which take their runs from a block and write the answers to it.</summary>
internal abstract class LaneGroup
{
    public abstract void Begin(LaneBlock block);

    /// <summary>Tries a step in each lane; false if all are idle.</summary>
    public abstract bool Step();
}

/// <summary>Makes runs side by side, and hands each one that does anything unusual to the scalar engine.</summary>
internal sealed class LaneEngine(LanePlan plan, LaneGroup group, LaneGroup? twin) : IRunEngine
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

        Debug.Assert(_records.Length > runs * length && plan.Measures.Fits(length, length, width));
        fixed (
            double* records = _records,
                firstResult = results
        )
        {
            for (int pass = 0; pass < plan.Passes.Count; pass++)
            {
                var block = new LaneBlock(pass, runs, records, firstResult, _leaves);
                group.Begin(block);
                twin?.Begin(block);

                // The end of a step is one long chain of operations, during which the processor can start on the other group's.
                while (group.Step() | (twin?.Step() ?? false))
                {
                    plan.Run.Options.Cancellation.ThrowIfCancellationRequested();
                }
            }
        }

        for (int run = 0; run < runs; run++)
        {
            if (_leaves[run] && plan.Plan.DropsHardRuns)
            {
                results.Slice(run * width, width).Fill(double.NaN);
            }
            else if (_leaves[run])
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
