using System.Text;
using System.Text.Json;
using Kermack.Web;

namespace Kermack.Tests.Web;

// The limit on memory is on the whole process, so nothing else may run meanwhile.
[CollectionDefinition(DisableParallelization = true)]
[Collection(typeof(LimitTests))]
public class LimitTests
{
    // Each run takes thousands of millions of steps, and never settles.
    private const string Spinning = "x' = w*y\ny' = -w*x\nw = 1\nx(0) = 1, y(0) = 0\nuntil 1e9\n";
    private const string Huge = "index i, j in 1..2000\nx[i]' = sum(j, sin(x[i] - x[j]))\nx[i](0) = i";

    private static object LongFit =>
        new
        {
            model = Spinning + "fit w\nobserve x ~ normal(x)",
            files = new Dictionary<string, byte[]>
            {
                ["x.csv"] = Encoding.UTF8.GetBytes("time,x\n0,1\n1000000,0.5\n2000000,0.2\n900000000,0.1\n"),
            },
            data = new { file = "x.csv" },
        };

    [Theory]
    [InlineData("show", Huge)]
    [InlineData("run", Spinning)]
    [InlineData("phase", Spinning)]
    [InlineData("compare", Spinning + "scenario fast: w = 2")]
    [InlineData("analyze", "S' = -b*S*I + 0.1*(1 - S)\nI' = b*S*I - I\nb = 3 + sin(1e7*t)\nS(0) = 0.9, I(0) = 0.1")]
    [InlineData("chance", "A -> B @ A\nB -> A @ B\nA(0) = 1e12, B(0) = 0")]
    [InlineData("fit", null)]
    public async Task Work_ends_when_its_request_is_cancelled(string route, string? model)
    {
        using var served = new Served(new RequestLimits { Time = TimeSpan.FromHours(1), Memory = long.MaxValue });
        using var source = new CancellationTokenSource();
        Task<JsonElement> asked = served.Ask(route, model is null ? LongFit : new { model }, cancellation: source.Token);
        await served.Reach(1);
        await Task.Delay(300);
        await source.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => asked);
        await served.Reach(0);
    }

    // A refusal is sent only once the work has ended.
    [Theory]
    [InlineData("show", Huge)]
    [InlineData("run", Spinning)]
    public async Task Work_ends_at_the_time_limit(string route, string model)
    {
        using var served = new Served(new RequestLimits { Time = TimeSpan.FromMilliseconds(100) });
        Assert.Equal("K806", Served.CodeOf(await served.Ask(route, new { model })));
    }

    [Fact]
    public async Task The_work_that_fills_the_memory_is_stopped_and_no_other()
    {
        using var served = new Served(new RequestLimits { Memory = (2 * GC.GetTotalMemory(true)) + (100 << 20) });
        using var source = new CancellationTokenSource();
        Task<JsonElement> fit = served.Ask("fit", LongFit, cancellation: source.Token);
        await served.Reach(1);
        Assert.Equal("K807", Served.CodeOf(await served.Ask("show", new { model = Huge })));
        Assert.Null(Served.CodeOf(await served.Ask("run", new { model = Served.Example("sirs") })));
        await source.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => fit);
    }

    [Fact]
    public async Task Refuses_too_much_text_and_too_much_work()
    {
        using var served = new Served(new RequestLimits { Bytes = 1 << 20, LongAtOnce = 1 });
        Assert.Equal("K805", Served.CodeOf(await served.Ask("show", new { model = new string('#', 1 << 20) })));
        Assert.Equal(
            "K004",
            Served.CodeOf(
                await served.Ask(
                    "run",
                    new
                    {
                        model = Served.Example("sirs"),
                        method = "euler",
                        step = 1e-4,
                    }
                )
            )
        );
        _ = served.Ask("fit", LongFit);
        await served.Reach(1);
        Assert.Equal("K808", Served.CodeOf(await served.Ask("fit", LongFit)));
    }

    [Fact]
    public async Task Thirty_clients_move_sliders_during_a_long_fit()
    {
        using var served = new Served();
        Task<JsonElement> fit = served.Ask("fit", LongFit);
        await served.Reach(1);
        await Task.WhenAll(
            Enumerable
                .Range(0, 30)
                .Select(async pupil =>
                {
                    using HttpClient client = served.NewClient();
                    for (int move = 0; move < 5; move++)
                    {
                        // Each has values of its own, so an answer that went astray would show: R0 = 1000 b/0.5.
                        double b = (100 + (5 * pupil) + move) / 1e5;
                        JsonElement reply = await served.Ask(
                            "run",
                            new { model = Served.Example("sirs").Replace("b = 0.001", $"b = {b}"), measures = "R0()" },
                            client
                        );
                        Check.Near(2000 * b, reply.GetProperty("measures").GetProperty("R0()").GetDouble());
                    }
                })
        );
        Assert.False(fit.IsCompleted);
    }
}
