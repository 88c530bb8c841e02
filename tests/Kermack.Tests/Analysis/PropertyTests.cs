using System.Globalization;
using CsCheck;
using Kermack.Analysis;
using Kermack.Tests.Support;

namespace Kermack.Tests.Analysis;

/// <summary>Random epidemics: a chain of infected stages, with or without births, waning, relapse and a leaky vaccine.</summary>
public class PropertyTests
{
    private static readonly Gen<Model> Epidemics = Gen.Select(Gen.Int[1, 3], Gen.Bool.Array[6], Gen.Int[1, 40].Array[12], Build);

    [Fact]
    public void Formulas_give_the_numbers_at_other_values_too() =>
        Gen.Select(Epidemics, Gen.Int[5, 30])
            .ForAll(25, drawn =>
            {
                (Model model, int tenths) = drawn;
                ModelAnalysis analysis = model.Analyze();
                Model other = model
                    .Parameters.Keys.Index()
                    .Aggregate(model, (changed, name) =>
                        name.Item == "N" ? changed : changed.With(name.Item, $"{name.Item}*{tenths + name.Index}/10")
                    );
                Check.Near(Reproduction.Basic(other), new ReducedSystem(other).ValueOf(analysis.Invasion!.Matrices!.Number!), 1e-9);

                // The formulas of equilibria stay roots, even where the other values make them negative.
                var system = new ReducedSystem(other);
                foreach (WorkedEquilibrium each in analysis.Worked.Where(each => each is { Formulas: not null, Residual: null }))
                {
                    double[] state = Array.ConvertAll(each.Formulas!, system.ValueOf);
                    CatalogueTests.HasZeroRates(other, each.Point with { State = state });
                }
            });

    [Fact]
    public void Each_equilibrium_has_zero_rates() => Epidemics.ForAll(25, model =>
        {
            Equilibria found = Equilibria.Of(model);
            Assert.True(found.Complete);
            Assert.Equal(EquilibriumKind.DiseaseFree, found.Points[0].Kind);
            Assert.All(found.Points, point => CatalogueTests.HasZeroRates(model, point));
        });

    [Fact]
    public void R0_crosses_1_where_the_disease_free_state_turns_unstable() => Epidemics.ForAll(25, model =>
        {
            double critical = model.Parameters["beta"]!.Value / Reproduction.Basic(model);
            foreach (int side in (int[])[-1, 1])
            {
                Model near = model.With("beta", critical * (1 + (side * 1e-6)));
                Assert.Equal(side, Math.Sign(Reproduction.Basic(near) - 1));
                Assert.Equal(side > 0, Equilibria.Of(near).Points[0].Stability == Stability.Unstable);
            }
        });

    private static Model Build(int stages, bool[] has, int[] hundredths)
    {
        (bool births, bool wanes, bool relapses, bool vaccinates, bool divides, bool skips) = (
            has[0],
            has[1],
            has[2],
            has[3],
            has[4],
            has[5]
        );
        string[] infected = [.. "ABC"[..stages].Select(letter => letter.ToString())];
        string[] all = ["X", .. infected, "Z", .. vaccinates ? ["V"] : Array.Empty<string>()];
        string force = $"beta*({infected[^1]} + eta*A)" + (divides ? "/N" : "");
        string[] names = ["beta", "eta", "g_0", "g_1", "g_2", "mu", "omega", "rho", "phi", "theta", "sigma", "kappa"];
        List<string> lines =
        [
            $"X -> A @ {force}*X",
            "N = 50",
            $"X(0) = 49, {string.Join(", ", all[1..].Select(name => $"{name}(0) = {(name == "A" ? 1 : 0)}"))}",
        ];
        lines.AddRange(infected.Select((name, at) => $"{name} -> {all[at + 2]} @ g_{at}*{name}"));
        lines.AddRange(births ? ["-> X @ mu*N", .. all.Select(name => $"{name} -> @ mu*{name}")] : []);
        lines.AddRange(wanes ? ["Z -> X @ omega*Z"] : []);
        lines.AddRange(relapses && (births || wanes) ? ["Z -> A @ rho*Z"] : []);
        lines.AddRange(vaccinates ? ["X -> V @ phi*X", "V -> X @ theta*V", $"V -> A @ sigma*{force}*V"] : []);
        lines.AddRange(skips ? ["A -> Z @ kappa*A"] : []);
        lines.AddRange(names.Zip(hundredths, (name, value) => string.Create(CultureInfo.InvariantCulture, $"{name} = {value}/100")));
        return Model.Parse(string.Join("\n", lines));
    }
}
