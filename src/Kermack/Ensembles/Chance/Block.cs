using Kermack.Diagnostics;

namespace Kermack.Ensembles.Chance;

/// <summary>The runs that an engine has in hand, which its lanes take one by one.</summary>
internal sealed class Block(RunPlan plan)
{
    private double[] _inputs = [];
    private double[] _results = [];
    private Diagnostic?[] _failures = [];
    private (int Run, Model Model)? _latest;
    private int _count,
        _taken;

    public long First { get; private set; }

    public void Open(long first, ReadOnlySpan<double> inputs, int count)
    {
        if (count > _failures.Length)
        {
            (_inputs, _results, _failures) = (new double[inputs.Length], new double[count * plan.Width], new Diagnostic?[count]);
        }

        inputs.CopyTo(_inputs);
        Array.Clear(_failures);
        (First, _count, _taken, _latest) = (first, count, 0, null);
    }

    public void Close(Span<double> results, Span<Diagnostic?> failures)
    {
        _results.AsSpan(0, _count * plan.Width).CopyTo(results);
        _failures.AsSpan(0, _count).CopyTo(failures);
    }

    /// <summary>The next run's place in the block; -1 when there is none.</summary>
    public int Take() => _taken < _count ? _taken++ : -1;

    public Span<double> ResultsOf(int run) => _results.AsSpan(run * plan.Width, plan.Width);

    /// <summary>Repeats of the same values share a model, and with it all that is worked out from one.</summary>
    public Model ModelOf(int run)
    {
        if (_latest is not { } latest || !InputsOf(latest.Run).SequenceEqual(InputsOf(run)))
        {
            _latest = (run, plan.ModelAt(InputsOf(run)));
        }

        return _latest.Value.Model;
    }

    /// <summary>Where nothing is varied, one failure ends the job: the runs that are left would be a biased sample.</summary>
    public void Fail(int run, KermackException failure) =>
        _failures[run] = plan.Inputs.Count > 0 ? failure.Diagnostics.First(found => !found.IsWarning) : throw failure;

    private ReadOnlySpan<double> InputsOf(int run) => _inputs.AsSpan(run * plan.Inputs.Count, plan.Inputs.Count);
}
