using System.Text.Json;
using Kermack.Cli.Pipe;

namespace Kermack.Tests.Cli;

public class PipeTests
{
    private const string Decay = "x' = -kx, x(0) = 1, k = 1, until 1";

    [Fact]
    public void Each_line_gets_one_reply_and_an_error_ends_nothing()
    {
        JsonElement[] replies = Ask(
            "{oops",
            new { ask = "run", model = "x' = -k(x" },
            new
            {
                ask = "run",
                model = Decay,
                method = "euler",
            },
            new
            {
                ask = "analyze",
                model = Decay,
                format = "csv",
            },
            new
            {
                ask = "run",
                model = Decay,
                measure = "final(x)",
            }
        );
        JsonElement Error(int at) => replies[at].GetProperty("errors")[0];
        Assert.Equal(("K001", 1), (Error(0).GetProperty("code").GetString(), Error(1).GetProperty("line").GetInt32()));
        Assert.Equal("Give one, as in step=0.1.", Error(2).GetProperty("mend").GetString());
        Assert.Equal("This result cannot be had as CSV.", Error(3).GetProperty("message").GetString());
        Check.Near(Math.Exp(-1), replies[4].GetProperty("measures").GetProperty("final(x)").GetDouble(), 1e-8);
    }

    // Without a seed, other runs would be drawn.
    [Fact]
    public void The_table_of_a_kept_answer_has_its_very_runs()
    {
        object Sweep(string format) =>
            new
            {
                ask = "sweep",
                model = Decay,
                vary = "k~uniform(0, 1)",
                sample = "random",
                runs = 1,
                measure = "k",
                id = 7,
                format,
            };
        JsonElement[] replies = Ask(Sweep("json"), Sweep("csv"));
        string drawn = replies[0].GetProperty("measures").GetProperty("k").GetProperty("max").GetRawText();
        Assert.Equal($"k,k_,failed\n{drawn},{drawn},0\n", replies[1].GetProperty("text").GetString());
    }

    [Fact]
    public void An_id_does_not_answer_another_question()
    {
        static string Line(string keys) => $$"""{"id": 1, "model": "{{Decay}}", {{keys}}}""";
        const string Sweep = """ "ask": "sweep", "vary": "k=0..1", "runs": 2, "measure": "k" """;
        JsonElement[] replies = Ask(
            Line(""" "ask": "run", "every": 1 """),
            Line(""" "ask": "run", "every": 1, "set": "k=0", "format": "csv" """),
            Line(Sweep + """, "seed": 1"""),
            Line(Sweep + """, "seed": 1, "format": "csv" """),
            Line(Sweep + """, "seed": 2, "format": "csv" """)
        );
        Assert.Equal("t,x\n0,1\n1,1\n", replies[1].GetProperty("text").GetString());
        Assert.NotEqual(replies[3].GetProperty("text").GetString(), replies[4].GetProperty("text").GetString());
    }

    [Fact]
    public void The_text_of_a_kept_answer_has_its_seed()
    {
        const string Keys = $$"""{"ask": "chance", "model": "{{Decay}}", "runs": 2, "id": 1""";
        JsonElement[] replies = Ask(Keys + "}", Keys + """, "format": "text"}""");
        Assert.Contains($"seed {replies[0].GetProperty("seed")},", replies[1].GetProperty("text").GetString());
    }

    [Fact]
    public void A_key_of_the_pipe_comes_once() =>
        Assert.Contains("has model twice", Ask($$"""{"ask": "run", "model": "x' = 1", "model": "{{Decay}}"}""")[0].GetRawText());

    [Theory]
    [InlineData("run", "text", "peak")]
    [InlineData("run", "csv", "t,x\n0,1\n")]
    [InlineData("run", "svg", "<svg")]
    [InlineData("show", "svg", "<svg")]
    [InlineData("show", "latex", @"\frac{dx}{dt}")]
    [InlineData("chance", "svg", "<svg")]
    [InlineData("chance", "csv", "failed")]
    [InlineData("report", "html", "<h1>")]
    public void A_kept_answer_comes_in_other_formats(string ask, string format, string part) =>
        Assert.Contains(
            part,
            Ask(
                new
                {
                    ask,
                    model = Decay,
                    id = 1,
                },
                new
                {
                    ask,
                    model = Decay,
                    id = 1,
                    format,
                }
            )[1]
                .GetProperty("text")
                .GetString()
        );

