using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Measures;
using Kermack.Simulation;
using Kermack.Stochastic;

namespace Kermack.Ensembles.Chance;

/// <summary>Takes the columns' values at the start of a stretch over which the state holds.</summary>
internal delegate void StretchHandler(Realisation run, ReadOnlySpan<double> columns);

/// <summary>Takes runs from a block for one lane, and works out the plan's measures and columns for each.</summary>
internal sealed class Recorder : IPathObserver
{
    private readonly RunPlan _plan;
    private readonly ChanceMeasures _measures;
    private readonly Block _block;
    private readonly StretchHandler? _onStretch;
    private readonly Kernel<double> _windowKernel,
        _measureKernel,
        _columnKernel;
    private readonly Kernel<double>?[] _readingKernels;
    private readonly double[] _times,
        _answers,
        _outputs;
    private readonly double[] _ofModel;
    private readonly Window[] _windows;
    private readonly List<(int Index, PathSearch Search)> _searches = [];

    // The time of each reading that is still to be taken in this pass; infinity for all other functionals.
    private readonly double[] _due;
    private double[] _startParameters = [];
    private Model? _model;
    private int _run = -1,
        _pass,
        _row;

    public Recorder(RunPlan plan, ChanceMeasures measures, Block block, double[] times, StretchHandler? onStretch)
    {
        (_plan, _measures, _block, _times, _onStretch) = (plan, measures, block, times, onStretch);
        (_windowKernel, _measureKernel, _columnKernel) = (
            measures.Windows.CreateKernel(),
            measures.Measures.CreateKernel(),
            measures.Columns.CreateKernel()
        );
        _readingKernels = Array.ConvertAll(measures.Functionals, each => (each as PathFunctional.Reading)?.Value.CreateKernel());
        int count = measures.Functionals.Length;
        (_windows, _answers, _due, _ofModel) = (new Window[Math.Max(count, 1)], new double[count], new double[count], new double[count]);
        _outputs = new double[Math.Max(plan.Measures.Count, plan.Columns.Count) + 1];
    }

    public double Next { get; private set; }

    private bool IsLastPass => _pass == _measures.Passes;

