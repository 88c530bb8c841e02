using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Parts;
using Kermack.Ensembles.Sweeps;
using Kermack.Language.Reading;
using Kermack.Modeling;
using Kermack.Questions.Gathering;
using Kermack.Stochastic;

namespace Kermack.Questions;

/// <summary>A question that takes many runs. They can be computed in parts, on several machines, to just the result of one.</summary>
public abstract record JobRequest : ModelRequest
{
    private const int MostDefaultMeasures = 12;

    private protected JobRequest(Model model)
        : base(model) { }

    /// <summary>How many runs or samples to make. Each question has its own default.</summary>
    public long? Runs { get; init; }

    private protected long? RunCount
    {
        get
        {
            Job.RequireWithinLimit(Runs ?? 1);
            return Runs is null or > 0
                ? Runs
                : throw new InputException(
                    Code.BadOption,
                    $"{Mention.Runs} needs a whole number from 1, but is given '{Runs}'.",
                    $"Try {Mention.Runs.With("1000")}."
                );
        }
    }

    /// <summary>Checks the request, and readies it for parts. To join them, ask it again with <see cref="Work.Parts"/>.</summary>
    /// <exception cref="InputException">The request is wrong, or takes too few runs to be split.</exception>
    public SplitJob Split()
    {
        var runner = new Runner(this, new Work(), isSplit: true);
        Job job = Plan(runner).Job
            ?? throw new InputException(
                Code.BadSplit,
                "Elasticities take too few runs to be split.",
                $"Leave {Mention.Shard} and {Mention.Slurm} out, or add {Mention.Vary.With("NAME=LO..HI")}."
            );
        job.RequireWithinLimits();
        return new SplitJob(job, runner.Seed, ThreadCount);
    }

    /// <summary>Where no measure is asked for: the peak of the last infected stage, and the end of each compartment.</summary>
    private protected static List<(string Text, Expr Value)> DefaultMeasures(Model model) =>
        [
            .. model
                .Infection.Infected.Select(Family.StemOf)
                .TakeLast(1)
                .Select(name => $"peak({name})")
                .Concat(model.Stems.Select(name => $"final({name})"))
                .Take(MostDefaultMeasures)
                .Select(text => (text, Fragments.Measure(model, text, Mention.Measure))),
        ];

    /// <summary>The job, if there is one, and what makes the answer of it.</summary>
    private protected abstract (Job? Job, Func<Answer> Conclude) Plan(Runner runner);

    private protected Answer Answered(Work? work) =>
        Doing(work, work => Plan(new Runner(this, work, isSplit: work.Parts is not null)).Conclude());

    /// <summary>The model, in which each varied value acts just as it would if it were set.</summary>
    private protected (Model Model, Variation[] Varied) Varying(IReadOnlyList<string> vary, Func<Model, string[], Variation[]> read)
    {
        Model plain = Changed(Model);
        (Model host, Variation[] varied) = Variation.Install(plain, read(plain, [.. vary]), indirectly: Scenario.Count > 0);
        Diagnostic[] overruled = [.. SetAndVaried(plain, varied)];
        host = overruled.Length == 0 ? host : Model.From(host.Parts with { Warnings = [.. host.Warnings, .. overruled] }, host.Layout);
        return (UnderScenarios(host, varied.SelectMany(each => each.Targets).Select(target => target.Target)), varied);
    }

    // An elasticity is taken at the value that is set, and a change to all groups still holds for those that are not varied.
    private IEnumerable<Diagnostic> SetAndVaried(Model model, Variation[] varied)
    {
        HashSet<string> replaced =
        [
            .. varied
                .Where(each => each.Steps is not null || each.Prior is not null)
                .SelectMany(each => each.Targets)
                .Select(each => each.Target),
        ];
        return Set.Where(text => !model.Parts.Sizes.ContainsKey(text.Split('=')[0].Trim()))
            .Where(text => Fragments.Changes(model, text, Mention.Set).All(change => replaced.Contains(change.Target)))
            .Select(text =>
                Diagnostic.Warning(
                    Code.IdleOption,
                    $"{Mention.Set} gives '{Printable.Shortened(text)}', but the runs that vary it take the values of {Mention.Vary} in its place.",
                    "Either set it or vary it."
                )
            );
    }

    /// <summary>Gives a question its seed and its runs, so that it need not know whether they are computed or come from parts.</summary>
    private protected sealed class Runner(JobRequest request, Work work, bool isSplit)
    {
        public Work Work => work;

        /// <summary>Whether the job is in parts. Then it must gather whatever any report could need.</summary>
        public bool IsSplit => isSplit;

        /// <summary>Null until <see cref="TakeSeed"/> has been called.</summary>
        public ulong? Seed { get; private set; }

        public RowStore? Rows { get; private set; }

        public ulong TakeSeed() => Seed ??= work.Parts?.Record.Seed ?? request.Seed ?? RandomStream.NewSeed();

        public JobResult Run(Job job, params IRowSink[] own)
        {
            job.RequireWithinLimits();
            Rows = work is { Sinks: null, OnRun: null } ? RowStore.For(job) : null;
            IRowSink?[] others = [Rows, work.OnRun is { } read ? new ReaderSink(read) : null];
            IRowSink[] sinks = [.. own, .. work.Sinks?.Invoke(job) ?? [], .. others.OfType<IRowSink>()];
            return work.Parts?.Join(job, sinks) ?? SplitJob.Compute(job, 0, job.Runs, request.ThreadCount, sinks, work).RequireSome();
        }
    }

    private sealed class ReaderSink(RunReader read) : IRowSink
    {
        public void Take(RunBlock block)
        {
            for (int row = 0; row < block.Count; row++)
            {
                read(block.InputsOf(row), block.MeasuresOf(row), block.HasFailed(row));
            }
        }
    }
}
