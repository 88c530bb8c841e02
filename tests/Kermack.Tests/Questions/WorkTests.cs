using Kermack.Ensembles.Parts;
using Kermack.Questions;

namespace Kermack.Tests.Questions;

public class WorkTests
{
    private const string Text =
        "S' = -bSI; I' = bSI - gI; b = 0.01, g = 0.5, S(0) = 99, I(0) = 1, until 5\nfit b in 0..0.1\nobserve ill ~ poisson(I)";

    private static readonly Model Sir = Model.Parse(Text);

    private static readonly Dictionary<string, ModelRequest> Parallel = new()
    {
        ["sweep"] = new SweepRequest(Sir) { Vary = ["b=0.01..0.02:500"] },
        ["chance"] = new ChanceRequest(Sir) { Runs = 500 },
        ["sensitivity"] = new SensitivityRequest(Sir) { Vary = ["b=0.01..0.02", "g=0.4..0.6"], Runs = 64 },
        ["fit"] = new FitRequest(Sir)
        {
            Data = new() { Text = "day,ill\n1,2\n2,3\n3,4\n4,7" },
            Bayes = true,
            Samples = 50,
            Forecast = 2,
        },
    };

    public static TheoryData<string> Names => [.. Parallel.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_scheduler_that_runs_nothing_gives_the_same_answer(string name)
    {
        (ModelRequest request, Idle idle) = (Parallel[name] with { Seed = 1, Threads = 4 }, new Idle());
        Assert.Equal(request.Ask().ToJson(), request.Ask(new Work { Scheduler = idle }).ToJson());
        Assert.True(idle.Offered > 0, "The scheduler was not used.");
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void One_thread_asks_for_no_other(string name)
    {
        var idle = new Idle();
        (Parallel[name] with { Threads = 1 }).Ask(new Work { Scheduler = idle });
        Assert.Equal(0, idle.Offered);
    }

    [Fact]
    public void Progress_is_told_on_the_asking_thread_and_may_stop_the_work()
    {
        using var stop = new CancellationTokenSource();
        List<(Progress Progress, int Thread)> told = [];
        void Tell(Progress progress)
        {
            told.Add((progress, Environment.CurrentManagedThreadId));
            stop.Cancel();
        }

        var endless = new ChanceRequest(Sir) { Runs = 1_000_000_000 };
        Assert.ThrowsAny<OperationCanceledException>(() => endless.Ask(new Work { Cancellation = stop.Token, Progress = Tell }));
        Assert.Equal((1_000_000_000, Environment.CurrentManagedThreadId), (told[0].Progress.Total, told[0].Thread));
        Assert.InRange(told[0].Progress.Done, 1, 999_999_999);
    }

    [Fact]
    public void A_model_outlives_work_that_was_stopped_while_its_code_was_made()
    {
        var model = Model.Parse(Text);
        using var stop = new CancellationTokenSource();
        var stiff = new SimulationOptions { Method = Method.Rodas };
        _ = model.Simulate();
        Assert.ThrowsAny<OperationCanceledException>(() =>
            new Work { Cancellation = stop.Token }.Do(() =>
            {
                stop.Cancel();
                return Kermack.Compilation.CompiledModel.Of(model).Jacobian;
            })
        );
        Check.Near(Sir.Simulate().Measure("final(I)"), model.Simulate(stiff).Measure("final(I)"), 1e-7);
    }

    [Fact]
    public void Parts_join_to_the_answer_of_one_machine()
    {
        var request = new ChanceRequest(Sir) { Runs = 101 };
        SplitJob job = request.Split();
        var record = new JobRecord(["mine"], "sir", new Dictionary<string, byte[]>(), job.Seed);
        Dictionary<string, byte[]> files = Enumerable
            .Range(1, 3)
            .ToDictionary(
                part => $"{part}",
                part =>
                {
                    using var stream = new MemoryStream();
                    job.WritePart(stream, record, part, 3);
                    return stream.ToArray();
                }
            );

        var parts = new PartSet(files.Keys, name => new MemoryStream(files[name]));
        Assert.Equal((request with { Seed = job.Seed }).Ask().ToJson(), request.Ask(new Work { Parts = parts }).ToJson());
    }

    private sealed class Idle : TaskScheduler
    {
        public int Offered { get; private set; }

        protected override void QueueTask(Task task) => Offered++;

        protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;

        protected override IEnumerable<Task> GetScheduledTasks() => [];
    }
}
