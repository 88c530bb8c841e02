using System.Reflection;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Kermack.Cli;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Inference.Data;
using Kermack.Tests.Web;

namespace Kermack.Tests;

public partial class OptionTests
{
    private const string Decay = "x' = -x, x(0) = 1";
    private const string TwoPlaces = "day,place,seen\n0,north,1\n0,south,2\n";
    private const string Weekly = "year,week,n\n2021,1,5\n2021,2,6\n";

    // The solution is 1/(1 - a t), which has no value from t = 1/a.
    private const string Explosive = "y' = a*y^2, y(0) = 1, a = 2";

    private static Diagnostic Stepless => Check.Refusal(() => Model.Parse(Decay).Simulate(new SimulationOptions { Method = Method.Euler }));

    [Fact]
    public void The_library_and_its_reports_hold_no_flag() =>
        Check.None(
            from project in (string[])["src/Kermack", "src/Kermack.Reports"]
            from file in Directory.GetFiles(Outside.Project(project), "*.cs", SearchOption.AllDirectories)
            from line in File.ReadLines(file)
            where FlagInString().IsMatch(line)
            select $"{Path.GetFileName(file)}: {line.Trim()}"
        );

    [Fact]
    public void Every_known_option_is_a_flag_of_some_command()
    {
        Option[] known =
        [
            .. typeof(Mention)
                .GetProperties(BindingFlags.Public | BindingFlags.Static)
                .Select(each => ((Mention)each.GetValue(null)!).Option),
        ];
        Assert.Contains(new Option("time_column"), known);
        Assert.Empty(
            known
                .Select(Option.AsFlag)
                .Except(Application.Commands().Subcommands.SelectMany(each => each.Options).Select(flag => flag.Name))
        );
    }

    [Fact]
    public void A_caller_in_CSharp_reads_properties()
    {
        InputException error = Assert.Throws<InputException>(() =>
            Model.Parse(Decay).Simulate(new SimulationOptions { Method = Method.Euler })
        );
        Assert.EndsWith("\n  Give one, as in Step = 0.1.", error.Message, StringComparison.Ordinal);
        Assert.Equal([new Option("step", "0.1")], error.Diagnostics[0].Options);
        Assert.Equal("TimeColumn", new Option("time_column").ToString());
        Assert.Contains(Read(Weekly).Understood, sentence => sentence.Contains("(Weeks = mmwr changes that)", StringComparison.Ordinal));
    }

    [Fact]
    public void A_front_end_gives_its_own_words()
    {
        Diagnostic worded = Stepless.Worded(option => $"{option.Name}={option.Value}");
        Assert.Equal("Give one, as in step=0.1.", worded.Mend);
        Assert.Equal([new Option("step", "0.1")], worded.Options);
    }

    [Fact]
    public void A_diagnostic_is_the_record_that_it_shows()
    {
        (string code, string message, string? mend, Place? place) = Stepless;
        var copy = new Diagnostic(code, message, mend, place);
        Assert.Equal((copy, copy.GetHashCode()), (Stepless, Stepless.GetHashCode()));
        Assert.NotEqual(copy, Stepless.Worded(Option.AsFlag));
        Assert.Single((Stepless with { Message = "Other words." }).Options);
        Assert.Empty((Stepless with { Mend = "Other words." }).Options);
    }

    [Theory]
    [InlineData("--until 5")]
    [InlineData("{0}until{0}")]
    [InlineData("{00000000-0000-0000-0000-000000000000}x")]
    public void A_users_text_is_no_mention(string text)
    {
        Diagnostic found = Check.Refusal(() => Read("day,n\n0,1\n1,2\n").Between(text, null));
        Assert.Equal($"From needs a time such as those of the table, but is given '{text}'.", found.Message);
        Assert.Equal([new Option("from"), new Option("from", "0")], found.Options);
    }

