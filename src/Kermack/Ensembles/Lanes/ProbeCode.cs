using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Measures;
using Kermack.Simulation;

namespace Kermack.Ensembles.Lanes;

/// <summary>The compiled code of a probe, shared by all threads.</summary>
internal sealed class ProbeCode
{
    /// <param name="run">The model and its span.</param>
    /// <param name="spec">For a series, the arguments of its subject are the columns.</param>
    /// <param name="entry">Where the answer goes in the record; for a series, among the results.</param>
    /// <param name="setup">The values at the start that the pass needs. This probe adds its own.</param>
    public ProbeCode(RunSpan run, ProbeSpec spec, int entry, List<Expr> setup)
    {
        var table = new SwitchTable(run.Model.Layout);
        Expr[] outputs = spec.Kind switch
        {
            QuestionKind.Series => Array.ConvertAll(spec.Subject.Args, table.Rewrite),
            QuestionKind.Onset => OnsetFinder.Outputs(run, table, spec.Subject),
            QuestionKind.Extreme when table.Rewrite(spec.Subject) is var smooth => [smooth, table.SlopesAlongCurve()[smooth]],
            _ => [table.Rewrite(spec.Subject)],
        };
        (Run, Kind, Entry, Setup) = (run, spec.Kind, entry, setup.Count);
        Outputs = new Routine(table.Layout, outputs, isHot: true, isTuned: true);
        (Switches, Margins) = (new CompiledSwitches(table), SwitchScreen.Margins(table));
        setup.AddRange(spec.IsUndefined, spec.First, spec.Last);
        foreach ((_, Expr of) in table.Initials)
        {
            setup.Add(of);
        }
    }

    public RunSpan Run { get; }

    public QuestionKind Kind { get; }

    public int Entry { get; }

    /// <summary>Where its values at the start lie: whether it is undefined, its first and last time, and its table's own.</summary>
    public int Setup { get; }

    public Routine Outputs { get; }

    public CompiledSwitches Switches { get; }

    public Routine? Margins { get; }

    /// <summary>How many numbers its answer has, given the number of times in a series.</summary>
    public int AnswerLength(int times) =>
        Kind switch
        {
            QuestionKind.Series => times * Outputs.OutputCount,
            QuestionKind.Extreme => 2,
            _ => 1,
        };
}