    public bool Begin(Realisation run)
    {
        while (_run >= 0 || TakeRun())
        {
            try
            {
                BeginPass(run);
                return true;
            }
            catch (KermackException failure)
            {
                Fail(failure);
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void See(Realisation run, double until)
    {
        ref double state = ref run.State[0];
        for (int i = 0; i < _due.Length; i++)
        {
            if (_due[i] < until)
            {
                _readingKernels[i]!(_due[i], ref state, ref run.Parameters[0], ref _answers[i]);
                _due[i] = double.PositiveInfinity;
            }
        }

        for (; _row < _times.Length && _times[_row] < until; _row++)
        {
            _columnKernel(_times[_row], ref state, ref run.Parameters[0], ref _outputs[0]);
            Span<double> results = _block.ResultsOf(_run);
            for (int column = 0, place = _plan.Measures.Count + _row; place < results.Length; column++, place += _times.Length)
            {
                results[place] = _outputs[column];
            }
        }

        for (int i = 0; i < _searches.Count; i++)
        {
            _searches[i].Search.See(run, until);
        }

        if (_onStretch is not null && IsLastPass)
        {
            _columnKernel(run.Time, ref state, ref run.Parameters[0], ref _outputs[0]);
            _onStretch(run, _outputs.AsSpan(0, _plan.Columns.Count));
        }

        LookAhead();
    }

    public void Finish(Realisation run)
    {
        foreach ((int index, PathSearch search) in _searches)
        {
            _answers[index] = search.Answer;
        }

        for (int i = 0; i < _answers.Length; i++)
        {
            PathFunctional functional = _measures.Functionals[i];
            if (functional.Pass == _pass && !double.IsNaN(_windows[i].From))
            {
                double answer = functional is PathFunctional.Running running ? run.State[running.Accumulator] : _answers[i];
                _answers[i] = functional.Call.Kind == MeasureKind.Integral && _windows[i].From > _windows[i].To ? -answer : answer;
            }

            run.State[functional.Slot] = _answers[i];
        }

        if (IsLastPass)
        {
            _measureKernel(run.Model.Start, ref run.State[0], ref _startParameters[0], ref _outputs[0]);
            _outputs.AsSpan(0, _plan.Measures.Count).CopyTo(_block.ResultsOf(_run));
            _run = -1;
        }
    }

    public void Fail(KermackException failure)
    {
        (int failed, _run) = (_run, -1);
        _block.Fail(failed, failure);
    }

    private bool TakeRun()
    {
        (_run, _pass) = (_block.Take(), 0);
        return _run >= 0;
    }

    private void BeginPass(Realisation run)
    {
        Model model = _pass++ == 0 ? _block.ModelOf(_run) : run.Model;
        long number = _block.First + _run;
        run.Reset(model, new RandomStream(_plan.Seed, number), model.Parts.Events.Count == 0 ? null : RandomDraws.Path(_plan.Seed, number));
        if (model != _model)
        {
            for (int i = 0; i < _ofModel.Length; i++)
            {
                _ofModel[i] = _measures.Functionals[i] is PathFunctional.OfModel { Pass: 0 } functional
                    ? AskModel(functional, run)
                    : double.NaN;
            }

            (_model, _startParameters) = (model, [.. run.Parameters]);
        }

        if (_pass == 1)
        {
            _ofModel.CopyTo(_answers, 0);
        }

        (run.State[_measures.StartSlot], run.State[_measures.EndSlot]) = (run.Time, run.End);
        for (int i = 0; i < _answers.Length; i++)
        {
            (run.State[_measures.Functionals[i].Slot], _due[i]) = (_answers[i], double.PositiveInfinity);
        }

        _searches.Clear();
        _windowKernel(run.Time, ref run.State[0], ref run.Parameters[0], ref _windows[0].From);
        for (int i = 0; i < _answers.Length; i++)
        {
            if (_measures.Functionals[i].Pass == _pass)
            {
                Pose(i, run);
            }
        }

        _row = IsLastPass ? 0 : _times.Length;
        LookAhead();
        run.Settle();
    }

    private void Pose(int index, Realisation run)
    {
        (PathFunctional functional, double from, double to) = (_measures.Functionals[index], _windows[index].From, _windows[index].To);
        (double first, double last) = (Math.Min(from, to), Math.Max(from, to));
        if (!(first >= run.Time && last <= run.End) || _windows[index].IsDefined == 0)
        {
            // A time such as peak_time(I) + 30 may lie past the end in some runs only, which leaves the measure undefined in those.
            _windows[index].From =
                _windows[index].IsDefined == 0 || _measures.HasChanceWindow(functional)
                    ? double.NaN
                    : throw MeasureEvaluator.OutsideRun(new RunSpan(run.Model, _plan.Options), first < run.Time ? first : last);
            return;
        }

        switch (functional)
        {
            case PathFunctional.Reading:
                _due[index] = first;
                break;
            case PathFunctional.Running running:
                (run.State[running.Window], run.State[running.Window + 1]) = (first, last);
                break;
            case PathFunctional.Searched:
                MeasureCall call = functional.Call with { Subject = _measures.WithAnswers(functional.Call.Subject, run.State) };
                _searches.Add((index, new PathSearch(new RunSpan(run.Model, _plan.Options), call, first, last)));
                break;
            default:
                _answers[index] = AskModel(functional, run);
                break;
        }
    }

    private double AskModel(PathFunctional functional, Realisation run) =>
        Trajectory
            .Evaluator(run.Model, () => run.Model.Simulate(_plan.Options with { Step = null }))
            .Evaluate(_measures.WithAnswers(functional.Node, run.State));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void LookAhead()
    {
        double next =
            _searches.Count > 0 || (_onStretch is not null && IsLastPass) ? double.NegativeInfinity
            : _row < _times.Length ? _times[_row]
            : double.PositiveInfinity;
        foreach (double time in _due)
        {
            next = time < next ? time : next;
        }

        Next = next;
    }

    /// <summary>The kernel of <see cref="ChanceMeasures.Windows"/> writes these fields in this order, for one functional after another.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private struct Window
    {
        public double From;
        public double To;
        public double IsDefined;
    }
}
