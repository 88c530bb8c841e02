using System.Text.Json;
using Kermack.Cli;
using Kermack.Diagnostics;
using Kermack.Questions;

namespace Kermack.Tests.Questions;

public class RequestJsonTests
{
    // The flags that say where a result goes, or where it is computed.
    private static readonly string[] OwnFlags =
    [
        "help",
        "json",
        "out",
        "plot",
        "log",
        "latex",
        "draws",
        "target",
        "shard",
        "slurm",
        "sbatch",
    ];

    public static TheoryData<string, string, string> Calls =>
        new()
        {
            {
                "run sirs",
                "--set b=0.002 --until 20 --every 5 --columns I --method rk4 --step 1/2",
                """ "set": {"b": 0.002}, "until": 20, "every": 5, "columns": "I", "method": "RK4", "step": "1/2" """
            },
            {
                "run sirs",
                "--stochastic --runs 20 --seed 3 --until 9",
                """ "stochastic": true, "runs": 2e1, "seed": 3, "until": 9, "by": null """
            },
            { "show sir", "--dimensionless", """ "dimensionless": true """ },
            { "analyze seir", "--measure R0()", """ "measure": "R0()" """ },
            { "compare quarantine", "--scenario early", """ "scenario": ["early"] """ },
            {
                "sweep sirs",
                "--vary b=0.001,0.002 --vary k~uniform(0.4,0.5) --sample lhs --runs 4 --seed 1",
                """ "vary": {"b": [0.001, 0.002], "k": "~uniform(0.4,0.5)"}, "sample": "lhs", "runs": 4, "seed": 1 """
            },
            { "sensitivity sirs", "--vary b", """ "vary": "b" """ },
            { "phase sir", "--from 400,50 --x-range 0..600", """ "from": [400, 50], "x_range": [0, 600] """ },
            { "bifurcate sirs", "--vary b=0..0.002", """ "vary": {"b": "0..0.002"} """ },
            { "find sirs", "b --where R0()=1 --in 0..1", """ "name": "b", "where": "R0()=1", "in": "0..1" """ },
            { "convert sir", "--to xpp", """ "to": "xpp" """ },
            { "fit boarding-school", "--to 1978-01-30 --forecast 3", """ "data": "boarding-school", "to": "1978-01-30", "forecast": 3 """ },
        };

    [Theory]
    [MemberData(nameof(Calls))]
    public void A_request_gives_the_JSON_of_its_command(string call, string flags, string keys)
    {
        string[] words = call.Split(' ');
        var model = Model.Parse(Resources.Text("examples", words[1])!);
        var request = Request.FromJson(JsonElement.Parse($$"""{"ask": "{{words[0]}}", {{keys}}}"""), model);
        using var stream = new MemoryStream();
        request.Ask(new Work { Files = new DataFiles() }).WriteJson(stream, Option.AsFlag);

        Assert.Equal(Command.Run([.. words, .. flags.Split(' '), "--json"]).Text, System.Text.Encoding.UTF8.GetString(stream.ToArray()));
        Assert.Equal(request.ToJson(), Request.FromJson(JsonElement.Parse(request.ToJson()), model).ToJson());
    }

    [Fact]
    public void A_list_means_what_its_option_makes_of_one()
    {
        var model = Model.Parse("index i in a, b, c\nx[i]' = k - x[i], x[i](0) = 1, k = 1");
        T Asked<T>(string json)
            where T : Answer => (T)Request.FromJson(JsonElement.Parse(json), json.Contains("data") ? null : model).Ask();
        Assert.Equal(510, Asked<ShowAnswer>("""{"ask": "show", "set": {"x[i](0)": [10, 200, 300]}, "measure": "x(0)"}""").Measures["x(0)"]);
        Assert.Equal([10, 200, 300], Asked<SweepAnswer>("""{"ask": "sweep", "vary": {"k": [10, 200, 300]}}""").Rows!["k"]);
        Assert.Equal(200, Asked<BifurcateAnswer>("""{"ask": "bifurcate", "vary": {"k": [10, 200]}}""").Branches[0].Values[^1]);
        Assert.Equal(
            ["1", "3"],
            Asked<DataAnswer>("""{"ask": "data", "text": "t,r,y\n1,a,1\n2,b,1\n3,c,1", "filter": {"r": ["a", "c"]}}""").Times
        );
        Assert.Throws<InputException>(() => Asked<ShowAnswer>("""{"ask": "show", "set": {"k": [2, 500]}}"""));
    }

    [Fact]
    public void The_rows_of_a_matrix_are_its_first_index()
    {
        var model = Model.Parse("index i, j in a, b\nC[i, j] = 0, x[i]' = sum(j, C[i, j]), x[i](0) = 0");
        var json = JsonElement.Parse("""{"ask": "run", "set": {"C[i, j]": [[10, 200], [3, 4]]}, "until": 1, "measure": "final(x[a])"}""");
        Check.Near(210, ((RunAnswer)Request.FromJson(json, model).Ask()).Measures["final(x[a])"], 1e-9);
    }

    [Theory]
    [InlineData("sweep", "k[i]=3", "k[i]=1,2", 1)]
    [InlineData("sweep", "x[a](0)=3", "x[a](0)=1,2", 1)]
    [InlineData("sweep", "k[i]=3", "k[a]=1,2", 0)]
    [InlineData("sensitivity", "k[a]=3", "k[a]=1..2", 1)]
    [InlineData("sensitivity", "k[a]=3", "k[a]", 0)]
    public void A_value_that_is_set_and_then_varied_is_named(string ask, string set, string vary, int warnings)
    {
        var model = Model.Parse("index i in a, b\nx[i]' = -k[i]*x[i], x[i](0) = 1, k[i] = 1, until 1");
        JsonElement json = JsonSerializer.SerializeToElement(
            new
            {
                ask,
                set,
                vary,
                measure = "final(x)",
            }
        );
        Assert.Equal(warnings, Request.FromJson(json, model).Ask().Warnings.Count(each => each.Code == Code.IdleOption));
    }

