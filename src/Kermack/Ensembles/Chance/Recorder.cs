using System.Runtime.CompilerServices;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Language.Binding;
using Kermack.Measures;
using Kermack.Simulation;
using Kermack.Stochastic;

namespace Kermack.Ensembles.Chance;

/// <summary>Takes the columns' values at the start of a stretch over which the state holds.</summary>
internal delegate void StretchHandler(Realisation run, ReadOnlySpan<double> columns);

/// <summary>Takes runs from a block for one lane, and answers the plan's questions about each.</summary>
internal sealed class Recorder : IWitness
{
    private readonly RunPlan _plan;
    private readonly Questions _questions;
    private readonly Block _block;
    private readonly StretchHandler? _onStretch;
    private readonly Kernel<double> _windowKernel,
        _measureKernel,
        _columnKernel;
    private readonly Kernel<double>?[] _readingKernels;
    private readonly double[] _times,
        _windows,
        _answers,
        _outputs;
    private readonly double[] _ofModel;
    private readonly List<(int Question, PathSearch Search)> _searches = [];

    // The time of each reading that is still to be taken in this pass; infinity for all other questions.
    private readonly double[] _due;
    private double[] _startParameters = [];
    private Model? _model;
    private int _run = -1,
        _pass,
        _row;

    public Recorder(RunPlan plan, Questions questions, Block block, double[] times, StretchHandler? onStretch)
    {
        (_plan, _questions, _block, _times, _onStretch) = (plan, questions, block, times, onStretch);
        (_windowKernel, _measureKernel, _columnKernel) = (
            questions.Windows.CreateKernel(),
            questions.Measures.CreateKernel(),
            questions.Columns.CreateKernel()
        );
        _readingKernels = Array.ConvertAll(questions.All, each => (each as Question.Reading)?.Value.CreateKernel());
        int count = questions.All.Length;
        (_windows, _answers, _due, _ofModel) = (new double[(3 * count) + 1], new double[count], new double[count], new double[count]);
        _outputs = new double[Math.Max(plan.Measures.Count, plan.Columns.Count) + 1];
    }

    public double Next { get; private set; }

    private bool IsLastPass => _pass == _questions.Passes;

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
        foreach ((int question, PathSearch search) in _searches)
        {
            _answers[question] = search.Answer;
        }

        for (int i = 0; i < _answers.Length; i++)
        {
            Question question = _questions.All[i];
            if (question.Pass == _pass && !double.IsNaN(_windows[3 * i]))
            {
                double answer = question is Question.Running running ? run.State[running.Accumulator] : _answers[i];
                _answers[i] = question.Call.Name == MeasureNames.Total && _windows[3 * i] > _windows[(3 * i) + 1] ? -answer : answer;
            }

            run.State[question.Slot] = _answers[i];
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
        run.Reset(model, new RandomStream(_plan.Seed, _block.First + _run));
        if (model != _model)
        {
            for (int i = 0; i < _ofModel.Length; i++)
            {
                _ofModel[i] = _questions.All[i] is Question.OfModel { Pass: 0 } question ? AskModel(question, run) : double.NaN;
            }

            (_model, _startParameters) = (model, [.. run.Parameters]);
        }

        if (_pass == 1)
        {
            _ofModel.CopyTo(_answers, 0);
        }

        (run.State[_questions.StartSlot], run.State[_questions.EndSlot]) = (run.Time, run.End);
        for (int i = 0; i < _answers.Length; i++)
        {
            (run.State[_questions.All[i].Slot], _due[i]) = (_answers[i], double.PositiveInfinity);
        }

        _searches.Clear();
        _windowKernel(run.Time, ref run.State[0], ref run.Parameters[0], ref _windows[0]);
        for (int i = 0; i < _answers.Length; i++)
        {
            if (_questions.All[i].Pass == _pass)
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
        (Question question, double from, double to) = (_questions.All[index], _windows[3 * index], _windows[(3 * index) + 1]);
        (double first, double last) = (Math.Min(from, to), Math.Max(from, to));
        if (!(first >= run.Time && last <= run.End) || _windows[(3 * index) + 2] == 0)
        {
            // A time such as peak_time(I) + 30 may lie past the end in some runs only, which leaves the measure undefined in those.
            _windows[3 * index] =
                _windows[(3 * index) + 2] == 0 || _questions.HasChanceWindow(question)
                    ? double.NaN
                    : throw MeasureEvaluator.OutsideRun(new RunSpan(run.Model, _plan.Options), first < run.Time ? first : last);
            return;
        }

        switch (question)
        {
            case Question.Reading:
                _due[index] = first;
                break;
            case Question.Running running:
                (run.State[running.Window], run.State[running.Window + 1]) = (first, last);
                break;
            case Question.Searched:
                _searches.Add(
                    (
                        index,
                        new PathSearch(new RunSpan(run.Model, _plan.Options), _questions.WithAnswers(question.Call, run.State), first, last)
                    )
                );
                break;
            default:
                _answers[index] = AskModel(question, run);
                break;
        }
    }

    private double AskModel(Question question, Realisation run) =>
        Trajectory
            .Evaluator(run.Model, () => run.Model.Simulate(_plan.Options with { Step = null }))
            .Evaluate(_questions.WithAnswers(question.Call, run.State));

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
}
