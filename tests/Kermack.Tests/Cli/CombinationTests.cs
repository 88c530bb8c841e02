using System.Globalization;
using System.Text.Json;

namespace Kermack.Tests.Cli;

/// <summary>
/// Every command on every kind of model. All kinds are one SIRS model, in some of which contact is halved at t = 10.
/// Values without a closed form are SciPy's (DOP853 at 1e-13), and the stochastic ones those of 40,000 Gillespie runs in NumPy.
/// </summary>
public sealed class CombinationTests : IDisposable
{
    private const string Values = "beta = 0.6, gamma = 0.2, w = 0.02, N = 1000\nuntil 20\n";
    private const string Start = "S(0) = 990, I(0) = 10, R(0) = 0\n";
    private const string Flows = "S -> I @ c*beta*S*I/N; I -> R @ gamma*I; R -> S @ w*R\n" + Start + Values;
    private const string Questions = "fit beta in 0.1..2\nobserve ill ~ normal(I, 5)\nscenario calm: beta = 0.4\n";
    private const string Xpp = """
        S'=-c*beta*S*I/N+w*R
        I'=c*beta*S*I/N-gamma*I
        R'=gamma*I-w*R
        par beta=0.6,gamma=0.2,w=0.02,N=1000,c=1
        init S=990,I=10
        set calm {beta=0.4}
        @ total=20

        """;

    private static readonly Known Steady = new(
        Ill: [65.44696849113, 242.3361382113, 303.1375664032, 203.2834633143],
        Recovered: 634.28641595,
        RecoveredIfCalm: 255.26754346,
        Elasticity: 1.1183595,
        BetaFor300: 0.42027769226,
        ByChance: (620.75, 49.4),
        Endemic: 2000.0 / 33
    );

    private static readonly Known Halved = new(
        Ill: [65.44696849113, 242.3361382113, 191.7654822150, 131.2810110642],
        Recovered: 478.25776608,
        RecoveredIfCalm: 139.84432342,
        Elasticity: 2.1617339,
        BetaFor300: 0.50355145976,
        ByChance: (458.53, 77.7),
        Endemic: 1000.0 / 33
    );

    private readonly Scratch _scratch = new();

    public static TheoryData<string> Kinds => ["equations", "flows", "groups", "events", "series", "scenarios", "sbml", "xpp"];

    public void Dispose() => _scratch.Dispose();

    [Theory, MemberData(nameof(Kinds))]
    public void Run(string kind)
    {
        JsonElement json = Json(kind, "run", "--measure", "final(R)", "--measure", "equilibrium(I)");
        Check.Near(Of(kind).Recovered, At(json, "measures", "final(R)"));
        Check.Near(Of(kind).Endemic, At(json, "measures", "equilibrium(I)"), 1e-6);
    }

    [Theory, MemberData(nameof(Kinds))]
    public void Run_by_chance(string kind)
    {
        const int Runs = 200;
        (double mean, double deviation) = Of(kind).ByChance;
        foreach (string method in new[] { "exact", "leap" })
        {
            JsonElement json = Json(kind, "run", "--stochastic", method, "--runs", $"{Runs}", "--seed", "1", "--measure", "final(R)");
            Check.Near(mean, At(json, "measures", "final(R)", "mean"), 0, 4 * deviation / Math.Sqrt(Runs));
            Check.Near(Math.Pow(3, -10), At(json, "early_extinction", "branching_process"), 1e-6);
        }
    }

    [Theory, MemberData(nameof(Kinds))]
    public void Show(string kind)
    {
        JsonElement json = Json(kind, "show");
        Assert.Equal((0.6, kind == "groups" ? 6 : 3), (At(json, "parameters", "beta"), json.GetProperty("flows").GetArrayLength()));
    }

    [Theory, MemberData(nameof(Kinds))]
    public void Analyze(string kind)
    {
        JsonElement json = Json(kind, "analyze");
        Check.Near(3, At(json, "r0", "value"));
        Check.Near(2.97, At(json, "r0", "at_start"));
        Check.Near(2.0 / 3, At(json, "herd_immunity"));
        Assert.Equal(("settles", Of(kind) == Halved), (json.GetProperty("verdict").GetString(), Warns(json, "K405")));
    }

    [Theory, MemberData(nameof(Kinds))]
    public void Phase(string kind)
    {
        JsonElement json = Json(kind, "phase"),
            endemic = json.GetProperty("equilibria")[1];
        Check.Near(1000.0 / 3, At(endemic, "x"));
        Check.Near(Steady.Endemic, At(endemic, "y"));
        Assert.Equal(Of(kind) == Halved, Warns(json, "K405"));
    }

    [Theory, MemberData(nameof(Kinds))]
    public void Bifurcate(string kind)
    {
        JsonElement point = Assert.Single(Json(kind, "bifurcate", "--vary", "beta=0.1..1").GetProperty("points").EnumerateArray());
        Assert.Equal("transcritical", point.GetProperty("kind").GetString());
        Check.Near(0.2, At(point, "value"), 1e-6);
    }

    [Theory, MemberData(nameof(Kinds))]
    public void Find(string kind) =>
        Check.Near(Of(kind).BetaFor300, At(Json(kind, "find", "beta", "--where", "final(R) = 300", "--in", "0.1..0.6"), "value"), 1e-7);