    [Fact]
    public void A_converted_model_takes_the_title() =>
        Assert.Equal(
            "Decay",
            Model
                .Parse(
                    new ConvertRequest(Model.Parse("x' = -x, x(0) = 1")) { Title = "Decay" }
                        .Ask()
                        .Text
                )
                .Title
        );

    [Fact]
    public void A_request_carries_its_changed_model()
    {
        string json = new RunRequest(Model.Parse("x' = -kx, x(0) = 1, k = 1").With("k", 2)) { Measure = ["x(1)"] }.ToJson();
        Check.Near(Math.Exp(-2), ((RunAnswer)Request.FromJson(JsonElement.Parse(json)).Ask()).Measures["x(1)"], 1e-8);
    }

    [Fact]
    public void Every_flag_of_a_question_is_an_option_of_its_request()
    {
        IEnumerable<string> Keys(string command) =>
            (
                command switch
                {
                    "run" => ["run", "chance"],
                    "fit" => ["fit", "petab", "data"],
                    "report" or "backtest" or "score" => [command, "data"],
                    _ => new[] { command },
                }
            ).SelectMany(question => Request.Questions[question]);
        Check.None(
            from command in Application.Commands().Subcommands
            where Request.Questions.ContainsKey(command.Name)
            from key in command.Options.Select(flag => flag.Name[2..].Replace('-', '_')).Except(OwnFlags).Except(Keys(command.Name))
            select $"{command.Name} {key}"
        );
    }

    [Fact]
    public void Every_request_has_a_question() =>
        Assert.Equal(
            typeof(Request)
                .Assembly.GetTypes()
                .Count(type => type.IsSubclassOf(typeof(Request)) && !type.IsAbstract && type != typeof(FitEachRequest)),
            Request.Questions.Count
        );

    [Theory]
    [InlineData("""[1]""", "A request is an object")]
    [InlineData("""{"ask": "walk"}""", "There is no question 'walk'.")]
    [InlineData("""{"ask": "data", "file": {"text": "a"}}""", "File needs a text")]
    [InlineData("""{"ask": "run", "model": "x' = 1", "gamma": 3}""", "To change a value of the model, use Set.")]
    [InlineData("""{"ask": "data", "zzzz": 3}""", "It takes file, text,")]
    [InlineData("""{"ask": "run", "model": "x' = 1", "columns": {"x": "x/2"}}""", "Columns needs texts without names")]
    [InlineData("""{"ask": "run"}""", "run needs a model.")]
    [InlineData("""{"ask": "run", "model": "x' = 1", "untill": 5}""", "Did you mean until?")]
    [InlineData("""{"ask": "run", "model": "x' = 1", "untill": false}""", "Did you mean until?")]
    [InlineData("""{"ask": "run", "model": "x' = 1", "runs": 5}""", "Add Stochastic = exact.")]
    [InlineData("""{"ask": "run", "model": "x' = 1", "until": [1, 2]}""", "Until needs a number, but is given [1, 2].")]
    [InlineData("""{"ask": "run", "model": "x' = 1", "method": "fast"}""", "Method needs auto, euler")]
    [InlineData(
        """{"ask": "run", "model": "x' = 1", "set": {"a": null}}""",
        "Set needs a number, a text or a plain list of them under each name"
    )]
    [InlineData("""{"ask": "run", "model": "x' = 1", "seed": -1}""", "Seed needs a whole number from 0")]
    [InlineData("""{"ask": "run", "model": "x' = 1", "measure": [null]}""", "Measure needs a text")]
    [InlineData("""{"ask": "fit", "model": "x' = 1", "data": {"txt": "a"}}""", "Did you mean text?")]
    [InlineData("""{"ask": "run", "model": "x' = 1", "until": 1, "until": 2}""", "run is given until twice.")]
    [InlineData("""{"ask": "fit", "model": "x' = 1", "data": {"filter": "a=1"}, "filter": "b=2"}""", "is given filter twice.")]
    [InlineData("""{"ask": "fit", "model": "x' = 1", "data": "a.csv", "file": "b.csv"}""", "is given file twice.")]
    [InlineData("""{"ask": "sweep", "model": "x' = 1", "vary": {"text": "a,b\n1,2\n"}}""", "Vary takes no table")]
    [InlineData("""{"ask": "sweep", "model": "x' = 1", "vary": {"a": [[1, 2], [3, 4]]}}""", "a plain list")]
    [InlineData("""{"ask": "run", "model": "x' = 1", "set": {"C[i, j]": {"text": "a,b\n1,2\n"}}}""", "Set takes no table")]
    [InlineData("""{"ask": "run", "model": "x' = 1", "set": {"C[i, j]": [[1, null]]}}""", "Set needs a number")]
    [InlineData("""{"ask": "phase", "model": "x' = 1", "from": {"I": 10, "S": 900}}""", "From needs numbers without names")]
    public void A_wrong_request_is_refused_by_name(string json, string told) =>
        Assert.Contains(told, Check.Refusal(() => Request.FromJson(JsonElement.Parse(json))).ToString(), StringComparison.Ordinal);
}
