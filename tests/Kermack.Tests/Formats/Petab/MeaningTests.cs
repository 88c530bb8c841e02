using System.Text.Json;
using static Kermack.Tests.Formats.Petab.Inflow;

namespace Kermack.Tests.Formats.Petab;

public class MeaningTests
{
    [Theory]
    [InlineData("lin", "normal")]
    [InlineData("log", "normal")]
    [InlineData("log10", "normal")]
    [InlineData("lin", "laplace")]
    [InlineData("log", "laplace")]
    [InlineData("log10", "laplace")]
    public void Each_noise_has_the_density_of_the_specification(string transformation, string noise)
    {
        (double gap, double stretch) = transformation switch
        {
            "lin" => (3 - X(2), 1),
            "log" => (Math.Log(3 / X(2)), 3),
            _ => (Math.Log10(3 / X(2)), 3 * Math.Log(10)),
        };
        double z = gap / 0.2,
            density = noise == "normal" ? Math.Exp(-z * z / 2) / Math.Sqrt(Math.Tau) : Math.Exp(-Math.Abs(z)) / 2;
        string table = $"{Observed}|observableTransformation|noiseDistribution / y|X|0.2|{transformation}|{noise}";
        JsonElement result = new Inflow { Observables = table }
            .Run("--evaluate", "--json")
            .Json;
        Check.Near(Math.Log(density / 0.2 / stretch), result.GetProperty("log_likelihood").GetDouble(), 1e-6);
        Check.Near(z * z, result.GetProperty("chi2").GetDouble(), 1e-5);
    }

    [Theory]
    [InlineData("-2**2 + 2^3^2 + 2**-1*4", 510)]
    [InlineData("time*b + log(8, 2) + log(E) + Abs(-1) + Max(1, 2, 3)", 12)]
    [InlineData("Piecewise((1, time < 1), (5, (time >= 1) & (X > 0)), (7, True))", 5)]
    [InlineData("piecewise(1, time > 5, 9) + asinh(0) + net + k*X", 11)]
    public void Formulas_are_read_as_SymPy_reads_them(string formula, double value) =>
        new Inflow { Observables = $"{Observed} / y|{formula}|1" }.Simulates(value);

    [Fact]
    public void Conditions_set_parameters_species_and_sizes() =>
        new Inflow
        {
            Conditions = "conditionId|k|X|room|H|shift / c|NaN||||0 / d|b|5|||0 / e||5|2||0 / f||k||3|b",
            Observables = Observed + " / y|X + shift|1",
            Measurements = Measured + " / y|c|2|3 / y|d|2|3 / y|e|2|3 / y|f|2|3",
        }.Simulates(X(2), X(2, start: 5, k: 2), X(1, start: 5), X(2, start: 0.5, b: 6) + 2);

    [Fact]
    public void A_run_goes_on_from_the_steady_state_but_for_what_it_sets() =>
        new Inflow
        {
            Conditions = "conditionId|k|X|H / rest|1||3 / c||| / d||0|1",
            Measurements = Measured + "|preequilibrationConditionId / y|c|0|3|rest / y|c|2|3|rest / y|d|2|3|rest / y|c|2|3",
        }.Simulates(6, X(2, start: 6, b: 6), X(2, start: 0), X(2));

    [Fact]
    public void Rows_at_infinity_are_of_the_steady_state() =>
        new Inflow
        {
            Conditions = "conditionId|H / c|1 / d|0 / e|2",
            Measurements = Measured + " / y|c|inf|3 / y|c|1|3 / y|d|inf|3 / y|e|0|3",
        }.Simulates(4, X(1), 0, 1);

    [Fact]
    public void Overrides_may_differ_in_each_row_and_files_add_up() =>
        new Inflow
        {
            Yaml = new Inflow()
                .Yaml.Replace("[d.tsv]", "[d.tsv, e.tsv]", StringComparison.Ordinal)
                .Replace("p.tsv", "[p.tsv, q.tsv]", StringComparison.Ordinal),
            Observables = Observed + " / y|observableParameter1_y*X + observableParameter2_y|noiseParameter1_y*y",
            Measurements = Measured + "|observableParameters|noiseParameters / y|c|2|3|2;-1|1 / y|c|2|3|3;0|2",
            Others =
            [
                ("e.tsv", $"noiseParameters|observableParameters|{Measured} / s|s;b|y|c|1|3"),
                ("q.tsv", Estimated + " / s|lin|||7|0"),
            ],
        }.Simulates((2 * X(2)) - 1, 3 * X(2), (7 * X(1)) + 2);

