using System.Text.Json;
using System.Xml.Linq;
using Kermack.Cli;

namespace Kermack.Tests.Cli;

public class RunTests
{
    public static TheoryData<string> Examples => [.. Resources.Names("examples")];

    [Theory]
    [MemberData(nameof(Examples))]
    public void Each_example_runs_and_says_what_to_look_for(string name)
    {
        // One run of a model with draws warns that it takes their medians.
        bool draws = Formats.Specimens.HasDraws(Check.Example(name));
        Outcome run = draws ? Command.Run("run", name, "--runs", "20", "--seed", "1", "--measure", "peak(I)") : Command.Run("run", name);
        Assert.Equal("", run.Error);
        Assert.Contains("peak", run.Text);
        Assert.DoesNotContain('\u001b', run.Text);
        Assert.Contains("Look ", Command.Run("examples", name).Text);
    }

    [Theory]
    [InlineData("sirs")]
    [InlineData("seir")]
    [InlineData("sis")]
    [InlineData("host-vector")]
    [InlineData("cross-immunity")]
    [InlineData("seasonal")]
    public void The_latex_reads_back_as_the_model(string name) =>
        Assert.All(
            Command
                .WithInput(Command.Run("show", name, "--latex").Text, "run", "-", "--until", "2", "--json")
                .Json.GetProperty("series")
                .EnumerateObject()
                .Skip(1),
            column =>
                Check.Near(
                    Check.Example(name).Simulate(2).Measure($"final({column.Name})"),
                    column.Value.EnumerateArray().Last().GetDouble()
                )
        );

    [Fact]
    public void Writes_csv_whose_headings_stay_text() =>
        Assert.Equal(
            "t,x,'-x,\"min(x, 1)\",beta,ln(x - 1)\n0,0,0,0,0.1,\n0.5,2,-2,1,0.1,0\n",
            Command
                .WithInput(
                    "x' = 4, x(0) = 0, β = 0.1",
                    "run",
                    "-",
                    "--until",
                    "1/2",
                    "--method",
                    "euler",
                    "--step",
                    "0.5",
                    "--columns",
                    "t,x,-x,min(x, 1),β,ln(x - 1)",
                    "--out",
                    "-"
                )
                .Text
        );

    [Fact]
    public void Json_has_null_for_what_is_undefined_and_repeats_the_warnings()
    {
        Outcome run = Command.Run(
            "run",
            "measles",
            "--method",
            "euler",
            "--step",
            "10",
            "--until",
            "30",
            "--measure",
            "when(I > 1e99)",
            "--json"
        );
        Assert.Equal(JsonValueKind.Null, run.Json.GetProperty("measures").GetProperty("when(I > 1e99)").ValueKind);
        Assert.Contains(run.Json.GetProperty("warnings")[0].GetProperty("message").GetString()!, run.Error);
    }

    [Theory]
    [InlineData("euler", "S(2) = 500 + (-5) × 2 = 490")]
    [InlineData("heun", "S(2) = 500 + ((-5) + (-7.84))/2 × 2 = 487.16")]
    [InlineData("rk4", "S = 500 + (-5) × 1 = 495")]
    public void Works_the_first_steps_out(string method, string line)
    {
        string text = Command.Run("run", "sir", "--until", "4", "--method", method, "--step", "2", "--show-steps").Text;
        Assert.Contains(line, text);
        Assert.Contains("463.633", text);
    }

    [Fact]
    public void A_title_stays_text_in_a_picture()
    {
        using var scratch = new Scratch();
        _ = Command
            .WithInput(
                "title \"<script>&\"\nuntil 5 weeks\nx' = -x, x(0) = 1\nat 2: x = 1",
                "run",
                "-",
                "--log",
                "--plot",
                scratch["a.svg"]
            )
            .Text;
        string[] texts =
        [
            .. XDocument
                .Load(scratch["a.svg"])
                .Descendants()
                .Where(element => element.Name.LocalName == "text")
                .Select(element => element.Value.Trim()),
        ];
        Assert.All(["<script>&", "Time (weeks)", "at 2"], text => Assert.Contains(text, texts));
    }

    [Theory]
    [InlineData(2, "Did you mean --until?", "run", "sir", "--untill", "5")]
    [InlineData(2, "Did you mean run?", "rnu", "sir", "--json")]
    [InlineData(2, "the example sirs", "run", "sirrs")]
    [InlineData(2, "needs a number", "run", "sir", "--until", "soon")]
    [InlineData(2, "decimal comma", "run", "sir", "--every", "0,5")]
    [InlineData(2, "--step", "run", "sir", "--method", "euler")]
    [InlineData(2, "--method euler", "run", "sir", "--step", "1")]
    [InlineData(2, "S(0)", "run", "sir", "--set", "S=5")]
    [InlineData(2, ".png or .svg", "run", "sir", "--plot", "a.jpg")]
    [InlineData(2, ".csv", "run", "sir", "--out", "sir.epi")]
    [InlineData(2, "folder does not exist", "run", "sir", "--out", "no/such/a.csv")]
    [InlineData(2, "100,000,000", "run", "sir", "--every", "1e-7", "--json")]
    [InlineData(2, "early, late and strict", "run", "quarantine", "--scenario", "none")]
    [InlineData(1, "I grows without bound", "run", "sir", "--set", "b=-I")]
    public void A_failure_has_its_status_and_its_mend(int status, string message, params string[] args)
    {
        Outcome outcome = Command.Run(args);
        Assert.Contains(message, outcome.Error);
        Assert.Equal(status, outcome.Status);
    }

    [Fact]
    public void Initial_values_under_a_stated_total_are_set_together()
    {
        const string Text = "S' = -SI, I' = SI\nS + I = N = 1\nS(0) = 0.9, I(0) = 0.1";
        Assert.Equal(
            "I'(0)   0.25\n",
            Command.WithInput(Text, "run", "-", "--set", "S(0)=0.5", "--set", "I(0)=0.5", "--measure", "I'(0)").Text
        );
        Assert.Equal(2, Command.WithInput(Text, "run", "-", "--set", "S(0)=0.5").Status);
    }

    [Fact]
    public void The_number_of_stages_can_be_set() =>
        Assert.Equal(
            "final(x)   12\n",
            Command
                .WithInput(
                    "index k in 1..n\nn = 2\nx[k]' = 0, x[k](0) = 1",
                    "run",
                    "-",
                    "--set",
                    "x[5](0)=n + 3",
                    "--set",
                    "n=5",
                    "--measure",
                    "final(x)"
                )
                .Text
        );
}