    [Theory, MemberData(nameof(Kinds))]
    public void Compare(string kind)
    {
        if (kind == "sbml")
        {
            Assert.Matches("K122(?s).*kermack convert", Refusal(kind, "compare"));
            return;
        }

        JsonElement json = Json(kind, "compare", "--measure", "final(R)");
        (string name, double expected) = kind == "scenarios" ? ("lockdown", Halved.Recovered) : ("calm", Of(kind).RecoveredIfCalm);
        Check.Near(expected, At(json, "scenarios", name, "measures", "final(R)"));
    }

    [Theory, MemberData(nameof(Kinds))]
    public void Sweep(string kind)
    {
        JsonElement json = Json(kind, "sweep", "--vary", "beta=0.4,0.6", "--measure", "final(R)");
        Check.Near(Of(kind).RecoveredIfCalm, At(json, "measures", "final(R)", "min"), 1e-7);
        Check.Near(Of(kind).Recovered, At(json, "measures", "final(R)", "max"), 1e-7);
    }

    [Theory, MemberData(nameof(Kinds))]
    public void Sensitivity(string kind)
    {
        JsonElement json = Json(kind, "sensitivity", "--measure", "final(R)", "--measure", "R0()");
        Check.Near(Of(kind).Elasticity, At(json, "measures", "final(R)", "beta", "elasticity"), 1e-6);
        Check.Near(-1, At(json, "measures", "R0()", "gamma", "elasticity"), 1e-6);
    }

    [Theory, MemberData(nameof(Kinds))]
    public void Fit(string kind)
    {
        string data = _scratch.Write(
            "ill.csv",
            "day,ill\n" + string.Concat(Of(kind).Ill.Select((ill, row) => FormattableString.Invariant($"{5 * (row + 1)},{ill}\n")))
        );
        if (kind is "scenarios" or "sbml" or "xpp")
        {
            Assert.Matches(kind == "scenarios" ? "K001(?s).*--forecast" : "K604(?s).*kermack convert", Refusal(kind, "fit", data));
            return;
        }

        JsonElement json = Json(kind, "fit", data, "--set", "beta=0.3");
        Check.Near(0.6, At(json, "parameters", "beta", "estimate"), 1e-6);
        Check.Near(-4 * Math.Log(5 * Math.Sqrt(Math.Tau)), At(json, "log_likelihood"), 1e-7);
    }

    [Theory, MemberData(nameof(Kinds))]
    public void Report(string kind)
    {
        string page = Call(kind, "report", "--measure", "final(R)", "--out", "-").Text;
        Assert.Contains(Of(kind).Recovered.ToString("G6", CultureInfo.InvariantCulture), page);
        Assert.DoesNotContain("This part is left out", page);
    }

    [Theory, MemberData(nameof(Kinds))]
    public void Convert(string kind)
    {
        foreach (string format in new[] { "epi", "sbml", "xpp" })
        {
            string text = Call(kind, "convert", "--to", format).Text;
            string measure = kind == "groups" && format != "epi" ? "final(R_young + R_old)" : "final(R)";
            Check.Near(
                Of(kind).Recovered,
                At(Command.WithInput(text, "run", "-", "--measure", measure, "--json").Json, "measures", measure)
            );
        }
    }

    private static Known Of(string kind) => kind is "events" or "series" or "scenarios" ? Halved : Steady;

    private static double At(JsonElement json, params string[] keys) =>
        keys.Aggregate(json, (inner, key) => inner.GetProperty(key)).GetDouble();

    private static bool Warns(JsonElement json, string code) =>
        json.GetProperty("warnings").EnumerateArray().Any(warning => warning.GetProperty("code").GetString() == code);

    private JsonElement Json(string kind, string command, params string[] flags) => Call(kind, command, [.. flags, "--json"]).Json;

    private string Refusal(string kind, string command, params string[] flags)
    {
        Outcome outcome = Call(kind, command, flags);
        Assert.Equal(2, outcome.Status);
        return outcome.Error;
    }

    private Outcome Call(string kind, string command, params string[] flags) =>
        Command.Run([command, ModelFile(kind), .. flags, .. kind == "scenarios" ? ["--scenario", "lockdown"] : Array.Empty<string>()]);

    private string ModelFile(string kind)
    {
        _scratch.Write("contact.csv", "day,c\n0,1\n10,0.5\n20,0.5\n");
        return kind switch
        {
            "sbml" => _scratch.Write("model.xml", Command.WithInput(Flows + "c = 1", "convert", "-", "--to", "sbml").Text),
            "xpp" => _scratch.Write("model.ode", Xpp),
            _ => _scratch.Write(
                "model.epi",
                Questions
                    + kind switch
                    {
                        "equations" => "S' = -beta S I/N + w R; I' = beta S I/N - gamma I; R' = gamma I - w R\n" + Start + Values,
                        "flows" => Flows + "c = 1",
                        "events" => Flows + "c = 1\nat 10: c = 0.5",
                        "series" => Flows + "c = series(\"contact.csv\", \"c\")",
                        "scenarios" => Flows + "c = 1\nscenario lockdown: at 10: c = 0.5",
                        _ => Values
                            + """
                            index i in young, old
                            S[i] -> I[i] @ beta*S[i]*I/N; I[i] -> R[i] @ gamma*I[i]; R[i] -> S[i] @ w*R[i]
                            S[young](0) = 297, S[old](0) = 693, I[young](0) = 3, I[old](0) = 7, R[i](0) = 0
                            """,
                    }
            ),
        };
    }

    private sealed record Known(
        double[] Ill,
        double Recovered,
        double RecoveredIfCalm,
        double Elasticity,
        double BetaFor300,
        (double Mean, double Deviation) ByChance,
        double Endemic
    );
}
