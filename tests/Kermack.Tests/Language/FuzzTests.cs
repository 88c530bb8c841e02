using System.Text.RegularExpressions;
using Kermack.Diagnostics;
using Kermack.Questions.Wording;
using Kermack.Reports.Models;

namespace Kermack.Tests.Language;

/// <summary>Seeded mutations of our own models and measures.</summary>
public partial class FuzzTests
{
    private static readonly string[] Pieces =
    [
        .. "( ) [ ] { } , ; : = ' ^ * / - + -> @ .. . < == | & $ \" _ ² ₁ ~ \\ \\\\ # 0 1 1e308 1e-320 2E-3 5,000 t e pi i j d dt (t) (0) [i] [i+1]".Split(
            ' '
        ),
        .. @"\frac \dot \sqrt \left \right \begin{cases} \end{cases} \quad \text{ _{ if( sum( min( ln( floor( read( series( f(x)= peak( when( total( final(".Split(
            ' '
        ),
        "\n",
        " ",
        " and ",
        " not ",
        "\nat 3: ",
        "\nwhen ",
        "\nevery 7 from ",
        "\nindex i in ",
        "\nscenario a: ",
        "\nuntil ",
        "\nparameters ",
        "\ninfected ",
        "\ninfections ",
        "\nfit ",
        "\nobserve x ~ ",
        "\nstart 2020-01-01",
        "𝛽",
        "\uD835",
        "\0",
    ];

    [Fact]
    public void Every_model_gets_a_result_or_a_coded_error()
    {
        string[] seeds =
        [
            .. Directory
                .GetFiles(Outside.Project("examples"), "*.epi")
                .Order()
                .Select(file => Comments().Replace(File.ReadAllText(file), "")),
        ];
        seeds =
        [
            .. seeds,
            .. seeds.Take(6).Select(text => ModelLatex.Of(Model.Parse(text))),
            .. Formats.Specimens.Awkward.Select(each => each.Text),
        ];
        Try(seeds, (text, cancellation) =>
        {
            Model model = Model.Parse(text);
            Assert.NotEmpty(ModelText.Of(model, "", Option.AsFlag) + ModelLatex.Of(model));
            model = model.Scenarios.Take(1).Aggregate(model, (changed, name) => changed.WithScenario(name));
            _ = model.Simulate(new SimulationOptions { Until = model.Start + 3, Cancellation = cancellation }).Warnings;
        });
    }

    [Fact]
    public void Every_measure_and_change_gets_a_result_or_a_coded_error()
    {
        Model model = Check.Example("ages");
        Trajectory run = model.Simulate(20);
        Try(
            ["S(peak_time(I[old], 1, 9))/final(S') + total(infection)", "when(sum(i, I[i]/N[i]) > 0.1 and t < 5)", "trough(abs(q - I))"],
            (text, _) => run.Measure(text)
        );
        Try(["q = q/2", "N[i] = 2N[i]", "I[old](0) = S[old](0)/9"], (text, _) =>
            model.With(Kermack.Language.Reading.Fragments.Changes(model, text, "--set"))
        );
    }

    private static void Try(string[] seeds, Action<string, CancellationToken> use) =>
        Fuzz.Run(1500, random => Mutated(random.OneOf(seeds), random), use);

    private static string Mutated(string text, Random random)
    {
        List<string> words = [.. Words().Matches(text).Select(word => word.Value)];
        for (int changes = random.Next(1, 4); changes > 0 && words.Count > 0; changes--)
        {
            int at = random.Next(words.Count);
            string piece = random.OneOf<string>(random.Next(2) == 0 ? Pieces : words);
            words[at] = random.Next(3) switch
            {
                0 => "",
                1 => piece,
                _ => piece + words[at],
            };
        }

        return string.Concat(words);
    }

    [GeneratedRegex(@"[\w.]+|\W")]
    private static partial Regex Words();

    [GeneratedRegex("#.*")]
    private static partial Regex Comments();
}