    [Fact]
    public void A_client_learns_the_questions_and_the_examples()
    {
        JsonElement[] replies = Ask(new { ask = "questions" }, new { ask = "source", file = "boarding-school" });
        Assert.Equal("data", replies[0].GetProperty("questions").GetProperty("fit")[0].GetString());
        Assert.Equal(Command.Run("examples", "boarding-school").Text, replies[1].GetProperty("text").GetString());
    }

    [Fact]
    public void A_model_is_kept_until_its_table_changes()
    {
        using var scratch = new Scratch();
        const string Text = "x' = series(\"a.csv\", \"rate\"), x(0) = 0, until 1";
        var cache = new ModelCache();
        scratch.Write("a.csv", "t,rate\n0,1\n1,1\n");
        Assert.Same(cache.Get(Text, "m", scratch.Folder).Model, cache.Get(Text, "m", scratch.Folder).Model);

        // Neither the length nor the date shows this change.
        string path = Path.Combine(scratch.Folder, "a.csv");
        DateTime written = File.GetLastWriteTimeUtc(path);
        scratch.Write("a.csv", "t,rate\n0,5\n1,5\n");
        File.SetLastWriteTimeUtc(path, written);
        Check.Near(5, cache.Get(Text, "m", scratch.Folder).Model.Simulate().Measure("final(x)"), 1e-9);
    }

    [Theory]
    [InlineData("start 2021-03-01", "", "K326 K617")]
    [InlineData("start 2021-03-01", "moment", "")]
    [InlineData("start 2021-03-01", "end", "K617")]
    [InlineData("", "", "K326 K617")]
    public void Samples_from_noon_keep_their_hour_or_are_warned_of(string start, string marks, string codes)
    {
        IEnumerable<string> rows = Enumerable
            .Range(1, 5)
            .Select(day => FormattableString.Invariant($"2021-03-0{day} 12:00,{100 * Math.Exp(-0.3 * (day - 0.5))}"));
        JsonElement reply = Ask(
            new
            {
                ask = "fit",
                model = $"x' = -k*x\nx(0) = 100\nfit k in 0.01..2\nobserve y ~ normal(x, 10)\n{start}",
                data = new { text = "date,y\n" + string.Join('\n', rows) },
                date_marks = marks.Length == 0 ? null : marks,
            }
        )[0];
        Assert.Equal(codes, Codes(reply));
        double k = reply.GetProperty("parameters").GetProperty("k").GetProperty("estimate").GetDouble();
        Assert.Equal(marks == "moment", Math.Abs(k - 0.3) < 1e-6);
    }

    [Theory]
    [InlineData("", 2.5)]
    [InlineData("until 5 weeks", 2.5 / 7)]
    public void A_run_may_end_at_a_time_of_day(string unit, double end)
    {
        object Run(string until) =>
            new
            {
                ask = "run",
                model = $"x' = 1, x(0) = 0\nstart 2021-03-01\n{unit}",
                until,
                measure = "final(x)",
            };
        JsonElement[] replies = Ask(Run("2021-03-03T12:00:00"), Run("2021-03-03T12:00:00+02:00"));
        Check.Near(end, replies[0].GetProperty("measures").GetProperty("final(x)").GetDouble(), 1e-12);
        Assert.Equal("Leave the zone out.", replies[1].GetProperty("errors")[0].GetProperty("mend").GetString());
    }

    [Theory]
    [InlineData("run", """ "seed": 1 """, "K215")]
    [InlineData("analyze", """ "seed": 1, "method": "rk4", "step": 0.1 """, "K215 K215")]
    [InlineData("analyze", """ "method": "rk4", "step": 0.1, "measure": "final(x)" """, "")]
    public void An_option_without_effect_is_named(string ask, string keys, string codes) =>
        Assert.Equal(codes, Codes(Ask($$"""{"ask": "{{ask}}", "model": "{{Decay}}", {{keys}}}""")[0]));

    private static string Codes(JsonElement reply) =>
        string.Join(' ', reply.GetProperty("warnings").EnumerateArray().Select(warning => warning.GetProperty("code").GetString()));

    private static JsonElement[] Ask(params object[] requests)
    {
        string lines = string.Join("\r\n", requests.Select(each => each as string ?? JsonSerializer.Serialize(each)));
        JsonElement[] replies = [.. Command.WithInput(lines, "pipe").Text.TrimEnd().Split('\n').Select(line => JsonElement.Parse(line))];
        Assert.Equal(requests.Length, replies.Length);
        return replies;
    }
}