    [Fact]
    public void The_command_words_flags()
    {
        Outcome outcome = Command.WithInput(Decay, "run", "-", "--method", "euler", "--json");
        JsonElement error = JsonElement.Parse(outcome.Output).GetProperty("errors")[0];
        Assert.Contains("Give one, as in --step 0.1.", outcome.Error, StringComparison.Ordinal);
        Assert.Equal(("Give one, as in --step 0.1.", """["step"]"""), Advice(error));
        Assert.Contains("(--weeks mmwr changes that)", Command.WithInput(Weekly, "data", "-").Text, StringComparison.Ordinal);
        Assert.StartsWith("--where:1:1: ", Command.Run("find", "sirs", "b", "--where", "nothing = 1").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_mention_stays_one_when_it_is_quoted_and_when_it_is_stored()
    {
        using var scratch = new Scratch();
        string[] job = ["sweep", "-", "--vary", "a=0.1,2", "--until", "1", "--measure", "final(y)"];
        _ = Command.WithInput(Explosive, [.. job, "--shard", "1/1", "--out", scratch["only.part"]]).Text;

        Assert.DoesNotContain(Mention.Until, Encoding.UTF8.GetString(File.ReadAllBytes(scratch["only.part"])), StringComparison.Ordinal);
        Assert.Equal(
            ("Check the signs and the powers in its rate, or end the run earlier with --until.", """["until"]"""),
            Advice(Command.Run("merge", scratch["only.part"], "--json").Json.GetProperty("warnings")[0])
        );
    }

    [Fact]
    public void A_failure_in_a_part_of_the_first_format_is_read()
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(1);
        writer.Write(3L);
        writer.Write(7L);
        Array.ForEach(["K301", "It grows.", "End it with --until."], writer.Write);
        stream.Position = 0;

        var log = new FailureLog();
        log.Absorb(new BinaryReader(stream), format: 1);
        Assert.Equal([new FailedRuns(3, 7, new Diagnostic("K301", "It grows.", "End it with --until."))], log.Kinds);
    }

    [Fact]
    public async Task The_server_words_fields()
    {
        using var served = new Served();
        JsonElement stepless = await served.Ask("run", new { model = Decay, method = "euler" });
        Assert.Equal(("Give one, as in “Step”: 0.1.", """["step"]"""), Advice(stepless.GetProperty("errors")[0]));

        JsonElement repeated = await served.Ask(
            "data",
            new
            {
                model = Decay,
                files = Files(TwoPlaces),
                data = new { file = "a.csv" },
            }
        );
        (string? mend, string options) = Advice(repeated.GetProperty("errors")[0]);
        Assert.Contains("as in “Filter”: \"place=north\";", mend, StringComparison.Ordinal);
        Assert.Equal("""["filter","group","count"]""", options);
    }

    [Fact]
    public async Task The_table_of_a_model_keeps_the_flags_that_are_typed_into_the_model()
    {
        using var served = new Served();
        JsonElement reply = await served.Ask(
            "show",
            new { model = "x' = series(\"a.csv\", \"seen\"), x(0) = 1", files = Files(TwoPlaces) }
        );
        JsonElement error = reply.GetProperty("errors")[0];
        Assert.Contains("as in --filter \"place=north\";", error.GetProperty("mend").GetString(), StringComparison.Ordinal);
        Assert.False(error.TryGetProperty("options", out _));
    }

    private static Dataset Read(string table) => Dataset.Read(new MemoryStream(Encoding.UTF8.GetBytes(table)), "a.csv");

    private static Dictionary<string, byte[]> Files(string table) => new() { ["a.csv"] = Encoding.UTF8.GetBytes(table) };

    private static (string? Mend, string Options) Advice(JsonElement found) =>
        (found.GetProperty("mend").GetString(), found.GetProperty("options").GetRawText());

    // A quotation mark must come first on the line, which tells a flag from a decrement.
    [GeneratedRegex("""^(?!\s*//).*"(.*[ (])?--[a-z]""")]
    private static partial Regex FlagInString();
}