    // X at rest is 2b. Normal noise makes that the mean of the rows, and Laplace's their median.
    [Theory]
    [InlineData("normal", 5)]
    [InlineData("laplace", 3)]
    public void A_fit_to_steady_states_finds_their_centre(string noise, double centre)
    {
        JsonElement b = new Inflow
        {
            Observables = $"{Observed}|noiseDistribution / y|X|1|{noise}",
            Measurements = Measured + " / y|c|inf|1 / y|c|inf|2 / y|c|inf|3 / y|c|inf|4 / y|c|inf|15",
        }
            .Run("--json")
            .Json.GetProperty("parameters")
            .GetProperty("b");
        Check.Near(centre / 2, b.GetProperty("estimate").GetDouble(), 1e-4);

        // Laplace's cost rises with the slope 1 as far as the next row, and then with 3.
        double reach = noise == "normal" ? 1.959964 / Math.Sqrt(5) : 1 + (0.920729 / 3);
        Check.Near((centre + reach) / 2, b.GetProperty("upper").GetDouble(), 1e-3);
    }

    [Fact]
    public void A_wide_search_takes_a_steady_state_beside_other_rows() =>
        Check.Near(
            3,
            new Inflow { Measurements = Measured + " / y|c|0|1 / y|c|inf|6" }
                .Run("--json", "--starts", "50")
                .Json.GetProperty("parameters")
                .GetProperty("b")
                .GetProperty("estimate")
                .GetDouble(),
            1e-4
        );

    // The row says nothing of b, so the posterior is the prior.
    [Theory]
    [InlineData("", "", 1, 79.43)]
    [InlineData("uniform", "2;4", 3, 3.95)]
    [InlineData("parameterScaleNormal", "0.5;0.1", 3.162, 4.966)]
    [InlineData("logLaplace", "1;0.1", 2.718, 3.668)]
    public void Objective_priors_are_sampled(string type, string parameters, double median, double upper)
    {
        JsonElement b = new Inflow
        {
            Parameters = $"{Estimated}|objectivePriorType|objectivePriorParameters / b|log10|0.01|100|2|1|{type}|{parameters}",
            Measurements = Measured + " / y|c|0|1",
        }
            .Run("--bayes", "--json")
            .Json.GetProperty("parameters")
            .GetProperty("b");
        Check.Near(median, b.GetProperty("estimate").GetDouble(), type.Length == 0 ? 0.4 : 0.03);
        Check.Near(upper, b.GetProperty("upper").GetDouble(), 0.1);
    }

    // The cost is level but for a narrow well at b = 70, which only a start beside it can find.
    [Fact]
    public void Searches_start_from_the_initialization_prior() =>
        Check.Near(
            70,
            new Inflow
            {
                Parameters = $"{Estimated}|initializationPriorType|initializationPriorParameters / b|log10|0.01|100||1|normal|70;0.001",
                Observables = Observed + " / y|exp(-1e4*(b - 70)^2)|0.1",
                Measurements = Measured + " / y|c|0|1.1",
            }
                .Run("--json", "--set", "b=1")
                .Json.GetProperty("parameters")
                .GetProperty("b")
                .GetProperty("estimate")
                .GetDouble(),
            1e-4
        );

    [Fact]
    public void Measures_are_of_the_chosen_condition() =>
        Check.Near(
            X(2, k: 1, b: 3),
            new Inflow { Conditions = "conditionId|k / c| / d|1", Measurements = Measured + " / y|c|5|3 / y|d|2|3" }
                .Run("--evaluate", "--json", "--set", "b=3", "--scenario", "d", "--measure", "final(X)")
                .Json.GetProperty("measures")
                .GetProperty("final(X)")
                .GetProperty("estimate")
                .GetDouble(),
            1e-6
        );

    [Fact]
    public void The_text_and_the_plot_show_the_steady_state()
    {
        using var scratch = new Scratch();
        Outcome outcome = new Inflow { Measurements = Measured + " / y|c|0|1 / y|c|2|3 / y|c|inf|4" }.Run("--plot", scratch["fit.svg"]);
        Assert.Contains("3 rows from 0 to the steady state", outcome.Text, StringComparison.Ordinal);
        Assert.Contains("steady state", File.ReadAllText(scratch["fit.svg"]), StringComparison.Ordinal);
    }
}
